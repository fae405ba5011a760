package reversesearch_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"testing"
	"time"

	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

// subsetTree has the subsets of n items as nodes. Adding item i is move i·gap.
type subsetTree struct {
	n     int
	gap   rs.Move
	tuned bool
}

func (p subsetTree) Names() []string {
	names := make([]string, p.n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

func (p subsetTree) NewWalker(rs.Setup) rs.Walker {
	if p.tuned {
		return subsetSweeper{&subsetWalker{subsetTree: p}}
	}
	return &subsetWalker{subsetTree: p}
}

type subsetWalker struct {
	subsetTree
	set uint64
}

func (w *subsetWalker) Next(from rs.Move) (rs.Move, bool) {
	item := max((from+w.gap-1)/w.gap, rs.Move(bits.Len64(w.set)))
	return item * w.gap, item < rs.Move(w.n)
}
func (w *subsetWalker) Down(m rs.Move)          { w.set |= 1 << (m / w.gap) }
func (w *subsetWalker) Up(m rs.Move)            { w.set &^= 1 << (m / w.gap) }
func (w *subsetWalker) Visit(out *rs.Collector) { out.EmitSets([]uint64{w.set}, 1) }

type subsetSweeper struct{ *subsetWalker }

func (w subsetSweeper) Sweep(out *rs.Collector) bool {
	if out.Due() {
		return false
	}
	w.Visit(out)
	for m, ok := w.Next(0); ok; m, ok = w.Next(m + 1) {
		w.Down(m)
		finished := w.Sweep(out)
		w.Up(m)
		if !finished {
			out.Unwind(m)
			return false
		}
	}
	return true
}

// walkerFunc is a problem whose solutions have no members.
type walkerFunc func() rs.Walker

func (f walkerFunc) NewWalker(rs.Setup) rs.Walker { return f() }
func (walkerFunc) Names() []string                { return nil }

// uniformTree has the same number of children at every node above a depth.
type uniformTree struct {
	width  rs.Move
	height int
	depth  int
	visit  func(*rs.Collector)
}

func (w *uniformTree) Next(from rs.Move) (rs.Move, bool) {
	return from, from < w.width && w.depth < w.height
}
func (w *uniformTree) Down(rs.Move)            { w.depth++ }
func (w *uniformTree) Up(rs.Move)              { w.depth-- }
func (w *uniformTree) Visit(out *rs.Collector) { w.visit(out) }

func uniform(width rs.Move, height int, visit func(*rs.Collector)) rs.Problem {
	return walkerFunc(func() rs.Walker { return &uniformTree{width: width, height: height, visit: visit} })
}

func countOne(out *rs.Collector) { out.Count(0, 1) }

func runAll(t *testing.T, p rs.Problem, options rs.Options, tasks ...rs.Task) rs.Outcome {
	t.Helper()
	outcome, err := rs.New(p, options).Run(t.Context(), tasks, rs.Control{})
	if err != nil || len(outcome.Rest) > 0 {
		t.Fatalf("Run left %d tasks, with error %v", len(outcome.Rest), err)
	}
	return outcome
}

func TestEveryCutGivesEverySubsetOnce(t *testing.T) {
	for n := range 11 {
		for _, gap := range []rs.Move{1, 3, 1 << 32, 1 << 59} {
			for _, tuned := range []bool{false, true} {
				if got := searchtest.Check(t, subsetTree{n, gap, tuned}); len(got) != 1<<n {
					t.Errorf("n=%d gap=%d tuned=%v: %d subsets", n, gap, tuned, len(got))
				}
			}
		}
	}
}

func TestDepthIsLimitedByTheHeap(t *testing.T) {
	if got := runAll(t, uniform(1, 500_000, countOne), rs.Options{Threads: 2}, rs.Root()); got.Count.Int64() != 500_001 {
		t.Errorf("counted %v nodes on a path of 500,001", got.Count)
	}
}

func TestCountsOutgrowAWord(t *testing.T) {
	p := uniform(9, 1, func(out *rs.Collector) { out.Count(3, math.MaxUint64) })
	want := new(big.Int).Mul(big.NewInt(10), new(big.Int).SetUint64(math.MaxUint64))
	if got := runAll(t, p, rs.Options{Goal: rs.CountBySize}, rs.Root()); got.Count.Cmp(want) != 0 || got.BySize[3].Cmp(want) != 0 {
		t.Errorf("got %v, by size %v; want %v", got.Count, got.BySize, want)
	}
}

func TestSplitIsFair(t *testing.T) {
	for name, p := range map[string]rs.Problem{"flat": uniform(4096, 1, countOne), "geometric": subsetTree{n: 12, gap: 1}} {
		parts, err := rs.New(p, rs.Options{}).Split([]rs.Task{rs.Root()}, 2)
		if err != nil || len(parts) != 2 {
			t.Fatalf("%s: %d parts, error %v", name, len(parts), err)
		}
		for _, part := range parts {
			if n := runAll(t, p, rs.Options{}, part).Count.Int64(); n < 4096/4 {
				t.Errorf("%s: a half holds only %d of 4096 nodes", name, n)
			}
		}
	}
}

func TestStoppedRunsResume(t *testing.T) {
	engine := rs.New(subsetTree{n: 21, gap: 1, tuned: true}, rs.Options{Threads: 4})
	var total rs.Result
	for tasks := []rs.Task{rs.Root()}; len(tasks) > 0; {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		outcome, err := engine.Run(ctx, tasks, rs.Control{})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		total.Add(outcome.Result)
		tasks = outcome.Rest
	}
	if total.Count.Int64() != 1<<21 {
		t.Errorf("counted %v, want 2^21", total.Count)
	}
}

func TestYieldEndsAnEndlessRun(t *testing.T) {
	yield := make(chan struct{})
	close(yield)
	outcome, err := rs.New(subsetTree{n: 60, gap: 1}, rs.Options{}).Run(t.Context(), []rs.Task{rs.Root()}, rs.Control{Yield: yield})
	if err != nil || len(outcome.Rest) == 0 || outcome.Count.Sign() == 0 {
		t.Errorf("got %v solutions, %d tasks and error %v; want some progress and some rest", outcome.Count, len(outcome.Rest), err)
	}
}

func TestFaultsBecomeErrors(t *testing.T) {
	small := subsetTree{n: 3, gap: 1}
	foreign, err := rs.New(subsetTree{n: 30, gap: 1}, rs.Options{}).Step(rs.Root(), 20, nil)
	if err != nil {
		t.Fatal(err)
	}
	for want, c := range map[string]struct {
		problem rs.Problem
		task    rs.Task
	}{
		"panicked: boom":   {uniform(2, 2, func(*rs.Collector) { panic("boom") }), rs.Root()},
		"not of this tree": {small, foreign.Rest[0]},
		"corrupt task":     {small, rs.Root()[:3]},
		"format 9":         {small, rs.Task{9}},
	} {
		_, err := rs.New(c.problem, rs.Options{}).Run(t.Context(), []rs.Task{c.task}, rs.Control{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want %q", err, want)
		}
	}
}

type byteEncoder struct{ rs.Encoder }

func (byteEncoder) AppendSets(dst []byte, _ []uint64, _ int) []byte { return append(dst, 0) }

func TestSinkErrorEndsTheRun(t *testing.T) {
	full := errors.New("disk full")
	engine := rs.New(subsetTree{n: 60, gap: 1}, rs.Options{Goal: rs.List, Encoder: byteEncoder{}})
	_, err := engine.Run(t.Context(), []rs.Task{rs.Root()}, rs.Control{Sink: func([]byte, int) error { return full }})
	if !errors.Is(err, full) {
		t.Errorf("got error %v, want the sink's", err)
	}
}

// largestSubset scores a subset by its size.
type largestSubset struct{ subsetWalker }

func (w *largestSubset) Visit(out *rs.Collector) { out.Offer(int64(bits.OnesCount64(w.set)), nil) }
func (w *largestSubset) Bound() int64 {
	return int64(bits.OnesCount64(w.set) + w.n - bits.Len64(w.set))
}

func TestBoundsPruneAndCoverTheRest(t *testing.T) {
	largest := func(n int) rs.Problem {
		return walkerFunc(func() rs.Walker { return &largestSubset{subsetWalker{subsetTree: subsetTree{n: n, gap: 1}}} })
	}
	if best := searchtest.CheckBest(t, largest(12)); best.Score != 12 {
		t.Errorf("best score %d, want 12", best.Score)
	}
	// Without pruning, these 2^60 nodes would never end.
	if best := runAll(t, largest(60), rs.Options{Threads: 1}, rs.Root()).Best; best.Score != 60 {
		t.Errorf("best score %d, want 60", best.Score)
	}
	engine := rs.New(largest(12), rs.Options{})
	for polls, want := range map[int]int64{5: 12, 14: 11} {
		outcome, err := engine.Step(rs.Root(), polls, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := engine.Bound(outcome.Rest); err != nil || got != want {
			t.Errorf("after %d nodes the rest is bounded by %d (error %v), want %d", polls, got, err, want)
		}
		engine = rs.New(largest(12), rs.Options{})
	}
}
