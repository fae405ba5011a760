package reversesearch

import (
	"context"
	"time"
)

var processStart = time.Now()

// An alarm cancels a collector when a context ends, or when the thread that set it
// has used a given amount of CPU time.
type alarm struct {
	ctx      context.Context
	out      *Collector
	timer    *time.Timer
	deadline time.Duration // by threadTime
	release  func() bool
}

func newAlarm(ctx context.Context, out *Collector) *alarm {
	return &alarm{ctx: ctx, out: out, timer: time.AfterFunc(time.Hour, out.cancel), release: context.AfterFunc(ctx, out.cancel)}
}

func (a *alarm) close() {
	a.timer.Stop()
	a.release()
}

// set replaces the deadline, and reports whether it is still to come.
func (a *alarm) set(deadline time.Duration) bool {
	a.deadline = deadline
	a.out.alert.Store(false)
	a.out.cancelled.Store(false)
	left := deadline - threadTime()
	if left <= 0 || a.ctx.Err() != nil {
		a.out.cancel()
		return false
	}
	a.timer.Reset(left)
	return true
}

// rung reports whether time is up. The timer follows the wall clock, so on a busy
// machine it fires early, and is set again.
func (a *alarm) rung() bool { return a.out.Cancelled() && !a.set(a.deadline) }
