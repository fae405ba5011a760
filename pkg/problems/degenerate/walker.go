package degenerate

import (
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A tree is a position in one of the two family trees, kept in linear space.
type tree interface {
	// next returns the least move, no less than from, that leads to a child.
	next(from rs.Move) (rs.Move, bool)
	down(rs.Move)
	up(rs.Move)
	// member returns the vertex or edge that a move adds.
	member(rs.Move) int32
	// children counts the children, where it can without naming each.
	children() uint64
	// room is at least the number of members that any descendant adds.
	room() int
}

// A sweeper is a faster way through a tree's subtrees.
type sweeper interface {
	// sweep is Sweep for the descendants of the tree's node, which has children. The
	// members are given only when listing.
	sweep(out *rs.Collector, size int, members []int32) bool
}

// countChildren names a node's children one by one, and reports whether they are
// fewer than limit.
func countChildren(t tree, limit int) (n uint64, complete bool) {
	for from := rs.Move(0); n < uint64(limit); n++ {
		m, ok := t.next(from)
		if !ok {
			return n, true
		}
		from = m + 1
	}
	return n, false
}

// A walker adds the size bounds and the engine's contract to a tree.
//
// When counting, a node one short of the greatest size owns its children.
type walker struct {
	_ padding

	tree             tree
	sweeper          sweeper // nil where the tree itself is fastest
	listing          bool
	minSize, maxSize int
	deepest          int // the size of the last nodes that the walker stands at
	path             []rs.Move
	members          []int32 // in increasing order; kept only for listing

	_ padding
}

func (p *Problem) newWalker(goal rs.Goal, t tree) *walker {
	w := &walker{
		tree: t, listing: goal == rs.List,
		minSize: p.minSize, maxSize: p.maxSize, deepest: p.maxSize,
		path: unshared[rs.Move](64)[:0], members: unshared[int32](64)[:0],
	}
	if !w.listing {
		w.deepest--
	}
	return w
}

func (w *walker) Next(from rs.Move) (rs.Move, bool) {
	if len(w.path) >= w.deepest {
		return 0, false
	}
	return w.tree.next(from)
}

func (w *walker) Down(m rs.Move) {
	w.tree.down(m)
	w.path = append(w.path, m)
	if w.listing {
		member := w.tree.member(m)
		at, _ := slices.BinarySearch(w.members, member)
		w.members = slices.Insert(w.members, at, member)
	}
}

func (w *walker) Up(m rs.Move) {
	w.tree.up(m)
	w.path = w.path[:len(w.path)-1]
	if w.listing {
		at, _ := slices.BinarySearch(w.members, w.tree.member(m))
		w.members = slices.Delete(w.members, at, at+1)
	}
}

func (w *walker) Visit(out *rs.Collector) {
	size := len(w.path)
	if size >= w.minSize && w.listing {
		out.Emit(w.members)
	} else if size >= w.minSize {
		out.Count(size, 1)
	}
	if !w.listing && size+1 == w.maxSize && size+1 >= w.minSize {
		out.Count(size+1, w.tree.children())
	}
}

func (w *walker) Sweep(out *rs.Collector) bool {
	if w.hopeless() {
		return true
	}
	first, ok := w.Next(0)
	if ok && out.Due() {
		return false
	}
	w.Visit(out)
	switch {
	case !ok:
		return true
	case w.sweeper != nil:
		return w.sweeper.sweep(out, len(w.path), w.members)
	}
	return w.sweepFrom(first, out)
}

// hopeless reports whether the whole subtree is below the least size.
func (w *walker) hopeless() bool {
	short := w.minSize - len(w.path)
	return short > 0 && (w.minSize > w.maxSize || w.tree.room() < short)
}

// sweepFrom collects the descendants of the current node, given its first child.
func (w *walker) sweepFrom(m rs.Move, out *rs.Collector) bool {
	for top, ok := len(w.path), true; ok || len(w.path) > top; {
		if !ok {
			m, ok = w.tree.next(w.climb() + 1)
			continue
		}
		if out.Due() {
			for out.Unwind(m); len(w.path) > top; {
				out.Unwind(w.climb())
			}
			return false
		}
		w.Down(m)
		if ok = !w.hopeless(); ok {
			w.Visit(out)
			m, ok = w.Next(0)
		}
	}
	return true
}

// climb steps up, and returns the move that it undid.
func (w *walker) climb() rs.Move {
	m := w.path[len(w.path)-1]
	w.Up(m)
	return m
}
