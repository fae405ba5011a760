package subtree

import rs "github.com/coppice/coppice/pkg/reversesearch"

// members is a set of vertices in increasing order. A change costs no more than
// writing the set out.
type members []int32

func (m *members) add(vertex int32) {
	set := append(*m, vertex)
	i := len(set) - 1
	for ; i > 0 && set[i-1] > vertex; i-- {
		set[i] = set[i-1]
	}
	set[i], *m = vertex, set
}

func (m *members) remove(vertex int32) {
	set := *m
	last := len(set) - 1
	for i, carried := last, set[last]; carried != vertex; {
		i--
		set[i], carried = carried, set[i]
	}
	*m = set[:last]
}

// A lister sweeps a branch, and emits every subtree.
type lister struct {
	branch
	out     *rs.Collector
	members members
}

func (l *lister) visit(s subtree) bool {
	if l.out.Due() {
		return false
	}
	l.out.Emit(l.members)
	if s.tail+1 == l.end {
		return true
	}
	for u := l.firstLeaf(s); u > l.top; u = l.leafBelow[u] {
		l.members.remove(l.vertex[u])
		if !l.fill(l.without(s, u)) {
			l.out.Unwind(rs.Move(s.head - 1 - u))
			return false
		}
		l.members.add(l.vertex[u])
	}
	return true
}

func (l *lister) fill(g gap) bool {
	for v := g.first; v < l.end; v = l.after[v] {
		l.members.add(l.vertex[v])
		if !l.visit(g.filled(v)) {
			l.out.Unwind(rs.Move(v - g.first))
			return false
		}
		l.members.remove(l.vertex[v])
	}
	return true
}
