package graph

import (
	"math/bits"
	"slices"
)

// lists is a list of numbers for each index, in one array.
type lists struct {
	starts []int // one more than there are lists
	items  []int32
}

func (l lists) at(i int32) []int32 { return l.items[l.starts[i]:l.starts[i+1]:l.starts[i+1]] }

// bucket groups pairs into n lists, keeping their order. It calls each twice.
func bucket(n int, each func(add func(list, item int32))) lists {
	starts := make([]int, n+2)
	each(func(list, _ int32) { starts[list+2]++ })
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]int32, starts[n+1])
	each(func(list, item int32) {
		items[starts[list+1]] = item
		starts[list+1]++
	})
	return lists{starts: starts[:n+1], items: items}
}

// adjacency returns sorted lists of distinct neighbours, in linear time.
func adjacency(n int, edges []Edge, symmetric bool) lists {
	width := bits.Len(uint(n))
	keys := make([]uint64, 0, len(edges))
	for _, e := range edges {
		tail, head := e[0], e[1]
		if symmetric {
			tail, head = min(tail, head), max(tail, head)
		}
		if tail != head {
			keys = append(keys, uint64(tail)<<width|uint64(head))
		}
	}
	keys = slices.Compact(radixSort(keys, 2*width))
	// A vertex meets its lesser neighbours, in order, before its greater ones.
	return bucket(n, func(add func(list, item int32)) {
		for _, key := range keys {
			tail, head := int32(key>>width), int32(key&(1<<width-1))
			add(tail, head)
			if symmetric {
				add(head, tail)
			}
		}
	})
}

// radixSort sorts keys of some width in bits, perhaps into another slice. Digits are
// small so that each pass stays in cache, as one bucket for each vertex would not.
func radixSort(keys []uint64, width int) []uint64 {
	const digitBits, digits = 10, 1 << 10
	if len(keys) < digits/4 {
		slices.Sort(keys)
		return keys
	}
	spare := make([]uint64, len(keys))
	for shift := 0; shift < width; shift += digitBits {
		var next [digits]int
		for _, key := range keys {
			next[key>>shift%digits]++
		}
		total := 0
		for digit, count := range next {
			next[digit], total = total, total+count
		}
		for _, key := range keys {
			digit := key >> shift % digits
			spare[next[digit]] = key
			next[digit]++
		}
		keys, spare = spare, keys
	}
	return keys
}
