package spectral_test

import (
	"math"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
	"github.com/coppice/coppice/pkg/partition/internal/spectral"
)

// A target above the optimum tempts the prover to cut its margin as fine as it can.
func TestBoundsHoldHoweverUnfinished(t *testing.T) {
	proved := 0
	for seed := range uint64(1000) {
		m := modeltest.Random(seed, 11)
		for r := spectral.New(m); ; {
			best := modeltest.Best(m, nil)
			bound := r.Bound(best+(int64(seed%4)-1)*m.MeanBond()/8, int(seed%7))
			if bound < best {
				t.Fatalf("seed %d: the bound %d is below the optimum %d", seed, bound, best)
			}
			if bound < math.MaxInt64 {
				proved++
			}
			fates := make([]model.Fate, m.N())
			fates[r.Pivot()] = model.In + model.Fate(m.N()%2)
			sub, index := m.Restrict(fates)
			if sub.K == 0 || sub.K == sub.N() {
				break
			}
			m, r = sub, r.Restrict(sub, index)
		}
	}
	if proved < 1000 {
		t.Errorf("only %d bounds were proved", proved)
	}
}

// The most edges that half of a complete bipartite graph can hold is (n/4)², and its
// spectrum says so too.
func TestBoundOfABipartiteGraphAtTheLimits(t *testing.T) {
	const n = spectral.MaxVertices
	bond := model.Limit(n) / n
	var edges []model.Edge
	for u := range int32(n / 2) {
		for v := int32(n / 2); v < n; v++ {
			edges = append(edges, model.Edge{U: u, V: v, Bond: bond})
		}
	}
	want := bond * (n / 4) * (n / 4)
	if bound := spectral.New(model.New(n/2, 0, make([]int64, n), edges)).Bound(want+want/50, 20); bound < want || bound > want+want/50 {
		t.Errorf("the bound is %d, for an optimum of %d", bound, want)
	}
}
