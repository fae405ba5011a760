package subtree

import (
	"fmt"
	"math/rand/v2"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// discard is an encoder that writes nothing, so that a listing costs only its walk.
type discard struct{ rs.Encoder }

func (discard) AppendMembers(dst []byte, _ []int32) []byte { return dst }

// stepwise hides Sweep, so that the engine steps on every subtree.
type stepwise struct{ *Problem }

func (p stepwise) NewWalker(setup rs.Setup) rs.Walker {
	return struct{ rs.Walker }{p.Problem.NewWalker(setup)}
}

// benchmarkWalk times the same first part of a walk over and over.
func benchmarkWalk(b *testing.B, p rs.Problem, goal rs.Goal) {
	const polls = 200_000
	engine := rs.New(p, rs.Options{Goal: goal, Threads: 1, Encoder: discard{}})
	step := func() float64 {
		outcome, err := engine.Step(rs.Root(), polls, func([]byte, int) error { return nil })
		if err != nil {
			b.Fatal(err)
		}
		subtrees, _ := outcome.Count.Float64()
		return subtrees
	}
	subtrees := step() // also builds the tables
	for b.Loop() {
		step()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/subtrees, "ns/subtree")
}

// BenchmarkWalk shows that the time for a subtree grows with neither n nor k. A
// listing does grow with k, since it has k members to keep in order.
func BenchmarkWalk(b *testing.B) {
	for _, n := range []int{10_000, 1_000_000} {
		f := forestOf(b, parentsOf(n, recent(n, rand.New(rand.NewPCG(4, 8)))), nil)
		for _, k := range []int{10, 100} {
			p := problemOf(b, f, Options{K: k, Walk: true})
			b.Run(fmt.Sprintf("sweep/n=%d/k=%d", n, k), func(b *testing.B) { benchmarkWalk(b, p, rs.Count) })
			b.Run(fmt.Sprintf("stepwise/n=%d/k=%d", n, k), func(b *testing.B) { benchmarkWalk(b, stepwise{p}, rs.Count) })
			b.Run(fmt.Sprintf("list/n=%d/k=%d", n, k), func(b *testing.B) { benchmarkWalk(b, p, rs.List) })
		}
	}
}

func BenchmarkCount(b *testing.B) {
	random := rand.New(rand.NewPCG(4, 9))
	rare := randomLabels(million, 3, random)
	rare[million/2] = "rare"
	for _, c := range []struct {
		name    string
		parents []int32
		options Options
	}{
		{"walk of binary", parentsOf(1023, binary), Options{K: 16, Walk: true}},
		{"random", parentsOf(100_000, recent(100_000, random)), Options{K: 100}},
		{"caterpillar", parentsOf(100_000, caterpillar), Options{K: 100}},
		{"path", parentsOf(million, path), Options{K: million / 2}},
		{"star", parentsOf(million, star), Options{K: million / 2}},
		{"common motif", parentsOf(million, recent(million, random)), Options{Motif: []string{"a", "a", "b", "b", "c", "c"}}},
		{"rare motif", parentsOf(million, recent(million, random)), Options{Motif: []string{"a", "a", "b", "b", "c", "rare"}}},
	} {
		f := forestOf(b, c.parents, rare[:len(c.parents)])
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				count(b, problemOf(b, f, c.options))
			}
		})
	}
}
