package graph_test

import (
	"errors"
	"slices"
	"testing"
)

func TestDegeneracyIsTheGreatestLeastDegree(t *testing.T) {
	forRandomGraphs(t, 500, 10, func(g searchable, m matrix) error {
		m = m.undirected()
		want := 0
		for s := m.all(); s != 0; s-- {
			members, least := s.members(), len(m)
			for _, v := range members {
				least = min(least, m.degree(v, members))
			}
			want = max(want, least)
		}
		order, degeneracy := g.DegeneracyOrder()
		mostLater := 0
		for i, v := range order {
			mostLater = max(mostLater, m.degree(v, order[i:]))
		}
		return errors.Join(
			same("degeneracy", degeneracy, want),
			same("most later neighbours", mostLater, want),
			same("vertices in the order", slices.Sorted(slices.Values(order)), m.all().members()),
		)
	})
}
