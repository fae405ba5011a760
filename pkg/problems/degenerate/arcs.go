package degenerate

import (
	"slices"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// arcs numbers each edge twice, once from either end, in lexicographic order.
type arcs struct {
	graph *graph.Graph
	pairs []graph.Edge
	first []int   // by vertex, and one more
	edge  []int32 // by arc, an index into pairs
	below []int32 // by vertex, and one more: the edges with an end before it
}

func newArcs(g *graph.Graph, pairs []graph.Edge) *arcs {
	n := g.NumVertices()
	a := &arcs{graph: g, pairs: pairs, first: make([]int, n+1), edge: make([]int32, 2*len(pairs)), below: make([]int32, n+1)}
	for v := range int32(n) {
		a.first[v+1] = a.first[v] + g.Degree(v)
		a.below[v+1] = a.below[v] + int32(len(skipTo(g.Neighbors(v), v)))
	}
	free := slices.Clone(a.first)
	for e, pair := range pairs {
		for _, v := range pair {
			a.edge[free[v]] = int32(e)
			free[v]++
		}
	}
	return a
}

func (a *arcs) ends(arc rs.Move) (tail, head int32) {
	pair := a.pairs[a.edge[arc]]
	if int(arc) < a.first[pair[0]+1] {
		return pair[0], pair[1]
	}
	return pair[1], pair[0]
}

// from returns the first arc that is not before (tail, head).
func (a *arcs) from(tail, head int32) rs.Move {
	return rs.Move(a.first[tail+1] - len(skipTo(a.graph.Neighbors(tail), head)))
}
