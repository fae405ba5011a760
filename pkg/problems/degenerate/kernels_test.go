package degenerate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

// forced is a problem whose choice of kernel is made for it.
type forced struct {
	*Problem
	name     string
	kernel   kernel
	passes   *passes
	capacity int // if not 0, batches are small, so that small trees span many
	maxDepth int
}

func (f forced) NewWalker(setup rs.Setup) rs.Walker {
	w := f.newKernel(setup.Goal, f.kernel, f.passes)
	if batches, ok := w.sweeper.(*batchSweeper); ok && f.capacity != 0 {
		batches.capacity, batches.maxDepth = f.capacity, f.maxDepth
	}
	return w
}

func kernelsOf(p *Problem) []forced {
	kernels := []forced{
		{Problem: p, name: "sparse", kernel: sparseKernel},
		{Problem: p, name: "bitset", kernel: bitsetKernel},
	}
	for _, passes := range append([]*passes{referencePasses}, vectorPasses...) {
		kernels = append(kernels, forced{Problem: p, name: passes.name, kernel: batchKernel, passes: passes})
	}
	return kernels
}

// mixed gives each walker another kernel, as a cluster of unlike machines does.
type mixed struct {
	*Problem
	walkers *atomic.Int32
}

func (m mixed) NewWalker(setup rs.Setup) rs.Walker {
	kernels := kernelsOf(m.Problem)
	return kernels[int(m.walkers.Add(1))%len(kernels)].NewWalker(setup)
}

func TestKernelsShareTasks(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for _, edges := range []bool{false, true} {
		g, o := gnm(random, 8, 12), Options{K: 2, Edges: edges}
		got := searchtest.Check(t, mixed{walkProblem(t, g, o), new(atomic.Int32)})
		if diff := cmp.Diff(newOracle(g, o).solutions(), got); diff != "" {
			t.Errorf("edges=%v (-want +got):\n%s", edges, diff)
		}
	}
}

func walkProblem(t testing.TB, g *graph.Graph, o Options) *Problem {
	t.Helper()
	o.Walk = true
	p, err := New(g, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func walkAll(t testing.TB, p rs.Problem, goal rs.Goal) rs.Result {
	t.Helper()
	outcome, err := rs.New(p, rs.Options{Goal: goal, Threads: 1}).Run(context.Background(), []rs.Task{rs.Root()}, rs.Control{})
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Result
}

func randomOptions(random *rand.Rand, edges bool, maxSize int) Options {
	o := Options{K: random.IntN(5), Edges: edges}
	if random.IntN(3) == 0 {
		o.MinSize = random.IntN(maxSize + 1)
	}
	if random.IntN(3) == 0 {
		o.MaxSize = new(o.MinSize + random.IntN(maxSize))
	}
	return o
}

func checkKernels(t *testing.T, random *rand.Rand, g *graph.Graph, o Options) {
	t.Helper()
	want := newOracle(g, o).solutions()
	for _, k := range kernelsOf(walkProblem(t, g, o)) {
		if k.passes != nil && random.IntN(4) > 0 {
			k.capacity, k.maxDepth = 1+random.IntN(20), 2+random.IntN(20)
		}
		t.Run(k.name, func(t *testing.T) {
			if got := searchtest.Check(t, k); !slices.Equal(got, want) {
				t.Fatalf("%+v on %v (-want +got):\n%s", o, slices.Collect(g.Edges()), cmp.Diff(want, got))
			}
		})
	}
}

func TestKernelsMatchBruteForce(t *testing.T) {
	for seed := range uint64(120) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			n := random.IntN(10)
			o := randomOptions(random, false, n+1)
			o.Complement = random.IntN(2) == 0
			checkKernels(t, random, gnm(random, n, random.IntN(n*n/2+1)), o)

			g := gnm(random, 2+random.IntN(6), random.IntN(10))
			o = randomOptions(random, true, g.NumEdges()+1)
			if o.Complement = random.IntN(4) == 0; o.Complement {
				g = complementOf(g)
			} else if random.IntN(2) == 0 {
				g = scattered(random, g, 8+random.IntN(130))
			}
			checkKernels(t, random, g, o)
		})
	}
}

func TestKernelsMatchBruteForceAcrossWords(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, n := range []int{32, 33, 64, 65} {
		checkKernels(t, random, gnm(random, n, n), Options{K: n % 2, Complement: true, MinSize: 2 + 2*(n%2)})
	}
	checkKernels(t, random, gnm(random, 12, 66), Options{K: 1, Edges: true, MaxSize: new(2)})
}

// descendAtRandom calls visit at each node of a random path from the root to a leaf.
func descendAtRandom(random *rand.Rand, w *walker, visit func(moves []rs.Move)) {
	for {
		var moves []rs.Move
		for m, ok := w.Next(0); ok; m, ok = w.Next(m + 1) {
			moves = append(moves, m)
		}
		visit(moves)
		if len(moves) == 0 {
			break
		}
		// Late moves lead deepest.
		w.Down(moves[max(random.IntN(len(moves)), random.IntN(len(moves)))])
	}
	for len(w.path) > 0 {
		w.climb()
	}
}

