package local_test

import (
	"math/bits"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/local"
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
