package relax_test

import (
	"math/rand/v2"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
	"github.com/coppice/coppice/pkg/partition/internal/relax"
)

// Whatever has been done to a relaxation, what it claims must hold for every set.
func TestClaimsHoldForEverySet(t *testing.T) {
	for seed := range uint64(1500) {
		m, random := modeltest.Random(seed, 10), rand.New(rand.NewPCG(seed, 1))
		for r := relax.New(m); ; {
			if random.IntN(2) == 0 {
				r = r.Renew()
			}
			bound := r.Improve(random.IntN(30))
			checkClaims(t, seed, m, r, &bound, random)

			fates := make([]model.Fate, m.N())
			fates[r.Pivot()] = model.In + model.Fate(random.IntN(2))
			sub, index := m.Restrict(fates)
			if sub.K == 0 || sub.K == sub.N() {
				break
			}
			m, r = sub, r.Restrict(sub, index)
		}
	}
}

func checkClaims(t *testing.T, seed uint64, m *model.Model, r relax.Relaxation, bound *relax.Bound, random *rand.Rand) {
	t.Helper()
	best := modeltest.Best(m, nil)
	if bound.Score < best {
		t.Fatalf("seed %d: the bound %d is below the optimum %d", seed, bound.Score, best)
	}
	fates, hubs := make([]model.Fate, m.N()), make([]bool, m.N())
	bound.Fix(best, fates)
	hub := random.IntN(m.N())
	hubs[hub] = true
	loose := r.Detach(hubs)
	if len(loose.Arcs(int32(hub))) > 0 {
		t.Fatalf("seed %d: the hub keeps a bond", seed)
	}
	for set, score := range modeltest.Sets(m) {
		if score == best && !modeltest.Agrees(set, fates) {
			t.Fatalf("seed %d: %v excludes the optimum %b", seed, fates, set)
		}
		if relaxed := modeltest.Score(loose, set); relaxed < score {
			t.Fatalf("seed %d: detaching lowers %b from %d to %d", seed, set, score, relaxed)
		}
	}
}

func TestBoundsOfACompleteGraphAreTight(t *testing.T) {
	const n, k, unit = 12, 5, 1 << 30
	for _, bond := range []int64{unit, -unit} {
		var edges []model.Edge
		for v := range int32(n) {
			for u := range v {
				edges = append(edges, model.Edge{U: u, V: v, Bond: bond})
			}
		}
		bound := relax.New(model.New(k, 0, make([]int64, n), edges)).Renew().Improve(300)
		if want := bond * k * (k - 1) / 2; bound.Score < want || bound.Score >= want+unit {
			t.Errorf("with bonds of %d the bound is %d, for an optimum of %d", bond, bound.Score, want)
		}
	}
}
