// Package topological enumerates the topological orders of a directed graph.
package topological

import (
	"slices"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// New returns the tree whose nodes are the ends of orders. A move puts one more
// vertex in front, which it may once all of that vertex's successors are placed.
func New(g *graph.Graph) (rs.Problem, error) { return orders{Graph: g}, nil }

type orders struct {
	*graph.Graph
	placed []int32
}

func (o orders) NewWalker(rs.Setup) rs.Walker { return &o }

func (o *orders) Next(from rs.Move) (rs.Move, bool) {
	unplaced := func(v int32) bool { return !slices.Contains(o.placed, v) }
	for m := from; m < rs.Move(o.NumVertices()); m++ {
		if v := int32(m); unplaced(v) && !slices.ContainsFunc(o.Neighbors(v), unplaced) {
			return m, true
		}
	}
	return 0, false
}

func (o *orders) Down(m rs.Move) { o.placed = slices.Insert(o.placed, 0, int32(m)) }
func (o *orders) Up(rs.Move)     { o.placed = slices.Delete(o.placed, 0, 1) }

func (o *orders) Visit(out *rs.Collector) {
	if len(o.placed) == o.NumVertices() {
		out.Emit(o.placed)
	}
}
