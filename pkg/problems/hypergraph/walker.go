package hypergraph

import (
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// walker takes or skips each part in turn, hanging parts from vertices in the
// order in which they were reached. A move is (slot, vertex): slot 0 widens the
// last part, and slot 1+i starts a part at the ith vertex reached.
type walker struct {
	*Problem
	reached []int32
	parts   [][]int32 // each begins with the vertex that it hangs from
}

func (w *walker) Next(from rs.Move) (rs.Move, bool) {
	n := rs.Move(w.input.NumVertices())
	for m := from; m < n*rs.Move(len(w.reached)+1); m++ {
		if w.allowed(int(m/n), int32(m%n)) {
			w.Down(m)
			ok := len(w.parts) <= w.maxSize && w.matched()
			w.Up(m)
			if ok {
				return m, true
			}
		}
	}
	return 0, false
}

func (w *walker) allowed(slot int, v int32) bool {
	if len(w.reached) == 0 {
		return true
	}
	fresh := v > w.reached[0] && !slices.Contains(w.reached, v)
	if len(w.parts) == 0 {
		return slot == 1 && (fresh || v == w.reached[0])
	}
	last := w.parts[len(w.parts)-1]
	if slot == 0 {
		return fresh && len(last) > 1 && v > last[len(last)-1]
	}
	if at := slices.Index(w.reached, last[0]); slot-1 != at {
		return slot-1 > at && (fresh || v == w.reached[slot-1])
	}
	return fresh && (len(last) == 1 || v > last[1])
}

func (w *walker) matched() bool {
	owner := map[int]int{}
	var augment func(part int, seen map[int]bool) bool
	augment = func(part int, seen map[int]bool) bool {
		for e, edge := range w.input.Edges() {
			if seen[e] || slices.ContainsFunc(w.parts[part], func(v int32) bool { return !slices.Contains(edge, v) }) {
				continue
			}
			seen[e] = true
			if other, taken := owner[e]; !taken || augment(other, seen) {
				owner[e] = part
				return true
			}
		}
		return false
	}
	for part := range w.parts {
		if !augment(part, map[int]bool{}) {
			return false
		}
	}
	return true
}

func (w *walker) Down(m rs.Move) {
	n := rs.Move(w.input.NumVertices())
	slot, v := m/n, int32(m%n)
	if slot > 0 {
		if w.parts = append(w.parts, []int32{w.reached[slot-1]}); v == w.reached[slot-1] {
			return
		}
	}
	if last := len(w.parts) - 1; last >= 0 {
		w.parts[last] = append(w.parts[last], v)
	}
	w.reached = append(w.reached, v)
}

func (w *walker) Up(rs.Move) {
	last := len(w.parts) - 1
	if last < 0 || len(w.parts[last]) > 1 {
		w.reached = w.reached[:len(w.reached)-1]
	}
	if last >= 0 && len(w.parts[last]) > 2 {
		w.parts[last] = w.parts[last][:len(w.parts[last])-1]
	} else if last >= 0 {
		w.parts = w.parts[:last]
	}
}

func (w *walker) Visit(out *rs.Collector) {
	if len(w.parts) < w.minSize || len(w.parts) == 0 && len(w.reached) > 0 {
		return
	}
	var parts [][]int32
	for _, part := range w.parts {
		part = slices.Sorted(slices.Values(part))
		if _, whole := slices.BinarySearchFunc(w.input.Edges(), part, slices.Compare); w.wholeEdges && !whole {
			return
		}
		parts = append(parts, part)
	}
	slices.SortFunc(parts, slices.Compare)
	var members, ends []int32
	for _, part := range parts {
		members = append(members, part...)
		ends = append(ends, int32(len(members)))
	}
	out.EmitParts(members, ends)
}
