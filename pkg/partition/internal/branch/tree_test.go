package branch

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/eliminate"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
	"github.com/coppice/coppice/pkg/partition/internal/relax"
	"github.com/coppice/coppice/pkg/partition/internal/spectral"
	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

type problem struct{ *Tree }

func (problem) Names() []string                      { return nil }
func (p problem) NewWalker(setup rs.Setup) rs.Walker { return p.Tree.NewWalker(setup) }

// bare returns a tree whose trunk does no work and starts from any set, since
// a real trunk leaves the crown nothing to do in a small model.
func bare(m *model.Model, prepare func(*node)) *Tree {
	n := node{policy: &Policy{}, model: m, relaxation: relax.New(m), lattice: m.Lattice(), renewedAt: m.N()}
	n.bound, n.best.Score = math.MaxInt64, math.MinInt64
	n.consider(model.Greatest(make([]int64, m.N()), m.K))
	prepare(&n)
	t := &Tree{}
	for ; n.round <= trunkRounds; n.round++ {
		t.trunk = append(t.trunk, new(n).finish())
	}
	t.newest.Store(t.trunk[0])
	return t
}

// crowns are the ways in which a trunk may leave the crown to go on.
var crowns = map[string]func(*node){
	"linear":  func(*node) {},
	"vectors": func(n *node) { n.vectors = spectral.New(n.model) },
	"counted": func(n *node) { n.tables = tables{retryAt: math.MaxInt} },
	"priced":  func(n *node) { n.tables = tables{retryAt: math.MaxInt, priced: true} },
}

func checkTrees(t *testing.T, seed uint64, m *model.Model, want int64, solve func(searchtest.T, rs.Problem) *rs.Solution) {
	t.Helper()
	trees := map[string]*Tree{"whole": New(m, Policy{})}
	for name, prepare := range crowns {
		trees[name] = bare(m, prepare)
	}
	for name, tree := range trees {
		got := solve(t, problem{tree})
		if got.Score != want || len(got.Members) != m.K || modeltest.Score(m, modeltest.Bits(got.Members)) != want {
			t.Fatalf("seed %d, %s: got %+v, want %d", seed, name, got, want)
		}
	}
}

// These are too wide for the crown's tables, which must use hubs, and too large for
// brute force. One unlimited table, tested in its own package, gives the answer.
func TestTreesOfWiderModelsHoldAnOptimum(t *testing.T) {
	for seed := range uint64(8) {
		m := modeltest.Cut(seed, 40, 105)
		checkTrees(t, seed, m, tabulated(m), walkOnce)
	}
}

// Here it is K that is too large for the crown's tables, which must use prices.
func TestPricedTablesFindAnOptimum(t *testing.T) {
	for seed := uint64(0); seed < 12; seed += 2 {
		m := modeltest.Cut(seed, 500, 370)
		if got, want := walkOnce(t, problem{bare(m, crowns["priced"])}), tabulated(m); got.Score != want || m.Score(got.Members) != want {
			t.Errorf("seed %d: got %d, want %d", seed, got.Score, want)
		}
	}
}

func tabulated(m *model.Model) int64 {
	order, _ := eliminate.NewOrder(m, m.N(), 0)
	return m.Score(order.Plan(m).Solve())
}

func walkOnce(t searchtest.T, p rs.Problem) *rs.Solution {
	outcome, err := rs.New(p, rs.Options{Threads: 1}).Step(rs.Root(), math.MaxInt, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return outcome.Best
}

func TestTreesHoldAnOptimum(t *testing.T) {
	for seed := range uint64(150) {
		m := modeltest.Random(seed, 13)
		checkTrees(t, seed, m, modeltest.Best(m, nil), searchtest.CheckBest)
	}
}

// offers returns what each node at or below the walker's offers, in preorder.
func offers(w *Walker) []uint {
	sets := []uint{modeltest.Bits(w.Best().Members)}
	for move, ok := w.Next(0); ok; move, ok = w.Next(move + 1) {
		w.Down(move)
		sets = append(sets, offers(w)...)
		w.Up(move)
	}
	return sets
}

func TestAllAboveHoldsEverySuchSet(t *testing.T) {
	for seed := range uint64(200) {
		m := modeltest.Random(seed, 9)
		floor := modeltest.Best(m, nil) - 1 - int64(seed%2)<<21
		offered := offers(New(m, Policy{AllAbove: &floor}).NewWalker(rs.Setup{Memory: 1 << 30}))
		for set, score := range modeltest.Sets(m) {
			if score > floor && !slices.Contains(offered, set) {
				t.Fatalf("seed %d: %b scores %d, above %d, but no node offers it", seed, set, score, floor)
			}
		}
	}
}

func TestMemoryDoesNotShapeTheTree(t *testing.T) {
	const n = 3 * checkpointStride
	// Every pair ties, so the tree is as deep as there are vertices.
	tree := New(model.New(n-2, 0, make([]int64, n), nil), Policy{AllAbove: new(int64(-1))})
	ample, none := offers(tree.NewWalker(rs.Setup{Memory: 1 << 30})), offers(tree.NewWalker(rs.Setup{}))
	if len(ample) < n*(n-1)/2 || !slices.Equal(ample, none) {
		t.Errorf("with memory the tree has %d nodes, and without it %d, or others", len(ample), len(none))
	}
}

func TestBoundCoversWhatIsLeft(t *testing.T) {
	expired, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(100) {
		m := modeltest.Random(seed, 13)
		tree, want := bare(m, crowns["linear"]), modeltest.Best(m, nil)
		engine := rs.New(problem{tree}, rs.Options{Threads: 1})
		for open := []rs.Task{rs.Root()}; len(open) > 0; {
			outcome, err := engine.Step(open[0], 0, nil)
			if err != nil {
				t.Fatal(err)
			}
			open = outcome.Rest
			for _, ctx := range []context.Context{t.Context(), expired} {
				if bound, err := tree.Bound(ctx, open); err != nil || max(bound, outcome.Best.Score) < want {
					t.Fatalf("seed %d: the bound is %d (%v), but the optimum is %d", seed, bound, err, want)
				}
			}
		}
	}
}

func TestKernelHoldsAnOptimum(t *testing.T) {
	for seed := range uint64(300) {
		m := modeltest.Random(seed, 11)
		kernel, best, bound := Kernel(m)
		got := best.Score
		if kernel.N() > 0 {
			got = modeltest.Best(kernel, nil)
		}
		if want := modeltest.Best(m, nil); got != want || bound < want {
			t.Fatalf("seed %d: the kernel holds %d, under a bound of %d; want %d", seed, got, bound, want)
		}
	}
}
