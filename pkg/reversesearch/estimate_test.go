package reversesearch_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

var wholeTree = []rs.Task{rs.Root()}

func powerOfTwo(n int) *big.Float { return new(big.Float).SetMantExp(big.NewFloat(1), n) }

func quotient(a, b *big.Float) float64 {
	q, _ := new(big.Float).Quo(a, b).Float64()
	return q
}

func covers(in rs.Interval, truth *big.Float) bool {
	return in.Low.Cmp(truth) <= 0 && truth.Cmp(in.High) <= 0
}

func sample(t *testing.T, p rs.Problem, tasks []rs.Task, seed uint64, work int64) rs.Interval {
	t.Helper()
	in, err := rs.New(p, rs.Options{}).SampleSolutions(tasks, seed, work)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func estimate(t *testing.T, e *rs.Engine, tasks []rs.Task, options rs.EstimateOptions) rs.Estimate {
	t.Helper()
	got, err := e.Estimate(t.Context(), tasks, options)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// queens places a queen on each row in turn. Most of its branches are dead ends.
type queens struct {
	n       int
	columns []int
}

func queensOn(n int) rs.Problem { return walkerFunc(func() rs.Walker { return &queens{n: n} }) }

func (w *queens) Next(from rs.Move) (rs.Move, bool) {
candidates:
	for column := int(from); column < w.n; column++ {
		for row, other := range w.columns {
			if apart := len(w.columns) - row; other == column || other+apart == column || other-apart == column {
				continue candidates
			}
		}
		return rs.Move(column), true
	}
	return 0, false
}
func (w *queens) Down(m rs.Move) { w.columns = append(w.columns, int(m)) }
func (w *queens) Up(rs.Move)     { w.columns = w.columns[:len(w.columns)-1] }
func (w *queens) Visit(out *rs.Collector) {
	if len(w.columns) == w.n {
		out.Count(w.n, 1)
	}
}

// countdown is the tree of subsets of 100 items, taken in decreasing order, so that
// each child holds as much as all those before it.
type countdown struct{ least []rs.Move }

func largestLast() rs.Problem {
	return walkerFunc(func() rs.Walker { return &countdown{[]rs.Move{100}} })
}

func (w *countdown) Next(from rs.Move) (rs.Move, bool) { return from, from < w.least[len(w.least)-1] }
func (w *countdown) Down(m rs.Move)                    { w.least = append(w.least, m) }
func (w *countdown) Up(rs.Move)                        { w.least = w.least[:len(w.least)-1] }
func (w *countdown) Visit(out *rs.Collector)           { out.Count(0, 1) }

// comb is a root with leaves at every multiple of gap. Leaf i, from 1, holds i solutions.
type comb struct {
	leaves, gap rs.Move
	at          rs.Move // 1 + the leaf, or 0 at the root
}

func combOf(leaves, gap rs.Move) rs.Problem {
	return walkerFunc(func() rs.Walker { return &comb{leaves: leaves, gap: gap} })
}

func (w *comb) Next(from rs.Move) (rs.Move, bool) {
	leaf := (from + w.gap - 1) / w.gap
	return leaf * w.gap, w.at == 0 && leaf < w.leaves
}
func (w *comb) Down(m rs.Move)          { w.at = 1 + m/w.gap }
func (w *comb) Up(rs.Move)              { w.at = 0 }
func (w *comb) Visit(out *rs.Collector) { out.Count(0, w.at) }

func TestSamplesComeNearTheTruth(t *testing.T) {
	vast := new(big.Int).Lsh(big.NewInt(1), 3000)
	for name, c := range map[string]struct {
		problem   rs.Problem
		truth     *big.Float
		tolerance float64
	}{
		"very lopsided":        {largestLast(), powerOfTwo(100), 0.3},
		"lopsided":             {subsetTree{n: 40, gap: 1}, powerOfTwo(40), 0.1},
		"sparse moves":         {subsetTree{n: 30, gap: 1 << 57}, powerOfTwo(30), 0.1},
		"dead ends":            {queensOn(14), big.NewFloat(365_596), 0.1}, // OEIS A000170
		"deep":                 {uniform(2, 5000, countOne), powerOfTwo(5001), 1e-9},
		"wide":                 {uniform(1_000_000, 2, countOne), big.NewFloat(1e12), 0.02},
		"wider than any walk":  {combOf(1<<63-1, 1), powerOfTwo(125), 0.1},
		"wide and sparse":      {combOf(1<<30, 3<<31), powerOfTwo(59), 0.1},
		"nodes that hold many": {uniform(3, 1, func(out *rs.Collector) { out.CountBig(0, vast) }), powerOfTwo(3002), 1e-9},
	} {
		got := sample(t, c.problem, wholeTree, 1, 4e6)
		if ratio := quotient(got.Value, c.truth); !(math.Abs(ratio-1) <= c.tolerance) {
			t.Errorf("%s: the estimate is %g times the truth", name, ratio)
		}
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const seeds = 100
	covered, truth := 0, big.NewFloat(724)
	for seed := range uint64(seeds) {
		if in := sample(t, queensOn(10), wholeTree, seed, 3e5); covers(in, truth) && !in.High.IsInf() {
			covered++
		}
	}
	if covered < 90 {
		t.Errorf("only %d of %d intervals are bounded and cover the truth", covered, seeds)
	}
}

func TestAPoorSampleGivesNoUpperBound(t *testing.T) {
	for name, p := range map[string]rs.Problem{"one pass": uniform(2, 5000, countOne), "no solution met": uniform(2, 40, func(*rs.Collector) {})} {
		if got := sample(t, p, wholeTree, 1, 1e5); !got.High.IsInf() || got.Value.IsInf() {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestTheSeedFixesTheSample(t *testing.T) {
	value := func(seed uint64) *big.Float { return sample(t, queensOn(12), wholeTree, seed, 1e5).Value }
	if first, again, other := value(1), value(1), value(2); first.Cmp(again) != 0 || first.Cmp(other) == 0 {
		t.Errorf("seed 1 gave %v and %v, and seed 2 gave %v", first, again, other)
	}
}

func TestSampleOfTheOpenTasksOfAJob(t *testing.T) {
	p := subsetTree{n: 21, gap: 3, tuned: true}
	e := rs.New(p, rs.Options{})
	tasks, err := e.Split(wholeTree, 2000)
	if err != nil {
		t.Fatal(err)
	}
	var open []rs.Task
	left := int64(1) << p.n
	for _, task := range tasks {
		outcome, err := e.Step(task, 500, nil)
		if err != nil {
			t.Fatal(err)
		}
		open, left = append(open, outcome.Rest...), left-outcome.Count.Int64()
	}
	if ratio := quotient(sample(t, p, open, 1, 4e6).Value, big.NewFloat(float64(left))); math.Abs(ratio-1) > 0.15 {
		t.Errorf("the estimate is %g times the %d solutions left in %d tasks", ratio, left, len(open))
	}
}

func TestEstimateOfASmallTreeIsExact(t *testing.T) {
	patient := rs.EstimateOptions{Budget: time.Hour}
	for _, goal := range []rs.Goal{rs.Count, rs.CountBySize} {
		e := rs.New(subsetTree{n: 10, gap: 3, tuned: true}, rs.Options{Goal: goal})
		for want, tasks := range map[string][]rs.Task{"1024": wholeTree, "0": nil} {
			got := estimate(t, e, tasks, patient)
			if in := got.Solutions; !got.Exact || in.Value.String() != want || in.Low.Cmp(in.High) != 0 {
				t.Errorf("got %+v, want exactly %s", got, want)
			}
		}
	}
}

// uniformSweeper collects a subtree of a uniform binary tree in one step, if it is
// no taller than reach.
type uniformSweeper struct {
	uniformTree
	reach int
}

func sweptBinaryTree(height, reach int) rs.Problem {
	return walkerFunc(func() rs.Walker {
		return &uniformSweeper{uniformTree{width: 2, height: height, visit: countOne}, reach}
	})
}

func (w *uniformSweeper) Sweep(out *rs.Collector) bool {
	below := w.height - w.depth
	if below <= w.reach {
		out.Count(0, 2<<below-1)
	}
	return below <= w.reach
}

var hasty = rs.EstimateOptions{Budget: 100 * time.Millisecond}

func TestTimeIsThatOfTheSweep(t *testing.T) {
	seconds := func(reach int) *big.Float {
		return estimate(t, rs.New(sweptBinaryTree(80, reach), rs.Options{}), wholeTree, hasty).Seconds.Value
	}
	// The truth is about a trillion; the margin is for the clock.
	if gain := quotient(seconds(0), seconds(40)); gain < 1e6 {
		t.Errorf("sweeping 2^41 nodes at a stroke is forecast to gain a factor of only %g", gain)
	}
}

func TestAShortcutMakesTheSolutionsExact(t *testing.T) {
	options := hasty
	options.Shortcut = sweptBinaryTree(60, 60)
	got := estimate(t, rs.New(uniform(2, 60, countOne), rs.Options{}), wholeTree, options)
	if !got.Exact || got.Solutions.Value.Text('f', 0) != "2305843009213693951" || got.Seconds.Value.Cmp(big.NewFloat(1e6)) < 0 {
		t.Errorf("got %+v, want exactly 2^61-1 solutions and the time to walk them", got)
	}
	options.Shortcut = sweptBinaryTree(60, 1)
	if got = estimate(t, rs.New(uniform(2, 60, countOne), rs.Options{}), wholeTree, options); got.Exact {
		t.Errorf("a shortcut that cannot finish gave %+v", got)
	}
}

// fadingBound is a tree in which only the first levels can beat a score of 0.
type fadingBound struct{ uniformTree }

func (w *fadingBound) Bound() int64 { return int64(30 - w.depth) }

func TestSampleHeedsTheIncumbent(t *testing.T) {
	e := rs.New(walkerFunc(func() rs.Walker { return &fadingBound{uniformTree{width: 2, height: 90, visit: countOne}} }), rs.Options{})
	e.Best().Offer(rs.Solution{Score: 0})
	if got, err := e.SampleSolutions(wholeTree, 1, 1e5); err != nil || math.Abs(quotient(got.Value, powerOfTwo(30))-1) > 1e-6 {
		t.Errorf("got %v, %v; want the 2^30-1 nodes that are not pruned", got, err)
	}
}

func TestTheEngineStillCountsAfterAnEstimate(t *testing.T) {
	e := rs.New(subsetTree{n: 19, gap: 1, tuned: true}, rs.Options{Threads: 1})
	for seed := range uint64(10) {
		estimate(t, e, wholeTree, rs.EstimateOptions{Seed: seed, Budget: 1 << (2 * seed) * 20})
	}
	if got, err := e.Run(t.Context(), wholeTree, rs.Control{}); err != nil || got.Count.Int64() != 1<<19 {
		t.Errorf("counted %v, %v", got.Count, err)
	}
}

func TestEstimateErrors(t *testing.T) {
	endless := subsetTree{n: 60, gap: 1000}
	step, err := rs.New(subsetTree{n: 60, gap: 7}, rs.Options{}).Step(rs.Root(), 20, nil)
	if err != nil {
		t.Fatal(err)
	}
	for want, c := range map[string]struct {
		problem rs.Problem
		tasks   []rs.Task
	}{
		"corrupt task":     {endless, []rs.Task{rs.Root()[:2]}},
		"not of this tree": {endless, append([]rs.Task{rs.Root()}, step.Rest...)},
		"panicked":         {uniform(2, 9, func(*rs.Collector) { panic("oops") }), wholeTree},
	} {
		if _, err := rs.New(c.problem, rs.Options{}).Estimate(t.Context(), c.tasks, hasty); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := rs.New(endless, rs.Options{}).Estimate(ctx, wholeTree, rs.EstimateOptions{Budget: time.Hour}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("after the context ended, got %v", err)
	}
}
