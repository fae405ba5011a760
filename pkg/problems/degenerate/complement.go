package degenerate

import "github.com/coppice/coppice/pkg/graph"

// nonEdges returns the number of edges in g's complement.
func nonEdges(g *graph.Graph) int64 {
	n := int64(g.NumVertices())
	return n*(n-1)/2 - int64(g.NumEdges())
}

func complementOf(g *graph.Graph) *graph.Graph {
	n := int32(g.NumVertices())
	edges := make([]graph.Edge, 0, nonEdges(g))
	for u := range n {
		absent := g.Neighbors(u)
		for v := range n {
			if len(absent) > 0 && absent[0] == v {
				absent = absent[1:]
			} else if u < v {
				edges = append(edges, graph.Edge{u, v})
			}
		}
	}
	return graph.New(g.Names(), edges)
}
