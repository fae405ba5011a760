package reversesearch

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"
)

// EstimateOptions configure [Engine.Estimate].
type EstimateOptions struct {
	// Seed fixes the sample. With the same tasks and budget it gives the same
	// solutions, unless the walker is so slow that the clock cuts the sample short.
	Seed uint64
	// Budget is about the most CPU time to spend, on one thread. 0 means two seconds.
	Budget time.Duration
	// Shortcut, if not nil, is a problem whose whole tree has as many solutions as the
	// tasks, but which can count them without a walk. It gets up to half the budget.
	// If it finishes, the solutions are exact, and only the time is estimated.
	Shortcut Problem
}

// An Estimate is a forecast of a walk.
type Estimate struct {
	Solutions Interval
	// Seconds is the CPU time of the walk on this machine, summed over its threads.
	// For a [Bounder] it assumes that the best solution known is not improved.
	Seconds Interval
	// Exact reports that the tasks were small enough to walk, or that the shortcut
	// finished, so that Solutions is their count to the last digit.
	Exact bool
}

// An Interval is an estimated value, and bounds that hold the truth with 95%
// confidence. Any of them may exceed a float64. High is infinite when the sample was
// too poor to bound the truth; the other two are always finite.
type Interval struct{ Value, Low, High *big.Float }

const defaultBudget = 2 * time.Second

// Estimate forecasts a walk of the tasks under the engine's goal, from a sample of
// their nodes. It may improve [Engine.Best]. If ctx ends first, it returns ctx's error.
func (e *Engine) Estimate(ctx context.Context, tasks []Task, options EstimateOptions) (estimate Estimate, err error) {
	defer e.contain(&err)
	budget := options.Budget
	if budget <= 0 {
		budget = defaultBudget
	}
	runtime.LockOSThread() // for its CPU clock
	defer runtime.UnlockOSThread()
	s := &sampler{probe: e.newProbe(ctx, options.Seed)}
	defer s.alarm.close()
	pieces, err := piecesOf(s.at, tasks)
	if err != nil {
		return Estimate{}, err
	}

	start := threadTime()
	count, finished := s.attempt(tasks, e.options.Encoder, budget/8)
	walked, spent := new(big.Float).SetInt(count), big.NewFloat((threadTime() - start).Seconds())
	if finished {
		return Estimate{Solutions: exactly(walked), Seconds: exactly(spent), Exact: true}, nil
	}

	surveyBudget := budget * 3 / 4
	var known *big.Int
	if options.Shortcut != nil {
		known, surveyBudget = e.countBy(ctx, options.Shortcut, budget/2), surveyBudget/2
	}
	survey := s.survey(pieces, int64(surveyBudget.Seconds()*workPerSecond), surveyBudget)
	pace := s.measurePace(survey, e.options.Encoder, budget/8)
	if err := cmp.Or(s.err, ctx.Err()); err != nil {
		return Estimate{}, err
	}
	nodes := readingOf(survey.nodes)
	estimate.Solutions = readingOf(survey.solutions).interval().atLeast(walked)
	if known != nil {
		estimate.Solutions, estimate.Exact = exactly(new(big.Float).SetInt(known)), true
		nodes = survey.nodesGiven(amountOfInt(known))
	}
	estimate.Seconds = nodes.times(pace).interval().atLeast(spent)
	return estimate, nil
}

// countBy returns the solutions of another problem, or nil if they take too long.
func (e *Engine) countBy(ctx context.Context, problem Problem, budget time.Duration) *big.Int {
	p := New(problem, Options{Threads: 1, Memory: e.options.Memory}).newProbe(ctx, 0)
	defer p.alarm.close()
	if count, finished := p.attempt([]Task{Root()}, nil, budget); finished {
		return count
	}
	return nil
}

// newProbe borrows the first thread's walker. The collector is its own, so that a
// late alarm cannot disturb a later run.
func (e *Engine) newProbe(ctx context.Context, seed uint64) *probe {
	t := e.thread(0)
	out := &Collector{
		cancelled: new(atomic.Bool),
		bySize:    t.out.bySize,
		counts:    make([]uint64, 1),
		excess:    map[int]*big.Int{},
		best:      e.best,
		output:    output{deliver: func([]byte, int) {}, batchBytes: maxBatchBytes},
	}
	p := &probe{cursor: t.cursor, out: out, alarm: newAlarm(ctx, out), random: rand.New(rand.NewPCG(seed, 0)), at: &site{}}
	p.rewind()
	return p
}

// rewind drops the cursor's work, and returns it to the root.
func (p *probe) rewind() {
	for len(p.path) > 1 {
		p.up()
	}
	*p.top() = level{}
}

// attempt walks the tasks for as long as it may, and returns the solutions found.
func (p *probe) attempt(tasks []Task, encoder Encoder, budget time.Duration) (count *big.Int, finished bool) {
	p.alarm.set(threadTime() + budget)
	p.out.output.encoder = encoder
	for len(tasks) > 0 && !p.stopped() && p.finish(tasks[0]) {
		tasks = tasks[1:]
	}
	p.out.output.encoder = nil
	p.rewind()
	return p.out.harvest().Count, len(tasks) == 0
}

// finish walks a task, unless the alarm rings first.
func (p *probe) finish(task Task) bool {
	if p.err = p.loadTask(task); p.err != nil {
		return false
	}
	for !p.advance(p.out) {
		if !p.alarm.set(p.alarm.deadline) {
			return false
		}
	}
	return true
}
