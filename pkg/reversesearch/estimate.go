package reversesearch

import (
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
}

// An Estimate is a forecast of a walk.
type Estimate struct {
	Solutions Interval
	// Seconds is the CPU time of the walk on this machine, summed over its threads.
	// For a [Bounder] it assumes that the best solution known is not improved.
	Seconds Interval
	// Exact reports that the tasks were small enough to walk, so that Solutions is
	// their count, to the last digit.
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
	s.alarm.set(start + budget/8)
	count, finished := s.attempt(tasks, e.options.Encoder)
	walked, spent := new(big.Float).SetInt(count), big.NewFloat((threadTime() - start).Seconds())
	if finished {
		return Estimate{Solutions: exactly(walked), Seconds: exactly(spent), Exact: true}, nil
	}

	survey := s.survey(pieces, budget*3/4)
	pace := s.measurePace(survey.spots, e.options.Encoder, budget/8)
	if s.err != nil {
		return Estimate{}, s.err
	}
	return Estimate{
		Solutions: readingOf(survey.solutions).interval().atLeast(walked),
		Seconds:   readingOf(survey.nodes).times(pace).interval().atLeast(spent),
	}, ctx.Err()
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

// attempt walks the tasks until the alarm rings, and returns the solutions found.
func (p *probe) attempt(tasks []Task, encoder Encoder) (count *big.Int, finished bool) {
	p.out.output.encoder, finished = encoder, true
	for i := 0; finished && i < len(tasks); i++ {
		if p.stopped() {
			finished = false
			break
		}
		if p.err = p.loadTask(tasks[i]); p.err != nil {
			return new(big.Int), false
		}
		for finished = p.advance(p.out); !finished && p.alarm.set(p.alarm.deadline); {
			finished = p.advance(p.out)
		}
	}
	p.out.output.encoder = nil
	p.rewind()
	return p.out.harvest().Count, finished
}

// A survey is the outcome of independent passes.
type survey struct {
	solutions, nodes []amount
	spots            []spot
}

const (
	workPerSecond = 40e6
	wantedPasses  = 24
	spotsPerPass  = 16
)

// survey trains the guide on ever wider passes, and then repeats the widest that it
// can afford. Work is what normally ends it, so that the seed decides the outcome;
// the clock is there for slow walkers.
func (s *sampler) survey(pieces [][]piece, budget time.Duration) survey {
	var result survey
	s.alarm.set(threadTime() + budget)
	allowance := int64(budget.Seconds() * workPerSecond)
	for width, training := 1, true; s.work < allowance; {
		work, start := s.work, threadTime()
		p := s.descend(pieces, width)
		if !p.finished {
			if len(result.nodes) == 0 {
				result.solutions, result.nodes = []amount{p.solutions}, []amount{p.nodes}
				result.spots = s.spots(p, spotsPerPass)
			}
			break
		}
		s.guide.learn(p.depths)
		if training {
			result = survey{}
			training = s.work-work < allowance/(2*wantedPasses) && threadTime()-start < budget/wantedPasses && width < 1<<20
		}
		if training {
			width += 1 + width/2
		}
		result.solutions, result.nodes = append(result.solutions, p.solutions), append(result.nodes, p.nodes)
		result.spots = append(result.spots, s.spots(p, spotsPerPass)...)
	}
	return result
}

// measurePace returns the mean seconds for each node, around as many of the spots as
// the budget allows.
func (s *sampler) measurePace(spots []spot, encoder Encoder, budget time.Duration) reading {
	p := pacer{sampler: s, encoder: encoder, stint: budget / 256, deadline: threadTime() + budget, polls: 1}
	p.stint = max(p.stint, 30*time.Microsecond)
	s.alarm.set(p.deadline)
	s.random.Shuffle(len(spots), func(i, j int) { spots[i], spots[j] = spots[j], spots[i] })
	var paces []amount
	for _, around := range spots {
		if s.stopped() {
			break
		}
		if pace, ok := p.pace(around); ok {
			paces = append(paces, pace)
		}
	}
	return readingOf(paces)
}
