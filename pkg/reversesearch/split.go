package reversesearch

import "slices"

// halve gives away about half of the remaining work, or nil if there is only one
// subtree left.
//
// Every level is halved, starting with the shallowest: most of a regular tree's
// work lies there, but that of an unbalanced tree may lie at any depth.
func (c *cursor) halve() []level {
	floor := c.floor()
	if floor < 0 {
		return nil
	}
	// Only the walker knows a level's children, so climb, and halve on the way back.
	kept, given := slices.Clone(c.path), make([]level, len(c.path))
	for len(c.path)-1 > floor {
		c.up()
	}
	last, givesFirst := len(kept)-1, true
	for depth := range kept {
		given[depth].move = kept[depth].move
		if depth < floor {
			continue
		}
		if depth > floor {
			c.down(kept[depth])
		}
		top := c.top()
		if depth == last && top.pending && top.rest == everyChild {
			break // an untouched subtree is worth more whole, to a Sweeper
		}
		if top.rest = top.rest.settled(c.walker); top.rest == noChild {
			continue
		}
		first, second := top.rest.halves(c.walker)
		// The deepest level is all that the cursor is sure to keep.
		if givesFirst && depth < last {
			first, second = second, first
		}
		top.rest, given[depth].rest = first, second
		givesFirst = !givesFirst
	}
	if given = trimmed(given); len(given) == 0 {
		return nil
	}
	return given
}

// maxDescent bounds the search for a fork below a node with only one child.
const maxDescent = 64

// fork is halve for a cursor that is not walking: where a single subtree is
// left, it looks inside for something to share, without visiting anything.
func (c *cursor) fork() []level {
	for range maxDescent {
		if given := c.halve(); given != nil {
			return given
		}
		top := c.top()
		if top.rest = top.rest.settled(c.walker); top.rest == noChild {
			return nil
		}
		first, second := top.rest.halves(c.walker)
		if second != noChild {
			given := make([]level, len(c.path))
			for depth, l := range c.path {
				given[depth].move = l.move
			}
			top.rest, given[len(given)-1].rest = first, second
			return given
		}
		top.rest = noChild
		c.down(level{move: first.from, rest: everyChild, pending: true})
	}
	return nil
}

// Split cuts tasks into as many as n that cover the same nodes, or fewer where
// the tree does not branch near their tops. It visits nothing.
func (e *Engine) Split(tasks []Task, n int) (parts []Task, err error) {
	defer e.contain(&err)
	c := e.thread(0).cursor
	queue := slices.Clone(tasks)
	for len(queue) > 0 && len(queue)+len(parts) < n {
		task := queue[0]
		queue = queue[1:]
		if err := c.loadTask(task); err != nil {
			return nil, err
		}
		given := c.fork()
		kept := c.unload()
		if given == nil || len(kept) == 0 {
			parts = append(parts, task)
			continue
		}
		queue = append(queue, encodeTask(kept), encodeTask(given))
	}
	return append(parts, queue...), nil
}

func (c *cursor) loadTask(task Task) error {
	work, err := decodeTask(task)
	if err != nil {
		return err
	}
	return c.load(work)
}
