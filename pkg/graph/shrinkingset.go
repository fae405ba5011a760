package graph

import "math/bits"

// A shrinkingSet starts as every vertex, and finds the next that is left in a few
// word operations. Its first level has a bit for each vertex, and every other a bit
// for each non-empty word of the level before: six levels at most.
type shrinkingSet [][]uint64

func newShrinkingSet(n int) shrinkingSet {
	var s shrinkingSet
	for ; ; n = (n + 63) / 64 {
		level := make([]uint64, n/64+1)
		for i := range n / 64 {
			level[i] = ^uint64(0)
		}
		level[n/64] = 1<<(n%64) - 1
		if s = append(s, level); n < 64 {
			return s
		}
	}
}

func (s shrinkingSet) has(v int32) bool { return s[0][v>>6]>>(v&63)&1 != 0 }

func (s shrinkingSet) remove(v int32) {
	for _, level := range s {
		if level[v>>6] &^= 1 << (v & 63); level[v>>6] != 0 {
			return
		}
		v >>= 6
	}
}

// next returns the least member that is no less than v.
func (s shrinkingSet) next(v int32) (int32, bool) {
	for height, level := range s {
		if int(v>>6) >= len(level) {
			break
		}
		word := level[v>>6] >> (v & 63)
		if word == 0 {
			v = v>>6 + 1
			continue
		}
		for v += int32(bits.TrailingZeros64(word)); height > 0; height-- {
			v = v<<6 + int32(bits.TrailingZeros64(s[height-1][v]))
		}
		return v, true
	}
	return 0, false
}
