package eliminate_test

import (
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/eliminate"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
)

func TestSolveAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		m, width := modeltest.Random(seed, 11), int(seed%11)
		order, _ := eliminate.NewOrder(m, width, m.N())
		if order.Hubs != nil {
			atHub := func(e model.Edge) bool { return order.Hubs[e.U] || order.Hubs[e.V] }
			m = model.New(m.K, m.Base, m.Gains, slices.DeleteFunc(m.Edges, atHub))
		}
		set, score := order.Plan(m).Solve()
		if want := modeltest.Best(m, nil); score != want || len(set) != m.K || modeltest.Score(m, modeltest.Bits(set)) != want {
			t.Fatalf("seed %d: got %v with %d, want %d vertices with %d", seed, set, score, m.K, want)
		}
	}
}

func TestACycleNeedsWidthTwoOrOneHub(t *testing.T) {
	const n = 50
	var edges []model.Edge
	for v := range int32(n) {
		edges = append(edges, model.Edge{U: v, V: (v + 1) % n, Bond: 1})
	}
	m := model.New(7, 0, make([]int64, n), edges)
	for _, c := range []struct {
		width, hubs int
		want        bool
	}{{2, 0, true}, {1, 0, false}, {1, 1, true}} {
		if _, ok := eliminate.NewOrder(m, c.width, c.hubs); ok != c.want {
			t.Errorf("width %d with %d hubs: got %v", c.width, c.hubs, ok)
		}
	}
}
