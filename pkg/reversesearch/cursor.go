package reversesearch

import (
	"fmt"
	"slices"
)

// A cursor is a walker together with the work that it has left. The walker
// always stands at the end of the path.
type cursor struct {
	walker  Walker
	sweeper Sweeper // the walker again, or nil
	bounder Bounder // likewise
	path    []level
	spent   int // so many levels above the top are known to hold no work
}

func newCursor(w Walker) *cursor {
	c := &cursor{walker: w, path: []level{{}}}
	c.sweeper, _ = w.(Sweeper)
	c.bounder, _ = w.(Bounder)
	return c
}

func (c *cursor) top() *level { return &c.path[len(c.path)-1] }

func (c *cursor) down(l level) {
	c.walker.Down(l.move)
	c.path = append(c.path, l)
}

func (c *cursor) up() {
	c.walker.Up(c.top().move)
	c.path = c.path[:len(c.path)-1]
	c.spent = min(c.spent, len(c.path)-1)
}

// floor returns the shallowest level that holds work, or -1.
func (c *cursor) floor() int {
	for ; !c.path[c.spent].hasWork(); c.spent++ {
		if c.spent == len(c.path)-1 {
			return -1
		}
	}
	return c.spent
}

// load takes on the given work, retracing only where the two paths differ.
func (c *cursor) load(work []level) error {
	shared := 1
	for shared < min(len(work), len(c.path)) && work[shared].move == c.path[shared].move {
		shared++
	}
	for len(c.path) > shared {
		c.up()
	}
	copy(c.path, work)
	c.spent = 0
	for _, l := range work[shared:] {
		if err := c.checkChild(l.move); err != nil {
			return err
		}
		c.down(l)
	}
	return nil
}

// checkChild fails unless m leads to a child of the current node.
func (c *cursor) checkChild(m Move) error {
	if next, ok := c.walker.Next(m); !ok || next != m {
		return fmt.Errorf("the task is not of this tree: no child %d at depth %d", m, len(c.path))
	}
	return nil
}

// unload gives up the remaining work.
func (c *cursor) unload() []level {
	work := slices.Clone(trimmed(c.path))
	for i := range c.path {
		c.path[i].rest, c.path[i].pending = noChild, false
	}
	return work
}

// advance walks until the work is done, which it reports, or the collector is
// due. It always collects at least one node, so that no task circulates forever.
func (c *cursor) advance(out *Collector) bool {
	floor := c.floor()
	if floor < 0 {
		return true
	}
	for progressed := false; ; {
		top := c.top()
		if top.pending {
			if progressed && out.Due() {
				return false
			}
			c.collect(out)
			progressed = true
		} else if top.rest = top.rest.settled(c.walker); top.rest != noChild {
			child := level{move: top.rest.from, rest: everyChild, pending: true}
			top.rest = top.rest.tail()
			c.down(child)
		} else if len(c.path)-1 > floor {
			c.up()
		} else {
			return true
		}
	}
}

// collect deals with the pending node at the top, and with as much beneath it as
// the walker will.
func (c *cursor) collect(out *Collector) {
	top := c.top()
	top.pending = false
	if c.bounder != nil && !out.Improves(c.bounder.Bound()) {
		top.rest = noChild
		return
	}
	out.trail = out.trail[:0]
	if c.sweeper != nil && top.rest == everyChild && c.sweeper.Sweep(out) {
		top.rest = noChild
		return
	}
	if len(out.trail) == 0 {
		c.walker.Visit(out)
		return
	}
	for _, m := range slices.Backward(out.trail) {
		c.top().rest = spanOf(m+1, 1)
		c.down(level{move: m, rest: everyChild})
	}
	c.top().pending = true
}
