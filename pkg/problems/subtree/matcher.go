package subtree

import (
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A matcher walks the occurrences of a motif. It picks a top, and then the other
// nodes in preorder, each with a label that is still needed. When counting, a
// subtree that needs one more node owns its completions.
type matcher struct {
	*motif
	listing  bool
	chosen   []int32
	members  members   // the same as vertices, when listing
	end      int32     // of the top's descendants
	supply   [][]int32 // by label, its places before end
	need     []int32   // by label
	taken    uint64    // the sum of the chosen labels' weights
	deadEnds deadEnds
	// Clocks that tell whether a stretch of the sweep was fruitful, and how long.
	finds, steps uint64
}

func newMatcher(m *motif, setup rs.Setup) *matcher {
	return &matcher{
		motif:    m,
		listing:  setup.Goal == rs.List,
		supply:   make([][]int32, len(m.want)),
		need:     slices.Clone(m.want),
		deadEnds: newDeadEnds(m, setup.Memory/int64(max(1, setup.Threads))),
	}
}

func (w *matcher) first() int32 { return w.chosen[len(w.chosen)-1] + 1 }

func (w *matcher) ownsCompletions() bool { return !w.listing && len(w.chosen) == w.k-1 }

// last returns the greatest node that can be chosen next without skipping too many
// of some label.
func (w *matcher) last() int32 {
	last := w.end - 1
	for label, need := range w.need {
		if need > 0 {
			supply := w.supply[label]
			last = min(last, supply[len(supply)-int(need)])
		}
	}
	return last
}

func (w *matcher) Next(from rs.Move) (rs.Move, bool) {
	if len(w.chosen) == 0 {
		return from, from < rs.Move(len(w.tops))
	}
	if len(w.chosen) == w.k || w.ownsCompletions() {
		return 0, false
	}
	first, last := w.first(), w.last()
	v := w.borderFrom(first, from, w.end)
	for v <= last && w.need[w.label[v]] == 0 {
		v = w.groupEnd[v]
	}
	return rs.Move(v - first), v <= last
}

func (w *matcher) Down(m rs.Move) {
	if len(w.chosen) > 0 {
		w.take(w.first() + int32(m))
		return
	}
	w.end = w.after[w.tops[m]]
	for label, places := range w.places {
		before, _ := slices.BinarySearch(places, w.end)
		w.supply[label] = places[:before]
	}
	w.take(w.tops[m])
}

func (w *matcher) take(v int32) {
	w.chosen = append(w.chosen, v)
	w.need[w.label[v]]--
	w.taken += w.weight[w.label[v]]
	if w.listing {
		w.members.add(w.vertex[v])
	}
}

func (w *matcher) Up(rs.Move) {
	v := w.first() - 1
	w.chosen = w.chosen[:len(w.chosen)-1]
	w.need[w.label[v]]++
	w.taken -= w.weight[w.label[v]]
	if w.listing {
		w.members.remove(w.vertex[v])
	}
}

func (w *matcher) Visit(out *rs.Collector) {
	var found uint64
	switch {
	case len(w.chosen) == w.k && w.listing:
		out.Emit(w.members)
		w.finds++
	case len(w.chosen) == w.k:
		found = 1
	case len(w.chosen) > 0 && w.ownsCompletions():
		for v := w.first(); v < w.end; v = w.groupEnd[v] {
			found += uint64(w.need[w.label[v]] * w.groupRest[v])
		}
	}
	if found > 0 {
		out.Count(w.k, found)
		w.finds++
	}
}

// Sweep recurses no deeper than the motif is long.
func (w *matcher) Sweep(out *rs.Collector) bool {
	if out.Due() {
		return false
	}
	w.steps++
	if len(w.chosen) == 0 {
		for m := range rs.Move(len(w.tops)) {
			if !w.sweepChild(m, out) {
				return false
			}
		}
		return true
	}
	if len(w.chosen) == w.k || w.ownsCompletions() {
		w.Visit(out)
		return true
	}
	return w.extend(out)
}

func (w *matcher) sweepChild(m rs.Move, out *rs.Collector) bool {
	w.Down(m)
	done := w.Sweep(out)
	w.Up(m)
	if !done {
		out.Unwind(m)
	}
	return done
}

// A dead end of fewer steps is cheaper to enter again than to remember.
const memorableSteps = 8

func (w *matcher) extend(out *rs.Collector) bool {
	first, last := w.first(), w.last()
	barrenFrom, barrenSince := first, w.steps
	v := first
	for v <= last && !w.deadEnds.has(v, w.taken, w.end) {
		if w.need[w.label[v]] == 0 {
			v = w.groupEnd[v]
			continue
		}
		finds := w.finds
		if !w.sweepChild(rs.Move(v-first), out) {
			return false
		}
		if v = w.after[v]; w.finds != finds {
			barrenFrom, barrenSince = v, w.steps
		}
	}
	if w.steps-barrenSince >= memorableSteps {
		for u := barrenFrom; u < v; u = w.after[w.parent[u]] {
			w.deadEnds.add(u, w.taken, w.end)
		}
	}
	return true
}
