package graphio

import (
	"slices"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// A parent-child table is an edge list, with labels and a way to mark its roots.

func (l *edgeList) label(v int32, label []byte) error {
	if l.in.want != Tree || l.columns.guessed || len(label) == 0 {
		return nil
	}
	if old, found := l.given[v]; found && old != string(label) {
		return l.in.errorAt(l.Line, "%.40q has two labels, %.40q and %.40q", l.ids.names[v], old, label)
	}
	l.given[v] = string(label)
	return nil
}

func (l *edgeList) applyLabels() {
	if len(l.given) > 0 {
		l.labels = slices.Clone(l.names)
	}
	for v, label := range l.given {
		l.labels[v] = label
	}
}

// dropNoParent removes the NULL or -1 that a table gives as the parent of its roots.
func (l *edgeList) dropNoParent() {
	marker := int32(slices.IndexFunc(l.names, text.IsMissing))
	ofTree := l.rooted || l.in.want == Tree
	if v, found := l.ids.lookup("-1"); marker < 0 && found && ofTree &&
		!slices.ContainsFunc(l.names, func(name string) bool { return name[0] == '-' && name != "-1" }) {
		marker = v
	}
	if marker < 0 {
		return
	}
	if !ofTree || !l.onlyParent(marker) {
		l.in.noticeAt(0, "%q is read as a vertex, not as a missing value", l.names[marker])
		return
	}
	l.in.noticeAt(0, "%q is read as no parent, not as a node", l.names[marker])
	l.keepEdges(func(e graph.Edge) bool { return e[0] != marker && e[1] != marker })
	var others []int32
	for v := range int32(len(l.names)) {
		if v != marker {
			others = append(others, v)
		}
	}
	l.keep(others)
}

// noteParentZero tells of a 0 that has no row in a table with a row for each id: it
// may be a root, or stand for no parent.
func (l *edgeList) noteParentZero() {
	zero := int32(slices.Index(l.names, "0"))
	if l.rooted && zero >= 0 && l.records == l.count && l.Is(l.columns.to, "id") &&
		!slices.ContainsFunc(l.edges, func(e graph.Edge) bool { return e[1] == zero }) {
		l.in.noticeAt(0, `"0" is read as a node; if it means no parent, leave those fields empty`)
	}
}

// onlyParent reports whether v is a root with children, in a column of parents.
func (l *edgeList) onlyParent(v int32) bool {
	for end := range 2 {
		parents, clash := l.parentsFrom(end)
		if clash < 0 && parents[v] == graph.NoParent && slices.Contains(parents, v) {
			return true
		}
		if l.rooted {
			break
		}
	}
	return false
}
