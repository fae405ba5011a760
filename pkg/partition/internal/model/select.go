package model

import (
	"math"
	"slices"
)

// Select reorders values so that the k greatest come first, and returns the least
// of those: math.MaxInt64 if k is 0. It is Hoare's FIND.
func Select(values []int64, k int) int64 {
	if k == 0 {
		return math.MaxInt64
	}
	k--
	for low, high := 0, len(values)-1; low < high; {
		a, b, c := values[low], values[(low+high)/2], values[high]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := low, high
		for i <= j {
			for values[i] > pivot {
				i++
			}
			for values[j] < pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return values[k]
}

// SumGreatest returns the sum of the k greatest values, or of all if there are
// fewer. It reorders them.
func SumGreatest(values []int64, k int) (sum int64) {
	if k < len(values) {
		Select(values, k)
		values = values[:k]
	}
	for _, x := range values {
		sum += x
	}
	return sum
}

// Greatest returns the positions of the k greatest values, in order. Of equal
// values, the earlier counts as greater.
func Greatest(values []int64, k int) []int32 {
	sorted := slices.Clone(values)
	least, ties := Select(sorted, k), 0
	for _, x := range sorted[:k] {
		if x == least {
			ties++
		}
	}
	positions := make([]int32, 0, k)
	for i, x := range values {
		if x == least {
			ties--
		}
		if x > least || x == least && ties >= 0 {
			positions = append(positions, int32(i))
		}
	}
	return positions
}
