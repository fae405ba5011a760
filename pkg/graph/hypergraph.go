package graph

import "slices"

// A Hypergraph is a set of distinct non-empty sets of named vertices.
type Hypergraph struct {
	names []string
	edges [][]int32
}

// NewHypergraph returns the hypergraph with one vertex for each name. It merges
// repeated members and repeated hyperedges, and drops empty ones.
func NewHypergraph(names []string, hyperedges [][]int32) *Hypergraph {
	edges := make([][]int32, 0, len(hyperedges))
	for _, members := range hyperedges {
		if len(members) > 0 {
			members = slices.Clone(members)
			slices.Sort(members)
			edges = append(edges, slices.Compact(members))
		}
	}
	slices.SortFunc(edges, slices.Compare)
	return &Hypergraph{names: names, edges: slices.CompactFunc(edges, slices.Equal)}
}

// Names returns each vertex's name.
func (h *Hypergraph) Names() []string { return h.names }

// NumVertices returns the number of vertices.
func (h *Hypergraph) NumVertices() int { return len(h.names) }

// NumEdges returns the number of hyperedges.
func (h *Hypergraph) NumEdges() int { return len(h.edges) }

// Edges returns the hyperedges in lexicographic order, each in increasing order.
func (h *Hypergraph) Edges() [][]int32 { return h.edges }
