package local

import (
	"math"
	"slices"
)

const absent = math.MinInt64

// A tournament finds the greatest of n changing keys. Node i holds the greater of
// nodes 2i and 2i+1, and the keys are nodes n and up.
type tournament []int64

func newTournament(n int) tournament { return slices.Repeat(tournament{absent}, 2*n) }

func (t tournament) set(v int32, key int64) {
	for i := len(t)/2 + int(v); t[i] != key; i /= 2 {
		if t[i] = key; i == 1 {
			return
		}
		key = max(key, t[i^1])
	}
}

// winner returns the holder of the greatest key. Some key must be present.
func (t tournament) winner() int32 {
	i := 1
	for i < len(t)/2 {
		if i *= 2; t[i] != t[1] {
			i++
		}
	}
	return int32(i - len(t)/2)
}
