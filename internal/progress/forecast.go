package progress

import (
	"time"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

const samplerMemory = 32 << 20

// forecast estimates the open tasks again and again, on an engine of its own.
func (w *Watcher) forecast(job Job) {
	job.Options.Threads, job.Options.Memory = 1, samplerMemory
	engine := rs.New(job.Problem, job.Options)
	account := account{budget: leastBudget}
	for seed, pause := uint64(0), time.Duration(0); w.sleep(pause); seed++ {
		w.mu.Lock()
		then, when := w.outlook.now, w.outlook.when
		w.mu.Unlock()
		if job.Shortcuts {
			then.Open = []rs.Task{rs.Root()} // the twin's tree is another
		} else if pause = redraw; len(then.Open) == 0 {
			continue
		}
		if then.Best != nil {
			engine.Best().Offer(*then.Best)
		}
		began := time.Now()
		estimate, err := engine.Estimate(w.ctx, then.Open, rs.EstimateOptions{Seed: seed, Budget: account.budget})
		if err != nil {
			return // the job itself will report any fault of the problem
		}
		w.mu.Lock()
		w.outlook.forecast, w.outlook.then, w.outlook.thenWhen = &estimate, then, when
		w.mu.Unlock()
		if job.Shortcuts && estimate.Seconds.Value.Sign() > 0 {
			return
		}
		pause = account.settle(estimate, then.Threads, time.Since(began), time.Since(w.start))
	}
}

// An account keeps forecasts to one part in costRatio of one thread's time.
type account struct {
	spent  time.Duration
	budget time.Duration // of the next forecast
}

const (
	costRatio     = 100
	leastBudget   = 20 * time.Millisecond
	largestBudget = 2 * time.Second
	// Until it has a good forecast, an account may borrow on this much of the time left.
	maxCredit = 20 * time.Second
)

// settle records a forecast, and returns how long to wait before the next.
func (a *account) settle(e rs.Estimate, threads int, took, elapsed time.Duration) time.Duration {
	a.spent += took
	var credit time.Duration
	switch {
	case !narrow(e.Solutions) && (e.Solutions.Value.Sign() > 0 || !narrow(e.Seconds)):
		// Of a job that will take days, a rough forecast says enough.
		if left, _ := over(floor(e.Seconds), float64(max(threads, 1))).Float64(); left < day {
			credit = min(time.Duration(left*float64(time.Second)), maxCredit)
		}
		a.budget = min(max(2*a.budget, (elapsed+credit)/costRatio-a.spent), largestBudget)
	case over(e.Solutions.High, 2).Cmp(e.Solutions.Low) < 0:
		a.budget = max(a.budget/2, leastBudget)
	}
	return max(costRatio*(a.spent+a.budget)-elapsed-credit, redraw)
}
