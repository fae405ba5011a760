package degenerate

import (
	"slices"
	"unsafe"
)

// skipTo drops the vertices before v from a sorted list, in time logarithmic in
// their number.
func skipTo(list []int32, v int32) []int32 {
	reach := 1
	for reach < len(list) && list[reach-1] < v {
		reach *= 2
	}
	at, _ := slices.BinarySearch(list[reach/2:min(reach, len(list))], v)
	return list[reach/2+at:]
}

func countFunc(vertices []int32, test func(int32) bool) (n int) {
	for _, v := range vertices {
		if test(v) {
			n++
		}
	}
	return n
}

const cacheLine = 64

// padding, at both ends of a struct, keeps other threads' data off its cache lines.
type padding [cacheLine]byte

// unshared returns n zeros that share no cache line with another thread's data.
func unshared[T any](n int) []T {
	margin := cacheLine/int(unsafe.Sizeof(*new(T))) + 1
	return make([]T, margin+n+margin)[margin : margin+n : margin+n]
}
