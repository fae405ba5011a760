package degenerate

import (
	"math/bits"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// edgeBits sweeps an [edgeTree] depth first, on bitsets of any width. A step changes
// two degrees, so one state serves all depths.
type edgeBits struct {
	_ [64]byte // as in unshared

	harvest
	bitRows
	tree      *edgeTree
	k         int
	degrees   []int32
	classes   []uint64 // for each degree up to k+1, the vertices that have exactly it
	uncovered int      // how many are in class 0, which omits those without edges

	_ [64]byte
}

func (p *Problem) newEdgeBits(goal rs.Goal, t *edgeTree) *edgeBits {
	rows := p.bitRows()
	return &edgeBits{
		harvest: p.newHarvest(goal), bitRows: rows, tree: t, k: p.k,
		degrees: unshared[int32](p.graph.NumVertices()), classes: unshared[uint64]((p.k + 2) * rows.words),
	}
}

func (s *edgeBits) class(degree int) []uint64 { return s.classes[degree*s.words:][:s.words] }

func (s *edgeBits) sweep(out *rs.Collector, size int, members []int32) bool {
	s.begin(out, members)
	defer s.end(size)
	clear(s.classes)
	for v := range int32(len(s.degrees)) {
		if s.degrees[v] = 0; s.tree.covers(v) {
			s.degrees[v] = s.tree.covered.at(v)
		}
		if s.tree.graph.Degree(v) > 0 {
			s.class(min(int(s.degrees[v]), s.k+1))[v/64] |= 1 << (v % 64)
		}
	}
	s.uncovered = countBits(s.class(0))
	return s.descend(*s.tree.node(), size+1)
}

// shift moves v between the given degree and the next.
func (s *edgeBits) shift(v int, degree int32) {
	if int(degree) <= s.k {
		at, bit := int(degree)*s.words+v>>6, uint64(1)<<(v&63)
		s.classes[at] ^= bit
		s.classes[at+s.words] ^= bit
	}
}

// descend collects a node's children, which are of the given size, and all below.
func (s *edgeBits) descend(node edgeNode, size int) bool {
	pivot, pending := int(node.pivot.vertex()), node.low < node.high
	for word, rest := range s.class(0) {
		for ; rest != 0; rest &= rest - 1 {
			u := 64*word + bits.TrailingZeros64(rest)
			if u >= int(node.secondLeaf) {
				return !pending || s.extend(pivot, int(node.low), int(node.high), size)
			}
			if pending && pivot < u {
				if pending = false; !s.extend(pivot, int(node.low), int(node.high), size) {
					return false
				}
			}
			low, high := 0, len(s.degrees)
			if u > int(node.firstLeaf) {
				if low, high = pivot, pivot+1; s.cells[pivot*s.words+word].adjacent&rest&-rest == 0 {
					continue
				}
			}
			if !s.extend(u, low, high, size) {
				return false
			}
		}
	}
	return !pending || s.extend(pivot, int(node.low), int(node.high), size)
}

// extend collects the children whose pivot is u and whose target is in [low, high),
// and all below them.
func (s *edgeBits) extend(u, low, high, size int) bool {
	degree, fresh := s.degrees[u], uint64(0)
	if degree == 0 {
		fresh = ^fresh
		s.uncovered--
	}
	s.shift(u, degree)
	s.degrees[u]++
	childless := size == s.maxSize || s.uncovered == 0 && int(degree)+1 == s.k
	for word := low >> 6; 64*word < high; word++ {
		cell := s.cells[u*s.words+word]
		targets := cell.adjacent & (^s.classes[word] | cell.later&fresh) & (^uint64(0) << max(low-64*word, 0)) &^ (^uint64(0) << (high - 64*word))
		if childless && s.counts != nil {
			s.counts[size] += uint64(bits.OnesCount64(targets))
			continue
		}
		if targets != 0 && !s.join(u, word, targets, size) {
			return false
		}
	}
	s.degrees[u]--
	s.shift(u, degree)
	s.uncovered += int(fresh & 1)
	return true
}

// join collects the children that one word of targets gives, and all below them.
func (s *edgeBits) join(u, word int, targets uint64, size int) bool {
	if s.out.Due() {
		s.out.Unwind(s.tree.from(int32(u), int32(64*word+bits.TrailingZeros64(targets))))
		return false
	}
	for ; targets != 0; targets &= targets - 1 {
		v, edge := 64*word+bits.TrailingZeros64(targets), 0
		if s.counts != nil {
			s.counts[size]++
		} else {
			edge = s.edge(u, v)
			s.toggle(edge)
			s.emit(size)
		}
		degree, covered := s.degrees[v], 0
		if degree == 0 {
			covered = 1
		}
		s.shift(v, degree)
		s.degrees[v], s.uncovered = degree+1, s.uncovered-covered
		if node := s.node(u, v); size < s.maxSize && s.promising(node, size) && !s.descend(node, size+1) {
			s.out.Unwind(s.tree.from(int32(u), int32(v)))
			return false
		}
		s.degrees[v], s.uncovered = degree, s.uncovered+covered
		s.shift(v, degree)
		if s.counts == nil {
			s.toggle(edge)
		}
	}
	return true
}

// node is as in [edgeTree.down].
func (s *edgeBits) node(pivot, target int) edgeNode {
	degree := int(s.degrees[pivot])
	node := edgeNode{pivot: rankOf(int32(degree), int32(pivot)), firstLeaf: none, secondLeaf: none}
	if degree == s.k && degree > 1 {
		return node
	}
	rivals, rival, leaf := 0, 0, int(none)
	same, higher := s.class(degree), s.class(degree+1)
	for word := s.words - 1; word >= 0; word-- {
		later := s.cells[pivot*s.words+word].later
		peers := same[word] & later
		if peers != 0 {
			leaf = 64*word + bits.TrailingZeros64(peers)
		}
		if all := peers | higher[word]&^later; all != 0 {
			rivals, rival = rivals+bits.OnesCount64(all), 64*word+bits.TrailingZeros64(all)
		}
	}
	if degree == 1 {
		node.firstLeaf, node.secondLeaf = int32(pivot), int32(leaf)
	}
	if degree < s.k && rivals == 0 {
		node.high = int32(target)
	} else if degree < s.k && rivals == 1 && rival < target {
		node.low, node.high = int32(rival), int32(rival+1)
	}
	return node
}

// promising reports whether a node may have children, and descendants of the least
// size. See [edgeTree.room].
func (s *edgeBits) promising(node edgeNode, size int) bool {
	if size >= s.minSize {
		return s.uncovered > 0 || node.low < node.high
	}
	return size+s.room(node) >= s.minSize
}

func (s *edgeBits) room(node edgeNode) int {
	var ends, coveredEnds, allowance int
	for word, rest := range s.class(0) {
		for ; rest != 0; rest &= rest - 1 {
			v := 64*word + bits.TrailingZeros64(rest)
			degree := s.tree.graph.Degree(int32(v))
			ends, allowance = ends+degree, allowance+min(s.k, degree)
			for other, cell := range s.of(v) {
				coveredEnds += bits.OnesCount64(cell.adjacent &^ s.classes[other])
			}
		}
	}
	return min((ends+coveredEnds)/2, allowance) + s.tree.pivotRoom(&node)
}

// edge returns the number of the edge between u and v.
func (s *edgeBits) edge(u, v int) int {
	row := s.of(u)
	arc := s.tree.first[u] + bits.OnesCount64(row[v>>6].adjacent&(1<<(v&63)-1))
	for _, cell := range row[:v>>6] {
		arc += bits.OnesCount64(cell.adjacent)
	}
	return int(s.tree.edge[arc])
}
