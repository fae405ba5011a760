package graph

import "math/big"

// A Weighted graph is an undirected graph with an exact weight on each edge.
type Weighted struct {
	*Graph
	// Weights follows the order of Edges; equal weights may share a value. It is
	// nil if every weight is 1.
	Weights []*big.Rat
}
