package hypergraph

import (
	"fmt"
	"math/rand/v2"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// discard is an encoder that writes nothing, so that a listing costs only its walk.
type discard struct{ rs.Encoder }

func (discard) AppendParts(dst []byte, _, _ []int32) []byte { return dst }

func newEngine(p rs.Problem, goal rs.Goal) *rs.Engine {
	return rs.New(p, rs.Options{Goal: goal, Threads: 1, Encoder: discard{}})
}

func begin(t testing.TB, engine *rs.Engine, polls int) rs.Outcome {
	t.Helper()
	outcome, err := engine.Step(rs.Root(), polls, func([]byte, int) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func randomProblem(t testing.TB, n, m, widest int, o Options) *Problem {
	return problemOf(t, numbered(n, randomEdges(n, m, widest, rand.New(rand.NewPCG(5, 6)))), o)
}

func TestListingsOfLargeHypergraphsBeginAtOnce(t *testing.T) {
	for _, o := range []Options{{}, {WholeEdges: true}, {MinSize: 300}, {MinSize: 300, WholeEdges: true}} {
		outcome := begin(t, newEngine(randomProblem(t, 3000, 6000, 5, o), rs.List), 5000)
		if outcome.Count.Int64() < 500 || len(outcome.Rest[0]) > 64<<10 {
			t.Errorf("%+v: 5000 steps gave %v solutions and a task of %d bytes", o, outcome.Count, len(outcome.Rest[0]))
		}
	}
}

func TestSolutionsCostNoAllocation(t *testing.T) {
	for _, p := range []*Problem{
		randomProblem(t, 14, 12, 5, Options{}), randomProblem(t, 30, 3000, 6, Options{}),
		randomProblem(t, 60, 60, 3, Options{WholeEdges: true}), randomProblem(t, 100, 300, 3, Options{WholeEdges: true}),
	} {
		for _, goal := range []rs.Goal{rs.Count, rs.List} {
			engine := newEngine(p, goal)
			if allocations := testing.AllocsPerRun(1, func() { begin(t, engine, 10_000) }); allocations > 100 {
				t.Errorf("%d hyperedges, goal %d: 10,000 steps made %v allocations", p.input.NumEdges(), goal, allocations)
			}
		}
	}
}

// BenchmarkWalk times the same first part of a walk over and over.
func BenchmarkWalk(b *testing.B) {
	for _, c := range []struct {
		name         string
		n, m, widest int
		options      Options
	}{
		{"small", 14, 10, 5, Options{}},
		{"large and sparse", 10_000, 10_000, 5, Options{MaxSize: new(4)}},
		{"large and dense", 100, 10_000, 10, Options{}},
		{"small, whole", 60, 60, 3, Options{WholeEdges: true}},
		{"large, whole", 10_000, 10_000, 5, Options{WholeEdges: true, MaxSize: new(6)}},
	} {
		p := randomProblem(b, c.n, c.m, c.widest, c.options)
		for goal, verb := range []string{rs.Count: "count", rs.List: "list"} {
			if verb == "" {
				continue
			}
			b.Run(fmt.Sprintf("%s/%s", c.name, verb), func(b *testing.B) {
				engine, solutions := newEngine(p, rs.Goal(goal)), int64(0)
				for b.Loop() {
					solutions += begin(b, engine, 500_000).Count.Int64()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(solutions), "ns/solution")
			})
		}
	}
}
