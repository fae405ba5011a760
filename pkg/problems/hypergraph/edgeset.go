package hypergraph

import (
	"iter"
	"math/bits"
	"sort"

	"github.com/coppice/coppice/pkg/graph"
)

const none int32 = -1

// An edgeSet is the non-zero words of a bitset of hyperedges, in order. It is no
// longer than a list of them, and where they are dense it is 64 times shorter.
type edgeSet []block

type block struct {
	index int32
	bits  uint64
}

func blockOf(edge int32) block { return block{index: edge >> 6, bits: 1 << (edge & 63)} }

func (b block) first() int32 { return b.index<<6 | int32(bits.TrailingZeros64(b.bits)) }

func (s edgeSet) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, b := range s {
			for ; b.bits != 0; b.bits &= b.bits - 1 {
				if !yield(b.first()) {
					return
				}
			}
		}
	}
}

func (s edgeSet) size() (n int) {
	for _, b := range s {
		n += bits.OnesCount64(b.bits)
	}
	return n
}

// Where one set is this many times longer, searching it beats scanning it.
const lopsided = 16

// appendCommon appends the intersection of a and b.
func (s edgeSet) appendCommon(a, b edgeSet) edgeSet {
	if len(a) > len(b) {
		a, b = b, a
	}
	search := len(b) > lopsided*len(a)
	for _, x := range a {
		if search {
			b = b[sort.Search(len(b), func(i int) bool { return b[i].index >= x.index }):]
		}
		for len(b) > 0 && b[0].index < x.index {
			b = b[1:]
		}
		if len(b) == 0 {
			break
		}
		if common := x.bits & b[0].bits; b[0].index == x.index && common != 0 {
			s = append(s, block{index: x.index, bits: common})
		}
	}
	return s
}

// incidence returns the hyperedges of each vertex.
func incidence(h *graph.Hypergraph) []edgeSet {
	sets := make([]edgeSet, h.NumVertices())
	for e, members := range h.Edges() {
		b := blockOf(int32(e))
		for _, v := range members {
			if last := len(sets[v]) - 1; last >= 0 && sets[v][last].index == b.index {
				sets[v][last].bits |= b.bits
			} else {
				sets[v] = append(sets[v], b)
			}
		}
	}
	return sets
}
