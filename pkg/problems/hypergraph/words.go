package hypergraph

import (
	"math/bits"
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A kernel walks the walker's tree inside a window, where a few word operations
// give all the children of a node.
type kernel struct {
	*Problem
	*window
	listing  bool
	matching wordMatching
	parts    [maxWordParts]word
	every    word // vertex of the window
	tally    tally
	line     listing
	keys     []uint32 // scratch
	out      *rs.Collector
}

// Sweep takes any subtree that fits a window, unless the children are to be taken
// in the opposite order.
func (w *walker) Sweep(out *rs.Collector) bool {
	if len(w.steps) == 0 || w.goal.largeFirst {
		return false
	}
	if w.kernel == nil {
		w.kernel = &kernel{Problem: w.Problem, window: newWindow(len(w.incident), w.input.NumEdges()), listing: w.goal.listing}
	}
	k := w.kernel
	if !k.open(w) {
		return false
	}
	k.out = out
	last, size := w.last(), w.size()
	g, gains := k.loadGrowth(w), below(k.vertex(last.vertex))
	hosts, available := k.loadMatching(w)
	defer k.flush(&k.tally, size, out)
	if last.kind != addSingle {
		return k.visit(g, hosts, gains, available, size)
	}
	if out.Due() {
		return false
	}
	k.found(size)
	return k.addSingles(k.every&^g.unreached, gains, available, size)
}

// A growth is how a solution without one-vertex parts may gain vertices.
type growth struct {
	unreached word
	waiting   word // without the anchor
	anchor    int
	leads     word // those below the last lead
}

func (g growth) reaching(v int) growth {
	g.unreached &^= bit(v)
	g.waiting |= bit(v)
	return g
}

func (k *kernel) loadGrowth(w *walker) growth {
	last, part := w.last(), -1
	k.every = firstBits(len(k.vertices))
	g := growth{unreached: k.every, anchor: k.vertex(last.anchor), leads: below(k.vertex(last.lead))}
	for _, s := range w.steps {
		v := bit(k.vertex(s.vertex))
		if g.unreached &^= v; w.turnEnded[s.vertex] == waiting && s.vertex != last.anchor {
			g.waiting |= v
		}
		switch s.kind {
		case beginPart:
			part++
			k.parts[part] = v | bit(k.vertex(s.anchor))
		case addSingle:
			part++
			k.parts[part] = v
		case widenPart:
			k.parts[part] |= v
		}
	}
	return g
}

func (k *kernel) loadMatching(w *walker) (lastHosts, available word) {
	available = firstBits(len(k.edges))
	k.matching.vacant = available
	for part, p := range w.matching.parts {
		if growing := part == w.size()-1 && w.last().kind != addSingle; growing || !k.alwaysFits(p.hosts) {
			lastHosts = k.edgesOf(p.hosts) & available
			available = k.matching.place(part, lastHosts, available)
		}
	}
	return lastHosts, available
}

// visit collects a solution and its descendants. Its last part has the given hosts,
// which were all available before it, and may gain the vertices in gains.
func (k *kernel) visit(g growth, hosts, gains, available word, size int) bool {
	if k.out.Due() {
		return false
	}
	if size > 0 {
		k.found(size)
	}
	reached, usable := k.every&^g.unreached, k.cover(available)
	if size < k.minSize && size+bits.OnesCount64(reached&usable)+2*bits.OnesCount64(g.unreached&usable) < k.minSize {
		return true
	}
	if gains &= g.unreached & k.cover(hosts); gains != 0 && !k.widen(g, hosts, gains, available, size) {
		return false
	}
	if size == k.maxSize {
		return true
	}
	if !k.addSingles(reached, usable, available, size) {
		return false
	}
	if g.unreached&usable == 0 {
		return true
	}
	for rest := g.waiting & usable; rest != 0; rest &= rest - 1 {
		anchor := least(rest)
		passed := growth{unreached: g.unreached, waiting: g.waiting & below(anchor), anchor: anchor, leads: g.unreached}
		if !k.beginParts(passed, available, size, bits.OnesCount64(reached&below(anchor))) {
			return false
		}
	}
	return k.beginParts(g, available, size, bits.OnesCount64(reached))
}

func (k *kernel) stop(slot int, item int32) bool {
	k.out.Unwind(k.moveOf(choice{slot: int32(slot), item: item}))
	return false
}

func (k *kernel) widen(g growth, hosts, gains, available word, size int) bool {
	part := (size - 1) & partMask
	for vertices := k.parts[part]; gains != 0; gains &= gains - 1 {
		v := least(gains)
		narrowed, left := hosts&k.edgesAt(v), available
		if narrowed != hosts && size < k.maxSize {
			k.matching.release(part)
			left = k.matching.place(part, narrowed, available)
		}
		k.parts[part] = vertices | bit(v)
		if !k.visit(g.reaching(v), narrowed, below(v), left, size) {
			return k.stop(widenSlot, k.vertices[v])
		}
		k.parts[part] = vertices
		if size < k.maxSize {
			k.matching.relax(part, hosts)
		}
	}
	return true
}

// beginParts takes the anchor's index among the anchor slots. Nothing follows a
// part that reaches the greatest size, so that one is never matched.
func (k *kernel) beginParts(g growth, available word, size, index int) bool {
	edges, matched := k.edgesAt(g.anchor)&available, size+1 < k.maxSize
	for leads := g.leads & g.unreached & k.cover(edges); leads != 0; leads &= leads - 1 {
		v := least(leads)
		child, hosts, left := g.reaching(v), edges&k.edgesAt(v), word(0)
		child.leads, k.parts[size&partMask] = below(v), bit(g.anchor)|bit(v)
		if matched {
			left = k.matching.place(size, hosts, available)
		}
		if !k.visit(child, hosts, below(v), left, size+1) {
			return k.stop(firstAnchorSlot+index, k.vertices[v])
		}
		if matched {
			k.matching.release(size)
		}
	}
	return true
}

// addSingles collects the descendants that add one-vertex parts, of those allowed.
func (k *kernel) addSingles(reached, allowed, available word, size int) bool {
	singles := reached & allowed & k.cover(available)
	if size == k.maxSize || size+bits.OnesCount64(singles) < k.minSize {
		return true
	}
	childless := singles & -singles
	if size+1 == k.maxSize {
		childless = singles
	}
	if k.listing {
		k.emitEach(childless, size)
	} else {
		k.tally.add(size+1, bits.OnesCount64(childless))
	}
	for rest := singles &^ childless; rest != 0; rest &= rest - 1 {
		v := least(rest)
		if k.out.Due() {
			return k.stopAtSingle(reached, v)
		}
		k.parts[size&partMask] = bit(v)
		k.found(size + 1)
		left := k.matching.place(size, k.edgesAt(v)&available, available)
		if !k.addSingles(reached, singles&below(v), left, size+1) {
			return k.stopAtSingle(reached, v)
		}
		k.matching.release(size)
	}
	return true
}

func (k *kernel) stopAtSingle(reached word, v int) bool {
	return k.stop(singleSlot, int32(bits.OnesCount64(reached&below(v))))
}

func (k *kernel) found(size int) {
	if k.listing {
		k.emit(size)
	} else {
		k.tally.add(size, 1)
	}
}

func (k *kernel) emitEach(singles word, size int) {
	for ; singles != 0; singles &= singles - 1 {
		k.parts[size] = singles & -singles
		k.emit(size + 1)
	}
}

// emit orders the parts by their two least vertices, which no two of them share.
func (k *kernel) emit(size int) {
	if size < k.minSize {
		return
	}
	keys, members, ends := k.keys[:0], k.line.members[:0], k.line.ends[:0]
	for i, part := range k.parts[:size] {
		keys = append(keys, uint32(least(part)<<16|least(part&(part-1))<<8|i))
	}
	slices.Sort(keys)
	for _, key := range keys {
		for part := k.parts[key&partMask]; part != 0; part &= part - 1 {
			members = append(members, k.vertices[least(part)])
		}
		ends = append(ends, int32(len(members)))
	}
	k.keys, k.line = keys, listing{members: members, ends: ends}
	k.out.EmitParts(members, ends)
}
