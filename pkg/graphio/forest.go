package graphio

import (
	"slices"

	"github.com/coppice/coppice/pkg/graph"
)

func (d *draft) forest() (*graph.Forest, error) {
	if err := d.flatten(); err != nil {
		return nil, err
	}
	d.settle()
	parents, clash := d.parentsFrom(0)
	if clash < 0 {
		if f, err := graph.NewForest(d.names, d.labels, parents); err == nil {
			if f.NumEdges() < len(d.edges) {
				d.simple()
			}
			return f, nil
		}
	}
	g := d.simple()
	if err := d.checkAcyclic(); err != nil {
		return nil, err
	}
	if d.rooted {
		e := d.edges[clash]
		return nil, d.in.errorAt(int(d.lines[clash]), "not a tree: %.40q has two parents, %.40q and %.40q",
			d.names[e[1]], d.names[parents[e[1]]], d.names[e[0]])
	}
	if parents, clash = d.parentsFrom(1); clash >= 0 || d.dropped.Reversed > 0 {
		parents = g.BFS().Parents // each tree hangs from its first vertex
	}
	f, err := graph.NewForest(d.names, d.labels, parents)
	if err != nil {
		return nil, d.in.errorAt(0, "%w", err)
	}
	return f, nil
}

// parentsFrom takes one end of each edge to be the parent of the other. It also
// returns the first edge that gives a node a second parent, or -1.
func (d *draft) parentsFrom(end int) (parents []int32, clash int) {
	parents = slices.Repeat([]int32{graph.NoParent}, len(d.names))
	for i, e := range d.edges {
		parent, child := e[end], e[1-end]
		if parent == child { // a common way to mark a root
			continue
		}
		if parents[child] != graph.NoParent && parents[child] != parent {
			return parents, i
		}
		parents[child] = parent
	}
	return parents, -1
}

// checkAcyclic names the first edge that closes a cycle, by union-find.
func (d *draft) checkAcyclic() error {
	leader := make([]int32, len(d.names))
	for v := range leader {
		leader[v] = int32(v)
	}
	find := func(v int32) int32 {
		for ; leader[v] != v; v = leader[v] {
			leader[v] = leader[leader[v]]
		}
		return v
	}
	seen := make(map[graph.Edge]bool, len(d.names))
	for i, e := range d.edges {
		u, v := e[0], e[1]
		if u == v || seen[e] || !d.rooted && seen[graph.Edge{v, u}] {
			continue
		}
		if find(u) == find(v) {
			return d.in.errorAt(int(d.lines[i]), "not a tree: the edge from %.40q to %.40q closes a cycle", d.names[u], d.names[v])
		}
		seen[e], leader[find(u)] = true, find(v)
	}
	return nil
}
