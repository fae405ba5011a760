package subtree

import (
	"math"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A counter sweeps a branch. It steps on every subtree that has a child, and
// tallies childless siblings together.
type counter struct {
	branch
	out   *rs.Collector
	total uint64
}

func (c *counter) flush() { c.out.Count(int(c.k), c.total) }

// due also stops a sweep well before its total overflows.
func (c *counter) due() bool { return c.out.Due() || c.total > math.MaxInt64 }

func (c *counter) visit(s subtree) bool {
	if c.due() {
		return false
	}
	c.total++
	if s.tail+1 == c.end {
		return true
	}
	for u := c.firstLeaf(s); u > c.top; u = c.leafBelow[u] {
		if !c.fill(c.without(s, u)) {
			c.out.Unwind(rs.Move(s.head - 1 - u))
			return false
		}
	}
	return true
}

func (c *counter) fill(g gap) bool {
	switch spare := c.spare(g.head, g.next); {
	case spare == 0:
		c.total += c.borderSize(g.first)
		return true
	case g.next == c.end: // what is spare depends on the node that fills the gap
	case spare == 1:
		c.total += c.twoGenerations(g.first)
		return true
	case spare == 2:
		return c.threeGenerations(g)
	}
	for v := g.first; v < c.end; v = c.after[v] {
		if !c.visit(g.filled(v)) {
			c.out.Unwind(rs.Move(v - g.first))
			return false
		}
	}
	return true
}

// twoGenerations is fill where each subtree has one leaf to spare, so that its
// children are childless.
func (c *counter) twoGenerations(first int32) (total uint64) {
	after, width := c.after[:c.end], c.width[1:c.end+1]
	beyond := c.width[c.end] - 1
	for v := uint(first); v < uint(len(after)); v = uint(after[v]) {
		total += uint64(width[v] - beyond)
	}
	return total
}

// threeGenerations is fill where each subtree has two nodes to spare. Either both
// are leaves, or one is the other's parent.
func (c *counter) threeGenerations(g gap) bool {
	bothLeaves := c.leafBelow[c.firstLeaf(g.filled(g.first))] > c.top
	for v := g.first; v < c.end; v = c.after[v] {
		if c.due() {
			c.out.Unwind(rs.Move(v - g.first))
			return false
		}
		total := 1 + c.twoGenerations(v+1)
		if bothLeaves {
			total += c.borderSize(v + 1)
		}
		c.total += total
	}
	return true
}
