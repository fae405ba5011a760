package shortcut

import (
	"cmp"
	"slices"

	"github.com/coppice/coppice/pkg/problems/degenerate/internal/shortcut/limit"
	"github.com/coppice/coppice/pkg/problems/degenerate/internal/shortcut/poly"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// The moves of every node but a leaf.
const (
	take rs.Move = iota
	leave
)

// A node stands for the solutions that agree with some decisions. Each has the
// members that were taken, any of the free ones, and a solution of every part.
type node struct {
	move        rs.Move // that led here
	barren      bool    // the members that were taken are no solution
	taken, free int
	parts       []*part // by increasing cost
}

func (n *node) sort() {
	slices.SortStableFunc(n.parts, func(a, b *part) int { return cmp.Compare(a.cost, b.cost) })
}

// lead returns the part whose pivot the node decides.
func (n *node) lead() *part { return n.parts[len(n.parts)-1] }

func (n *node) cost() (sum limit.Cost) {
	for _, p := range n.parts {
		sum = sum.Plus(p.cost)
	}
	return sum
}

// child decides the pivot, among solutions of at most maxSize members.
func (n *node) child(move rs.Move, maxSize int) *node {
	child := n.lead().decide(move, maxSize-n.taken)
	if child.barren {
		return child
	}
	child.taken += n.taken
	child.free += n.free
	if child.taken == maxSize {
		child.parts = nil
		return child
	}
	child.parts = append(child.parts, n.parts[:len(n.parts)-1]...)
	child.sort()
	return child
}

// A walker stands at path[depth]. It keeps the nodes beyond, since the engine often
// climbs and comes straight back, and a node may take some planning.
type walker struct {
	*Tree
	tallies []tally
	path    []*node
	depth   int
	counter *counter
	pacer   pacer
}

func (w *walker) Next(from rs.Move) (rs.Move, bool) {
	return from, from <= leave && len(w.path[w.depth].parts) > 0
}

func (w *walker) Down(move rs.Move) {
	if w.depth++; w.depth == len(w.path) || w.path[w.depth].move != move {
		w.path = append(w.path[:w.depth], w.path[w.depth-1].child(move, w.instance.MaxSize))
	}
}

func (w *walker) Up(rs.Move) { w.depth-- }

func (w *walker) Visit(out *rs.Collector) {
	if len(w.path[w.depth].parts) == 0 {
		w.collect(out, limit.NewMeter(func() bool { return false }))
	}
}

// Sweep collects all of the subtree or none of it. What it finished before giving
// up stays in the caches.
func (w *walker) Sweep(out *rs.Collector) bool {
	return w.collect(out, limit.NewMeter(func() bool { return out.Cancelled() || w.pacer.overdue(out) }))
}

func (w *walker) collect(out *rs.Collector, meter *limit.Meter) bool {
	n := w.path[w.depth]
	if len(n.parts) > 0 && w.pacer.declines(n.lead()) {
		return false
	}
	w.counter.meter = meter
	counts := make([]poly.Poly, len(w.tallies))
	for i, t := range w.tallies {
		var err error
		if counts[i], err = w.counter.node(n, t.ring, w.timed); err != nil {
			return false
		}
	}
	if len(counts) == 2 {
		total := counts[0].Sum()
		out.CountBig(0, total.Sub(total, counts[1].Sum()))
		return true
	}
	for size := w.tallies[0].least; size < len(counts[0]); size++ {
		out.CountBig(size, counts[0][size])
	}
	return true
}

// timed counts a part of the current node, under the pacer's eye.
func (w *walker) timed(p *part, ring poly.Ring) (poly.Poly, error) {
	if known := w.counter.recall(p, ring); known != nil {
		return known, nil
	}
	w.pacer.begin(p, p == w.path[w.depth].lead())
	counts, err := w.counter.whole(p, ring)
	if err == limit.ErrFull { //nolint:errorlint // never wrapped
		w.pacer.hurry()
		counts, err = w.counter.inParts(p, ring)
	}
	w.pacer.end(p, err == nil)
	return counts, err
}
