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
			return c.stop(s.head - 1 - u)
		}
	}
	return true
}

func (c *counter) fill(g gap) bool {
	if spare := c.spare(g.head, g.next); spare == 0 || g.next != c.end {
		return c.descend(g, spare)
	}
	// A run has lost its tail, and what is spare depends on the node that comes.
	for v := g.first; v < c.end; v = c.after[v] {
		if !c.visit(g.filled(v)) {
			return c.stop(v - g.first)
		}
	}
	return true
}

func (c *counter) stop(move int32) bool {
	c.out.Unwind(rs.Move(move))
	return false
}

// Three generations take the square of a border's size, which must not delay a stop.
const shortBorder = 64

// descend is fill for a gap whose subtrees all have the same leaves, and so many
// nodes to spare.
func (c *counter) descend(g gap, spare int32) bool {
	switch spare {
	case 0:
		c.total += c.borderSize(g.first)
		return true
	case 1:
		c.total += c.twoGenerations(g.first)
		return true
	}
	inner := c.firstGap(g)
	bothLeaves := spare == 3 && c.leafBelow[c.firstGap(inner).head] > c.top
	for v := g.first; v < c.end; v = c.after[v] {
		if c.due() {
			return c.stop(v - g.first)
		}
		if c.total++; v+1 == c.end {
			break
		}
		if inner.first = v + 1; spare == 3 && c.borderSize(v+1) <= shortBorder {
			c.total += c.threeGenerations(v+1, bothLeaves)
		} else if !c.descend(inner, spare-1) {
			c.stop(g.head - 1 - inner.head)
			return c.stop(v - g.first)
		}
		for u := c.leafBelow[inner.head]; u > c.top; u = c.leafBelow[u] {
			if !c.descend(gap{head: u, next: u + 1, first: v + 1}, c.spare(u, u+1)) {
				c.stop(g.head - 1 - u)
				return c.stop(v - g.first)
			}
		}
	}
	return true
}

// firstGap fills g with its first node, and takes away the first leaf.
func (b *branch) firstGap(g gap) gap {
	s := subtree{head: g.head, next: g.next, tail: g.first}
	return b.without(s, b.firstLeaf(s))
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
func (c *counter) threeGenerations(first int32, bothLeaves bool) uint64 {
	after, width := c.after[:c.end], c.width[1:c.end+1]
	beyond := int(c.width[c.end]) - 1
	total := 0
	for v := uint(first); v < uint(len(after)); v = uint(after[v]) {
		if total++; bothLeaves {
			total += int(width[v]) - beyond - 1
		}
		for w := v + 1; w < uint(len(after)); w = uint(after[w]) {
			total += int(width[w]) - beyond
		}
	}
	return uint64(total)
}
