package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/modeltest"
)

func TestSubproblemsKeepScores(t *testing.T) {
	for seed := range uint64(500) {
		whole, random := modeltest.Random(seed, 10), rand.New(rand.NewPCG(seed, 1))
		for m := whole; m != nil && m.N() > 0; {
			m = m.Smaller()
			lattice := m.Lattice()
			for bits, score := range modeltest.Sets(m) {
				var set []int32
				for v := range int32(m.N()) {
					if bits>>v&1 == 1 {
						set = append(set, v)
					}
				}
				lifted := m.Lift(set)
				if len(lifted) != whole.K || modeltest.Score(whole, modeltest.Bits(lifted)) != score || m.Score(set) != score {
					t.Fatalf("seed %d: %v scores %d, but lifts to %v", seed, set, score, lifted)
				}
				if lattice.Floor(score) != score || lattice.Above(score-1) != score {
					t.Fatalf("seed %d: the score %d is not in %v", seed, score, lattice)
				}
			}
			fates := make([]model.Fate, m.N())
			fates[random.IntN(m.N())], fates[random.IntN(m.N())] = model.In, model.Out
			m, _ = m.Restrict(fates)
		}
	}
}

func TestDominanceKeepsAnOptimum(t *testing.T) {
	decided := 0
	for seed := range uint64(3000) {
		m := modeltest.Random(seed, 9)
		fates := make([]model.Fate, m.N())
		m.Dominate(fates)
		if got, want := modeltest.Best(m, fates), modeltest.Best(m, nil); got != want {
			t.Fatalf("seed %d: %v leaves %d of %d", seed, fates, got, want)
		}
		if slices.Max(fates) != model.Open {
			decided++
		}
	}
	if decided < 1000 {
		t.Errorf("dominance decided something in only %d models", decided)
	}
}

func TestBranchesWithoutInferiorsKeepAnOptimum(t *testing.T) {
	for seed := range uint64(1000) {
		m := modeltest.Random(seed, 8)
		for v := range int32(m.N()) {
			with, without := make([]model.Fate, m.N()), make([]model.Fate, m.N())
			with[v] = model.In
			m.DropInferiors(v, without)
			if got, want := max(modeltest.Best(m, with), modeltest.Best(m, without)), modeltest.Best(m, nil); got != want {
				t.Fatalf("seed %d: branching on %d leaves %d of %d", seed, v, got, want)
			}
		}
	}
}

func TestGreatestAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		values, order := make([]int64, random.IntN(30)), []int32{}
		for i := range values {
			values[i], order = random.Int64N(10)-5, append(order, int32(i))
		}
		slices.SortStableFunc(order, func(i, j int32) int { return int(values[j] - values[i]) })
		k := random.IntN(len(values) + 1)
		slices.Sort(order[:k])
		if got := model.Greatest(values, k); !slices.Equal(got, order[:k]) {
			t.Fatalf("the %d greatest of %v are at %v, not %v", k, values, order[:k], got)
		}
	}
}
