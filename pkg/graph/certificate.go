package graph

import "slices"

// Certificate returns a subgraph with fewer than kn edges in which any two vertices
// are joined by as many disjoint paths as in g, up to k. That holds both for paths
// that share no edge and for those that share no inner vertex, so it is k-connected
// just when g is. Arcs count as edges. It takes linear time.
//
// Vertices are ordered so that each has the most neighbours among those before it,
// and each keeps its edges to the first k (Nagamochi and Ibaraki, "A linear-time
// algorithm for finding a sparse k-connected spanning subgraph of a k-connected
// graph", 1992).
func (g *Graph) Certificate(k int) *Graph {
	g = g.undirected()
	n := g.NumVertices()
	var edges []Edge
	kept, passed := make([]int32, n), make([]bool, n)
	for _, u := range g.leastKeyOrder(slices.Repeat([]int32{int32(n - 1)}, n), -1) {
		passed[u] = true
		for _, v := range g.Neighbors(u) {
			if !passed[v] && int(kept[v]) < k {
				kept[v]++
				edges = append(edges, Edge{u, v})
			}
		}
	}
	return New(g.Names(), edges)
}

// Certificate is [Graph.Certificate] for the complement, in O(kn + M) time and space.
func (c Complement) Certificate(k int) *Graph {
	// To have the most neighbours among the earlier vertices is to have the fewest
	// non-neighbours.
	g := c.undirected().nonEdges
	order := g.leastKeyOrder(make([]int32, g.NumVertices()), +1)
	var edges []Edge
	lastApart := make([]int32, len(order))
	for i, v := range order {
		for _, u := range g.Neighbors(v) {
			lastApart[u] = v + 1
		}
		for j, kept := 0, 0; j < i && kept < k; j++ {
			if u := order[j]; lastApart[u] != v+1 {
				kept++
				edges = append(edges, Edge{u, v})
			}
		}
	}
	return New(g.Names(), edges)
}
