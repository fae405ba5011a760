package degenerate

import (
	"math/bits"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// inducedBits sweeps an [inducedTree] depth first, on bitsets of any width.
//
// A child's own children follow from four of its parent's planes, so the rest are
// written only for the nodes that are not leaves.
type inducedBits struct {
	_ [64]byte // as in unshared

	harvest
	bitRows
	tree   *inducedTree
	k      int
	frames []inducedFrame // by depth below the node swept
	window []uint64

	_ [64]byte
}

type inducedFrame struct {
	set, children []uint64
	// For each word in turn, the vertices of degree at least -1, 0, ..., k+1 and
	// again k+1. The ends spare the child test its special cases.
	planes []uint64
}

func (p *Problem) newInducedBits(goal rs.Goal, t *inducedTree) *inducedBits {
	rows := p.bitRows()
	return &inducedBits{harvest: p.newHarvest(goal), bitRows: rows, tree: t, k: p.k, window: unshared[uint64](rows.words)}
}

func (s *inducedBits) height() int { return s.k + 4 }

func (s *inducedBits) addFrame() {
	space := unshared[uint64](s.words * (2 + s.height()))
	f := inducedFrame{set: space[:s.words], children: space[s.words : 2*s.words], planes: space[2*s.words:]}
	for at := 0; at < len(f.planes); at += s.height() {
		f.planes[at], f.planes[at+1] = ^uint64(0), ^uint64(0)
	}
	s.frames = append(s.frames, f)
}

func (s *inducedBits) sweep(out *rs.Collector, size int, members []int32) bool {
	s.begin(out, members)
	defer s.end(size)
	if len(s.frames) == 0 {
		s.addFrame()
	}
	root := &s.frames[0]
	s.load(root)
	if s.words == 1 {
		return s.descendWord(root.set[0], root.children[0], root.planes, size, 1)
	}
	return s.descend(root, size, 1)
}

func (s *inducedBits) load(f *inducedFrame) {
	clear(f.set)
	clear(f.children)
	for v := range int32(64 * s.words) {
		word, bit, degree := int(v/64), uint64(1)<<(v%64), s.k+1
		if int(v) < s.tree.graph.NumVertices() {
			degree = int(s.tree.rank(v).degree())
			if s.tree.contains(v) {
				f.set[word] |= bit
			} else if s.tree.admits(v) {
				f.children[word] |= bit
			}
		}
		planes := f.planes[word*s.height():][:s.height()]
		for j := 2; j < len(planes); j++ {
			if planes[j] &^= bit; min(j-1, s.k+1) <= degree {
				planes[j] |= bit
			}
		}
	}
}

// descend collects the descendants of a node that has children.
func (s *inducedBits) descend(parent *inducedFrame, size, depth int) bool {
	if size++; size == s.maxSize && s.counts != nil {
		s.counts[size] += uint64(countBits(parent.children))
		return true
	}
	if depth == len(s.frames) {
		s.addFrame()
	}
	f, due := &s.frames[depth], s.out.Due()
	for word, rest := range parent.children {
		for ; rest != 0; rest &= rest - 1 {
			u := 64*word + bits.TrailingZeros64(rest)
			if due {
				s.out.Unwind(rs.Move(u))
				return false
			}
			s.arrive(u, size)
			if size < s.maxSize && s.derive(f, parent, u) && s.complete(f, parent, u, size) && !s.descend(f, size, depth+1) {
				s.out.Unwind(rs.Move(u))
				return false
			}
			s.leave(u)
		}
	}
	return true
}

// derive finds the children of the parent's child u, and reports whether there are any.
func (s *inducedBits) derive(f, parent *inducedFrame, u int) bool {
	row := s.of(u)
	set, children, window, degree := parent.set[:len(row)], f.children[:len(row)], s.window[:len(row)], 0
	for word, cell := range row {
		degree += bits.OnesCount64(cell.adjacent & set[word])
	}
	var sure, undecided uint64
	self, height := uint64(1)<<(u&63), s.height()
	for word, cell := range row {
		planes := parent.planes[word*height:][:height]
		before, within := split((*[4]uint64)(planes[degree:]), (*[2]uint64)(planes[height-3:]), cell)
		if word == u>>6 {
			before &^= self
		}
		window[word] = within
		before &^= set[word]
		within &= cell.adjacent &^ set[word]
		children[word], sure, undecided = before|within, sure|before, undecided|within
	}
	if undecided == 0 {
		return sure != 0
	}
	return s.passBlockers(children, set, row) || sure != 0
}

// passBlockers drops the children that miss a blocker, and reports whether any in
// the window are left.
func (s *inducedBits) passBlockers(children, set []uint64, pivot []bitCell) bool {
	window := s.window[:len(pivot)]
	var passed uint64
	// The window runs from the pivot to the last vertex, and on from the first.
	for _, wrapped := range [2]uint64{0, ^uint64(0)} {
		for at := range window {
			for blockers := window[at] & set[at] & (pivot[at].later ^ wrapped); blockers != 0; blockers &= blockers - 1 {
				var undecided uint64
				for word, cell := range s.of(64*at + bits.TrailingZeros64(blockers)) {
					after := window[word] & (cell.later | ^pivot[word].later&^wrapped) &^ (pivot[word].later & wrapped)
					passed |= children[word] & window[word] &^ after
					children[word] &^= after &^ cell.adjacent
					window[word], undecided = after, undecided|children[word]&after
				}
				if undecided == 0 {
					return passed != 0
				}
			}
		}
	}
	return true
}

// split returns one word of the vertices that rank no later than a new pivot, and
// of its window. It is given the parent's planes from one under the pivot's degree,
// and its planes k and k+1.
func split(planes *[4]uint64, top *[2]uint64, pivot bitCell) (before, window uint64) {
	atLeast := planes[1] | planes[0]&pivot.adjacent
	over := planes[2] | planes[1]&pivot.adjacent
	farOver := planes[3] | planes[2]&pivot.adjacent
	spent := top[1] | top[0]&pivot.adjacent
	before = ^(atLeast&pivot.later | over)
	return before, ^(before | over&pivot.later | farOver | spent)
}

// complete writes the rest of u's frame, and reports whether the subtree can reach
// the least size, as [inducedFamily.prune] does.
func (s *inducedBits) complete(f, parent *inducedFrame, u, size int) bool {
	height, room, lifters := s.height(), 0, uint64(0)
	for word, cell := range s.of(u) {
		f.set[word] = parent.set[word] | 1<<uint(u-64*word)
		live := ^f.set[word] &^ raisePlanes(f.planes[word*height:][:height], parent.planes[word*height:], cell.adjacent)
		room, lifters = room+bits.OnesCount64(live), lifters|live&cell.adjacent
	}
	if size >= s.minSize {
		return true
	}
	if lifters == 0 {
		room = countBits(f.children)
		for word, children := range f.children {
			f.planes[(word+1)*height-2] |= ^f.set[word] &^ children
		}
	}
	return size+room >= s.minSize
}

// raisePlanes adds one to the degrees of the lifted vertices, and returns plane k+1.
func raisePlanes(planes, inherited []uint64, lifted uint64) (spent uint64) {
	inherited = inherited[:len(planes)]
	for j := 2; j < len(planes)-1; j++ {
		spent = inherited[j] | inherited[j-1]&lifted
		planes[j] = spent
	}
	planes[len(planes)-1] = spent
	return spent
}

// descendWord is descend for at most 64 vertices, where sets stay in registers.
func (s *inducedBits) descendWord(set, children uint64, planes []uint64, size, depth int) bool {
	if size++; size == s.maxSize && s.counts != nil {
		s.counts[size] += uint64(bits.OnesCount64(children))
		return true
	}
	if s.out.Due() {
		s.out.Unwind(rs.Move(bits.TrailingZeros64(children)))
		return false
	}
	if depth == len(s.frames) {
		s.addFrame()
	}
	top := (*[2]uint64)(planes[len(planes)-3:])
	for ; children != 0; children &= children - 1 {
		u := bits.TrailingZeros64(children)
		s.arrive(u, size)
		pivot, larger := s.cells[u], set|children&-children
		before, window := split((*[4]uint64)(planes[bits.OnesCount64(set&pivot.adjacent):]), top, pivot)
		next := before&^larger | s.passBlockersWord(window&pivot.adjacent&^set, window&set, u)
		if next != 0 && size < s.maxSize {
			raised := s.frames[depth].planes
			live := ^larger &^ raisePlanes(raised, planes, pivot.adjacent)
			if size < s.minSize && live&pivot.adjacent == 0 {
				live = next
				raised[len(raised)-2] |= ^larger &^ next
			}
			if size+bits.OnesCount64(live) >= s.minSize && !s.descendWord(larger, next, raised, size, depth+1) {
				s.out.Unwind(rs.Move(u))
				return false
			}
		}
		s.leave(u)
	}
	return true
}

// passBlockersWord returns the candidates that miss no blocker. Rotating a word by
// the pivot puts the window in order of rank.
func (s *inducedBits) passBlockersWord(candidates, blockers uint64, pivot int) uint64 {
	candidates, blockers = bits.RotateLeft64(candidates, -pivot), bits.RotateLeft64(blockers, -pivot)
	for ; candidates&(blockers^-blockers) != 0; blockers &= blockers - 1 {
		blocker := (bits.TrailingZeros64(blockers) + pivot) & 63
		candidates &^= (blockers ^ -blockers) &^ bits.RotateLeft64(s.cells[blocker].adjacent, -pivot)
	}
	return bits.RotateLeft64(candidates, pivot)
}

func (s *inducedBits) arrive(u, size int) {
	if s.counts != nil {
		s.counts[size]++
		return
	}
	s.toggle(u)
	s.emit(size)
}

func (s *inducedBits) leave(u int) {
	if s.counts == nil {
		s.toggle(u)
	}
}
