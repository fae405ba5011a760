package degenerate

import (
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// newTreeWalker returns the walker that traverses the family tree.
func (p *Problem) newTreeWalker(rs.Setup) rs.Walker { return &plainWalker{Problem: p} }

// plainWalker finds children by applying the parent rule to each extension.
type plainWalker struct {
	*Problem
	set []int32 // in increasing order
}

func (w *plainWalker) Next(from rs.Move) (rs.Move, bool) {
	for m := from; len(w.set) < w.maxSize && m < rs.Move(w.members()); m++ {
		if slices.Contains(w.set, int32(m)) {
			continue
		}
		w.Down(m)
		dropped, degree := w.dropped()
		w.Up(m)
		if dropped == int32(m) && degree <= w.k {
			return m, true
		}
	}
	return 0, false
}

// dropped returns the member that the parent lacks, and the least degree.
func (w *plainWalker) dropped() (member int32, degree int) {
	var keys [][4]int32
	for _, m := range w.set {
		if w.options.Edges {
			u, v := w.pairs[m][0], w.pairs[m][1]
			keys = append(keys, [4]int32{w.degree(u), u, v, m}, [4]int32{w.degree(v), v, u, m})
		} else {
			keys = append(keys, [4]int32{w.degree(m), m, m, m})
		}
	}
	least := slices.MinFunc(keys, func(a, b [4]int32) int { return slices.Compare(a[:], b[:]) })
	return least[3], int(least[0])
}

func (w *plainWalker) degree(v int32) (degree int32) {
	for _, m := range w.set {
		if w.options.Edges && slices.Contains(w.pairs[m][:], v) ||
			!w.options.Edges && m != v && w.graph.HasEdge(m, v) != w.complement {
			degree++
		}
	}
	return degree
}

func (w *plainWalker) Down(m rs.Move) {
	at, _ := slices.BinarySearch(w.set, int32(m))
	w.set = slices.Insert(w.set, at, int32(m))
}

func (w *plainWalker) Up(m rs.Move) {
	at, _ := slices.BinarySearch(w.set, int32(m))
	w.set = slices.Delete(w.set, at, at+1)
}

func (w *plainWalker) Visit(out *rs.Collector) {
	if len(w.set) >= w.minSize {
		out.Emit(w.set)
	}
}
