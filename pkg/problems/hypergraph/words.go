package hypergraph

import (
	"math/bits"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// wordTables describe a hypergraph of at most 64 vertices and 64 hyperedges.
type wordTables struct {
	incident [64]word
	covered  [][256]word // for each byte of a set of hyperedges, their vertices
}

func newWordTables(edges [][]int32) *wordTables {
	t := &wordTables{covered: make([][256]word, (len(edges)+7)/8)}
	for e, members := range edges {
		var vertices word
		for _, v := range members {
			t.incident[v] |= bit(e)
			vertices |= bit(int(v))
		}
		table, own := &t.covered[e/8], 1<<(e%8)
		for others := range own {
			table[own|others] = table[others] | vertices
		}
	}
	return t
}

// cover returns the vertices of the hyperedges.
func (t *wordTables) cover(edges word) (vertices word) {
	for i := range t.covered {
		vertices |= t.covered[i][uint8(edges)]
		edges >>= 8
	}
	return vertices
}

// A wordWalker counts the walker's tree on a small hypergraph, where a few word
// operations give all the children of a node.
type wordWalker struct {
	*walker
	wordTables
	words wordMatching
	span  word // the greatest vertex and those below it
	tally tally
	out   *rs.Collector
}

// A growth is how the vertices of a solution without one-vertex parts may grow.
type growth struct {
	unreached word
	waiting   word // without the anchor
	anchor    int
	leads     word // those below the last lead
}

func (w *wordWalker) Sweep(out *rs.Collector) bool {
	if len(w.steps) == 0 {
		return false
	}
	w.out = out
	defer w.flush(&w.tally, out)
	last, size := w.last(), w.size()
	g, hosts, available := w.load()
	if last.kind == addSingle {
		if out.Due() {
			return false
		}
		w.tally.add(size, 1)
		return w.addSingles(w.span&^g.unreached, below(int(last.vertex)), available, size)
	}
	return w.visit(g, hosts, below(int(last.vertex)), available, size)
}

// load translates the walker's state into words.
func (w *wordWalker) load() (g growth, hosts, available word) {
	last := w.last()
	w.span = bit(int(w.steps[0].vertex))<<1 - 1
	g = growth{unreached: w.span, anchor: int(last.anchor), leads: below(int(last.lead))}
	for _, v := range w.reached {
		g.unreached &^= bit(int(v))
		if w.turnEnded[v] == waiting && v != last.anchor {
			g.waiting |= bit(int(v))
		}
	}
	every := bit(w.input.NumEdges()-1)<<1 - 1
	w.words.vacant, available = every, every
	for part, p := range w.matching.parts {
		hosts = p.hosts[0].bits & available
		available = w.words.place(part, hosts, available)
	}
	return g, hosts, available
}

// visit counts a solution and its descendants. Its last part has the given hosts,
// which were all available before it, and may gain the vertices in gains.
func (w *wordWalker) visit(g growth, hosts, gains, available word, size int) bool {
	if w.out.Due() {
		return false
	}
	if size > 0 {
		w.tally.add(size, 1)
	}
	reached, usable := w.span&^g.unreached, w.cover(available)
	if size < w.minSize && size+bits.OnesCount64(reached&usable)+2*bits.OnesCount64(g.unreached&usable) < w.minSize {
		return true
	}
	if gains &= g.unreached & w.cover(hosts); gains != 0 && !w.widen(g, hosts, gains, available, size) {
		return false
	}
	if size == w.maxSize {
		return true
	}
	if !w.addSingles(reached, usable, available, size) {
		return false
	}
	if g.unreached&usable == 0 {
		return true
	}
	for rest := g.waiting & usable; rest != 0; rest &= rest - 1 {
		anchor := least(rest)
		passed := growth{unreached: g.unreached, waiting: g.waiting & below(anchor), anchor: anchor, leads: g.unreached}
		if !w.beginParts(passed, available, size, bits.OnesCount64(reached&below(anchor))) {
			return false
		}
	}
	return w.beginParts(g, available, size, bits.OnesCount64(reached))
}

func (w *wordWalker) stop(slot, item int) bool {
	w.out.Unwind(w.moveOf(choice{slot: int32(slot), item: int32(item)}))
	return false
}

func (g growth) reaching(v int) growth {
	g.unreached &^= bit(v)
	g.waiting |= bit(v)
	return g
}

func (w *wordWalker) widen(g growth, hosts, gains, available word, size int) bool {
	part := size - 1
	for ; gains != 0; gains &= gains - 1 {
		v := least(gains)
		narrowed, left := hosts&w.wordTables.incident[v], available
		if narrowed != hosts {
			w.words.release(part)
			left = w.words.place(part, narrowed, available)
		}
		if !w.visit(g.reaching(v), narrowed, below(v), left, size) {
			return w.stop(widenSlot, v)
		}
		w.words.hosts[w.words.host[part&63]&63] = hosts
	}
	return true
}

// beginParts takes the anchor's index among the anchor slots.
func (w *wordWalker) beginParts(g growth, available word, size, index int) bool {
	edges := w.wordTables.incident[g.anchor&63] & available
	for leads := g.leads & g.unreached & w.cover(edges); leads != 0; leads &= leads - 1 {
		v := least(leads)
		child, hosts := g.reaching(v), edges&w.wordTables.incident[v]
		child.leads = below(v)
		if !w.visit(child, hosts, below(v), w.words.place(size, hosts, available), size+1) {
			return w.stop(firstAnchorSlot+index, v)
		}
		w.words.release(size)
	}
	return true
}

// addSingles counts the descendants that add one-vertex parts, from those allowed.
func (w *wordWalker) addSingles(reached, allowed, available word, size int) bool {
	singles := reached & allowed & w.cover(available)
	if size == w.maxSize || size+bits.OnesCount64(singles) < w.minSize {
		return true
	}
	if singles&(singles-1) == 0 || size+1 == w.maxSize {
		w.tally.add(size+1, bits.OnesCount64(singles))
		return true
	}
	w.tally.add(size+1, 1) // the least has no children
	for rest := singles & (singles - 1); rest != 0; rest &= rest - 1 {
		v := least(rest)
		if w.out.Due() {
			return w.stop(singleSlot, bits.OnesCount64(reached&below(v)))
		}
		w.tally.add(size+1, 1)
		left := w.words.place(size, w.wordTables.incident[v]&available, available)
		if !w.addSingles(reached, singles&below(v), left, size+1) {
			return w.stop(singleSlot, bits.OnesCount64(reached&below(v)))
		}
		w.words.release(size)
	}
	return true
}
