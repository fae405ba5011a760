package local_test

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/local"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
)

func TestSearchFindsSmallOptima(t *testing.T) {
	for seed := range uint64(300) {
		m := modeltest.Random(seed, 11)
		if greedy := local.Search(m, nil, 0, seed); bits.OnesCount(modeltest.Bits(greedy)) != m.K {
			t.Fatalf("seed %d: the greedy set %v does not have %d vertices", seed, greedy, m.K)
		}
		set := modeltest.Bits(local.Search(m, nil, 10_000, seed))
		if want := modeltest.Best(m, nil); bits.OnesCount(set) != m.K || modeltest.Score(m, set) != want {
			t.Errorf("seed %d: %b scores %d, want %d", seed, set, modeltest.Score(m, set), want)
		}
	}
}

func TestPackLooksPastTheLargestComponent(t *testing.T) {
	// The least cut of paths of 4, 3 and 2 vertices.
	gains := make([]int64, 9)
	var edges []model.Edge
	for _, u := range []int32{0, 1, 2, 4, 5, 7} {
		edges = append(edges, model.Edge{U: u, V: u + 1, Bond: 2})
		gains[u]--
		gains[u+1]--
	}
	for k, want := range map[int][]int32{5: {4, 5, 6, 7, 8}, 4: {0, 1, 2, 3}, 1: nil} {
		if got := local.Pack(model.New(k, 0, gains, edges)); !slices.Equal(got, want) {
			t.Errorf("k=%d: got %v, want %v", k, got, want)
		}
	}
}