func TestTreesFollowTheParentRules(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 1 + random.IntN(24)
		g := gnm(random, n, random.IntN(4*n))
		o := Options{K: random.IntN(6), Edges: seed%2 == 0, Complement: seed%4 == 1}
		oracle, w := newOracle(g, o), walkProblem(t, g, o).newKernel(rs.List, sparseKernel, nil)
		for range 4 {
			descendAtRandom(random, w, func(moves []rs.Move) {
				var got []int32
				for _, m := range moves {
					got = append(got, w.tree.member(m))
				}
				slices.Sort(got)
				if want := oracle.children(w.members); !slices.Equal(got, want) || w.tree.children() != uint64(len(want)) {
					t.Fatalf("seed %d: %v has %d children, by %v; want %v", seed, w.members, w.tree.children(), got, want)
				}
			})
		}
	}
}

// Trees too large for brute force fill whole batches, and sets of many words.
func TestKernelsAgreeOnLargerGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for _, c := range []struct {
		g *graph.Graph
		Options
	}{
		{gnm(random, 15, 80), Options{K: 6}},
		{gnm(random, 18, 40), Options{K: 2, MinSize: 14}},
		{gnm(random, 36, 530), Options{K: 2}},
		{gnm(random, 70, 250), Options{K: 1, Complement: true}},
		{gnm(random, 34, 60), Options{K: 3, Complement: true, MinSize: 7}},
		{gnm(random, 530, 9000), Options{K: 0, Complement: true}},
		{gnm(random, 70, 600), Options{K: 1, MaxSize: new(4)}},
		{gnm(random, 7, 16), Options{K: 3, Edges: true}},
		{gnm(random, 10, 20), Options{K: 2, Edges: true, MinSize: 16}},
		{scattered(random, gnm(random, 12, 15), 100), Options{K: 1, Edges: true}},
		{scattered(random, gnm(random, 5, 10), maxBatchVertices), Options{K: 2, Edges: true}},
		{gnm(random, 40, 80), Options{K: 2, Edges: true, MaxSize: new(4)}},
	} {
		var want string
		for i, k := range kernelsOf(walkProblem(t, c.g, c.Options)) {
			result := walkAll(t, k, rs.CountBySize)
			got := fmt.Sprint(result.BySize)
			if i == 0 {
				want = got
			}
			if got != want || result.Count.Sign() == 0 {
				t.Errorf("%+v: %s counts %s, but sparse %s", c.Options, k.name, got, want)
			}
		}
	}
}

// Pruning must leave these trees of 2^60 nodes and more a few thousand.
func TestLeastSizePrunes(t *testing.T) {
	var star []graph.Edge
	for v := range int32(70) {
		star = append(star, graph.Edge{v, 70})
	}
	for _, c := range []struct {
		g *graph.Graph
		Options
		want int64
	}{
		{numbered(60), Options{MinSize: 58}, 1 + 60 + 60*59/2},
		{numbered(100), Options{MinSize: 99}, 101},
		{numbered(100), Options{MinSize: 101}, 0},
		{numbered(71, star...), Options{K: 1, Edges: true, MinSize: 71}, 0},
	} {
		for _, k := range kernelsOf(walkProblem(t, c.g, c.Options)) {
			if got := walkAll(t, k, rs.Count).Count; got.Int64() != c.want {
				t.Errorf("%+v: %s counts %v, want %d", c.Options, k.name, got, c.want)
			}
		}
	}
}

type discard struct{}

func (discard) AppendMembers(dst []byte, _ []int32) []byte      { return dst }
func (discard) AppendParts(dst []byte, _, _ []int32) []byte     { return dst }
func (discard) AppendSets(dst []byte, _ []uint64, _ int) []byte { return dst }

func TestNoAllocationPerSolution(t *testing.T) {
	g := gnm(rand.New(rand.NewPCG(3, 0)), 13, 14)
	for _, edges := range []bool{false, true} {
		for _, k := range kernelsOf(walkProblem(t, g, Options{K: 2, Edges: edges})) {
			engine := rs.New(k, rs.Options{Goal: rs.List, Threads: 1, Encoder: discard{}})
			allocations := testing.AllocsPerRun(1, func() {
				outcome, err := engine.Step(rs.Root(), math.MaxInt, func([]byte, int) error { return nil })
				if err != nil || outcome.Count.Int64() < 1<<13 {
					t.Fatalf("listed %v: %v", outcome.Count, err)
				}
			})
			if allocations > 30 {
				t.Errorf("edges=%v: %s allocates %v times for a walk", edges, k.name, allocations)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, c := range []struct {
		n, m int
		Options
	}{
		{32, 190, Options{K: 2}},
		{64, 1200, Options{K: 1}},
		{65, 1240, Options{K: 1}},
		{256, 16000, Options{K: 2}},
		{1024, 2400, Options{K: 2}},
		{1024, 4000, Options{K: 2, Complement: true}},
		{8, 28, Options{K: 2, Edges: true}},
		{64, 150, Options{K: 2, Edges: true}},
		{65, 150, Options{K: 2, Edges: true}},
		{512, 1200, Options{K: 2, Edges: true}},
	} {
		for _, k := range kernelsOf(walkProblem(b, gnm(rand.New(rand.NewPCG(1, 0)), c.n, c.m), c.Options)) {
			b.Run(fmt.Sprintf("n=%d/m=%d/k=%d/edges=%v/%s", c.n, c.m, c.K, c.Edges, k.name), func(b *testing.B) {
				engine, solutions := rs.New(k, rs.Options{Threads: 1}), int64(0)
				for b.Loop() {
					outcome, err := engine.Step(rs.Root(), 20_000, nil)
					if err != nil {
						b.Fatal(err)
					}
					solutions += outcome.Count.Int64()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(solutions), "ns/solution")
			})
		}
	}
}
