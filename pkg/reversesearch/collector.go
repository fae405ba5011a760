package reversesearch

import (
	"math/big"
	"sync/atomic"
)

// A Collector receives one thread's solutions, and tells its walker when to stop.
// Its methods neither lock nor, once warm, allocate.
type Collector struct {
	alert     atomic.Bool  // something wants the thread's attention
	cancelled *atomic.Bool // the run must end now
	patience  int          // calls of Due to let pass while alerted, for Step
	trail     []Move

	bySize bool
	counts []uint64         // by size, or all at index 0
	excess map[int]*big.Int // what did not fit in counts
	best   *Incumbent
	output output

	_ [64]byte // keeps neighbouring threads' collectors off this cache line
}

// Due reports whether a sweep should stop: another thread or machine wants work,
// the time slice is over, or the run is cancelled. It costs one load.
func (c *Collector) Due() bool {
	if !c.alert.Load() {
		return false
	}
	c.patience--
	return c.patience < 0
}

// Cancelled reports whether the run must end now. A sweep that would lose much by
// stopping may ignore Due for some seconds, but never this.
func (c *Collector) Cancelled() bool { return c.cancelled.Load() }

// cancel ends the walk. The reason is recorded before the alert.
func (c *Collector) cancel() {
	c.cancelled.Store(true)
	c.alert.Store(true)
}

// Unwind records one move of the path to where a sweep stopped. See [Sweeper].
func (c *Collector) Unwind(m Move) { c.trail = append(c.trail, m) }

// Count adds n solutions of the given size. Only the goal CountBySize looks at
// the size. Under the goal List, solutions must be emitted instead.
func (c *Collector) Count(size int, n uint64) {
	if !c.bySize {
		size = 0
	} else if size >= len(c.counts) {
		c.counts = append(c.counts, make([]uint64, size+1-len(c.counts))...)
	}
	if c.counts[size] += n; c.counts[size] < n {
		c.CountBig(size, wordCarry)
	}
}

var wordCarry = new(big.Int).Lsh(big.NewInt(1), 64)

// CountBig is Count for any number of solutions. It does not keep n.
func (c *Collector) CountBig(size int, n *big.Int) {
	if !c.bySize {
		size = 0
	}
	sum := c.excess[size]
	if sum == nil {
		sum = new(big.Int)
		c.excess[size] = sum
	}
	sum.Add(sum, n)
}

// Improves reports whether a score would beat the best known to any thread.
func (c *Collector) Improves(score int64) bool { return score > c.best.score.Load() }

// Best returns the score to beat: math.MinInt64 until a solution is known.
func (c *Collector) Best() int64 { return c.best.score.Load() }

// Offer proposes a solution of a maximisation. It does not keep members.
func (c *Collector) Offer(score int64, members []int32) {
	if c.Improves(score) {
		c.best.Offer(Solution{Score: score, Members: members})
	}
}

// harvest returns the counts, and starts again from zero.
func (c *Collector) harvest() Result {
	var word big.Int
	for size, n := range c.counts {
		if n != 0 {
			c.CountBig(size, word.SetUint64(n))
		}
	}
	result := Result{Count: new(big.Int)}
	for size, n := range c.excess {
		result.Count.Add(result.Count, n)
		if c.bySize && n.Sign() != 0 {
			result.addSize(size, n)
		}
	}
	clear(c.counts)
	clear(c.excess)
	return result
}
