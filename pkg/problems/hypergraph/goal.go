package hypergraph

import rs "github.com/coppice/coppice/pkg/reversesearch"

// A goal is how the job's goal shapes a walk.
//
// Children with small subtrees come first, which keeps tasks shallow and the first
// lines of a listing short. But a listing with a least size would then print
// nothing for ages, so it takes the children in the opposite order.
type goal struct {
	listing    bool
	largeFirst bool
}

func (p *Problem) goalOf(setup rs.Setup) goal {
	listing := setup.Goal == rs.List
	return goal{listing: listing, largeFirst: listing && p.minSize > 1}
}

// ordered converts between a move and its place among n in the usual order.
func (g goal) ordered(m, n rs.Move) rs.Move {
	if g.largeFirst {
		return n - 1 - m
	}
	return m
}

func (g goal) direction() int32 {
	if g.largeFirst {
		return -1
	}
	return 1
}

// within returns where a scan from i first meets the numbers below limit.
func (g goal) within(i, limit int32) int32 {
	if g.largeFirst {
		return min(i, limit-1)
	}
	return i
}

// collect takes a solution that is not too large.
func (p *Problem) collect(out *rs.Collector, g goal, size int, l *listing) {
	switch {
	case size < p.minSize:
	case g.listing:
		out.EmitParts(l.members, l.ends)
	default:
		out.Count(size, 1)
	}
}

// A tally counts by size inside a word kernel.
type tally [maxWordParts]uint64

func (t *tally) add(size, n int) { t[size&partMask] += uint64(n) }

// flush empties a tally that holds no size below from.
func (p *Problem) flush(t *tally, from int, out *rs.Collector) {
	for size := from; size <= min(p.maxSize, partMask); size++ {
		if t[size] != 0 && size >= p.minSize {
			out.Count(size, t[size])
		}
		t[size] = 0
	}
}
