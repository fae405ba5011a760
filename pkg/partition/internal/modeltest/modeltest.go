// Package modeltest makes small random models, and solves them by brute force.
package modeltest

import (
	"iter"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// Random returns a model with 0 < K < N ≤ maxN. Many have ties, and some have
// numbers near the limit.
func Random(seed uint64, maxN int) *model.Model {
	random := rand.New(rand.NewPCG(seed, 0))
	n, density := 2+random.IntN(maxN-1), random.Float64()
	spread, sign := []int64{1, 3, 100}[random.IntN(3)], 1-2*random.Int64N(2)
	scale := []int64{1, 1 << 20, model.Limit(n) / (4 * spread * int64(n))}[random.IntN(3)]
	gains, pull := make([]int64, n), random.Int64N(3)
	var edges []model.Edge
	for v := range int32(n) {
		gains[v] += 2 * scale * random.Int64N(spread)
		for u := range v {
			if random.Float64() < density {
				half := sign * scale * (1 + random.Int64N(spread))
				edges = append(edges, model.Edge{U: u, V: v, Bond: 2 * half})
				// Gains that offset the bonds, as in a cut, make a model hard.
				gains[u] -= half * min(pull, 1)
				gains[v] -= half * min(pull, 1)
			}
		}
	}
	return model.New(1+random.IntN(n-1), random.Int64N(9), gains, edges)
}

// Cut returns the greatest or, for odd seeds, the least cut of a random weighted
// graph with about the given number of edges.
func Cut(seed uint64, n, size int) *model.Model {
	random, sign := rand.New(rand.NewPCG(seed, 0)), 1-2*int64(seed%2)
	gains := make([]int64, n)
	var edges []model.Edge
	for v := range int32(n) {
		for u := range v {
			if random.IntN(n*(n-1)/2) < size {
				weight := sign * (1 + random.Int64N(3)) << 24
				edges = append(edges, model.Edge{U: u, V: v, Bond: -2 * weight})
				gains[u] += weight
				gains[v] += weight
			}
		}
	}
	return model.New(n/4+random.IntN(n/4), 0, gains, edges)
}

// Sets yields each set of K vertices, as bits, with its score.
func Sets(m *model.Model) iter.Seq2[uint, int64] {
	return func(yield func(uint, int64) bool) {
		for set := range uint(1) << m.N() {
			if bits.OnesCount(set) == m.K && !yield(set, Score(m, set)) {
				return
			}
		}
	}
}

// Score returns a set's score, from the definition.
func Score(m *model.Model, set uint) int64 {
	score := m.Base
	for v, gain := range m.Gains {
		score += gain * int64(set>>v&1)
	}
	for _, e := range m.Edges {
		score += e.Bond * int64(set>>e.U&(set>>e.V)&1)
	}
	return score
}

// Best returns the greatest score of a set that agrees with the fates, if any.
func Best(m *model.Model, fates []model.Fate) int64 {
	best := int64(math.MinInt64)
	for set, score := range Sets(m) {
		if Agrees(set, fates) {
			best = max(best, score)
		}
	}
	return best
}

// Agrees reports whether a set has all the vertices that are in, and none that is out.
func Agrees(set uint, fates []model.Fate) bool {
	for v, fate := range fates {
		if held := set>>v&1 == 1; fate == model.In && !held || fate == model.Out && held {
			return false
		}
	}
	return true
}

// Bits returns a list of vertices as bits.
func Bits(vertices []int32) (set uint) {
	for _, v := range vertices {
		set |= 1 << v
	}
	return set
}
