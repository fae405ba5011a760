package graph_test

import (
	"fmt"
	"testing"
)

func (m matrix) cut(side subset) (edges int) {
	for _, v := range side.members() {
		edges += m.degree(v, (m.all() &^ side).members())
	}
	return edges
}

// By Menger's theorem, disjoint paths are kept if no new small cut appears.
func TestCertificateHasNoNewSmallCut(t *testing.T) {
	forRandomGraphs(t, 150, 8, func(g searchable, m matrix) error {
		m = m.undirected()
		for k := range 5 {
			certificate := g.Certificate(k)
			if certificate.NumEdges() > k*max(len(m)-1, 0) {
				return fmt.Errorf("k=%d: %d edges are too many", k, certificate.NumEdges())
			}
			for edge := range certificate.Edges() {
				if !m[edge[0]][edge[1]] {
					return fmt.Errorf("k=%d: %v is no edge", k, edge)
				}
			}
			sparse := matrixOf(len(m), certificate.HasEdge)
			for s := range m.all() {
				if sparse.cut(s) < min(k, m.cut(s)) {
					return fmt.Errorf("k=%d: only %d edges leave %v", k, sparse.cut(s), s.members())
				}
				rest := m.all() &^ s
				for _, v := range rest.members() {
					if len(s.members()) < k && sparse.reach(v, rest) != m.reach(v, rest) {
						return fmt.Errorf("k=%d: %v separates the certificate alone", k, s.members())
					}
				}
			}
		}
		return nil
	})
}
