package eliminate_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/eliminate"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
)

func TestSolveAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(800) {
		m, width := modeltest.Random(seed, 11), int(seed%11)
		order, _ := eliminate.NewOrder(m, width, m.N())
		if order.Hubs != nil {
			atHub := func(e model.Edge) bool { return order.Hubs[e.U] || order.Hubs[e.V] }
			m = model.New(m.K, m.Base, m.Gains, slices.DeleteFunc(m.Edges, atHub))
		}
		var terms model.LongTerms
		for _, gain := range m.Gains {
			terms.Gains = append(terms.Gains, big.NewInt(gain))
		}
		for _, e := range m.Edges {
			terms.Bonds = append(terms.Bonds, big.NewInt(e.Bond))
		}
		plan, want := order.Plan(m), modeltest.Best(m, nil)
		for _, set := range [][]int32{plan.Solve(), plan.SolveLong(terms)} {
			if len(set) != m.K || modeltest.Score(m, modeltest.Bits(set)) != want {
				t.Fatalf("seed %d: got %v, want %d vertices with %d", seed, set, m.K, want)
			}
		}
	}
}

func TestPricesBoundAndNarrowToTheOptimum(t *testing.T) {
	for seed := range uint64(2000) {
		m := modeltest.Random(seed, 11)
		order, _ := eliminate.NewOrder(m, m.N(), 0)
		plan, want := order.Plan(m), modeltest.Best(m, nil)
		target := want + (int64(seed%5)-3)*m.MeanBond()
		quote := plan.Haggle(m.Gains[0], target)
		if _, hurried := plan.Narrow(quote, target, int(seed)); quote.Bound < want || hurried < want {
			t.Fatalf("seed %d: the bounds are %d and %d, but the optimum is %d", seed, quote.Bound, hurried, want)
		}
		set, bound := plan.Narrow(quote, target, math.MaxInt)
		if want < target && (bound < want || bound >= target) {
			t.Fatalf("seed %d: the bound is %d, with an optimum of %d below the target %d", seed, bound, want, target)
		}
		if want >= target && (bound != want || len(set) != m.K || modeltest.Score(m, modeltest.Bits(set)) != want) {
			t.Fatalf("seed %d: got %v and the bound %d, want %d", seed, set, bound, want)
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
