package graphio

import (
	"cmp"
	"slices"
)

// nodesAndLinks is what the formats that declare each node by an id share. Links
// may come before their nodes.
type nodesAndLinks struct {
	*draft
	ids      interner
	declared []bool
	firstUse []int32 // the line that first has each id
}

func newNodesAndLinks(in *input) *nodesAndLinks { return &nodesAndLinks{draft: &draft{in: in}} }

// node returns the vertex with an id that is used on a line.
func (g *nodesAndLinks) node(id string, line int) int32 {
	v := g.ids.intern([]byte(id))
	if int(v) == len(g.names) {
		g.names, g.labels = append(g.names, id), append(g.labels, "")
		g.declared, g.firstUse = append(g.declared, false), append(g.firstUse, int32(line))
	}
	return v
}

func (g *nodesAndLinks) declare(id string, line int) (int32, error) {
	if id == "" {
		return 0, g.in.errorAt(line, "a node has no id")
	}
	v := g.node(id, line)
	if g.declared[v] {
		return 0, g.in.errorAt(line, "a second node has the id %.40q", id)
	}
	g.declared[v] = true
	return v, nil
}

func (g *nodesAndLinks) link(source, target, weight string, directed bool, line int) error {
	if source == "" || target == "" {
		return g.in.errorAt(line, "an edge lacks its source or its target")
	}
	g.addLink(g.node(source, line), g.node(target, line), []byte(weight), directed)
	g.blame(line)
	return nil
}

// finish checks that every id was declared.
func (g *nodesAndLinks) finish() (*draft, error) {
	if v := slices.Index(g.declared, false); v >= 0 {
		return nil, g.in.errorAt(int(g.firstUse[v]), "an edge ends at %.40q, which is the id of no node", g.ids.names[v])
	}
	for v, label := range g.labels {
		g.labels[v] = cmp.Or(label, g.names[v])
	}
	return g.draft, nil
}
