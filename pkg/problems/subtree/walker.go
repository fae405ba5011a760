package subtree

import (
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// walker grows a subtree from its top, in breadth-first order.
type walker struct {
	*Problem
	chosen, border, marks []int32
}

func (w *walker) Next(from rs.Move) (rs.Move, bool) {
	if len(w.chosen) == 0 {
		return from, from < rs.Move(w.forest.NumVertices())
	}
	from = max(from, rs.Move(w.marks[len(w.marks)-1]))
	return from, len(w.chosen) < w.options.K && from < rs.Move(len(w.border))
}

func (w *walker) Down(m rs.Move) {
	v, mark := int32(m), int32(0)
	if len(w.chosen) > 0 {
		v, mark = w.border[m], int32(m)+1
	}
	w.chosen, w.marks = append(w.chosen, v), append(w.marks, mark)
	w.border = append(w.border, w.forest.Children(v)...)
}

func (w *walker) Up(rs.Move) {
	last := len(w.chosen) - 1
	w.border = w.border[:len(w.border)-len(w.forest.Children(w.chosen[last]))]
	w.chosen, w.marks = w.chosen[:last], w.marks[:last]
}

func (w *walker) Visit(out *rs.Collector) {
	if len(w.chosen) != w.options.K {
		return
	}
	if len(w.options.Motif) > 0 {
		var labels []string
		for _, v := range w.chosen {
			labels = append(labels, w.forest.Labels()[v])
		}
		if slices.Sort(labels); !slices.Equal(labels, w.options.Motif) {
			return
		}
	}
	out.Emit(slices.Sorted(slices.Values(w.chosen)))
}
