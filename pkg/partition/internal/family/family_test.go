package family

import (
	"iter"
	"math/bits"
	"slices"
	"testing"
)

func members(f Family) []uint64 {
	size, _ := f.Size().Uint64()
	sets := make([]uint64, size)
	for i := range sets {
		for _, element := range f.Append(nil, uint64(i)) {
			sets[i] |= 1 << element
		}
	}
	return sets
}

// subsets yields each way to take k of the bits of from.
func subsets(from uint64, k int) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		var extend func(set, rest uint64, left int) bool
		extend = func(set, rest uint64, left int) bool {
			if left == 0 {
				return yield(set)
			}
			low := rest & -rest
			return rest == 0 || extend(set|low, rest^low, left-1) && extend(set, rest^low, left)
		}
		extend(0, from, k)
	}
}

func checkCoverFree(t *testing.T, f Family, n, k, r int) {
	t.Helper()
	sets, all := members(f), uint64(1)<<n-1
	for held := range subsets(all, k) {
		holders := slices.DeleteFunc(slices.Clone(sets), func(set uint64) bool { return set&held != held })
		for missed := range subsets(all&^held, r) {
			if !slices.ContainsFunc(holders, func(set uint64) bool { return set&missed == 0 }) {
				t.Fatalf("n=%d k=%d r=%d: no member holds %b and misses %b", n, k, r, held, missed)
			}
		}
	}
}

func checkUniversal(t *testing.T, f Family, n, l int) {
	t.Helper()
	sets := members(f)
	for window := range subsets(1<<n-1, l) {
		traces := make([]uint64, len(sets))
		for i, set := range sets {
			traces[i] = set & window
		}
		if slices.Sort(traces); len(slices.Compact(traces)) != 1<<l {
			t.Fatalf("n=%d l=%d: %b is not cut in every way", n, l, window)
		}
	}
}

func TestCoverFree(t *testing.T) {
	for n := 1; n <= 9; n++ {
		for k := 1; k <= n; k++ {
			for r := 0; k+r <= n; r++ {
				checkCoverFree(t, CoverFree(n, k, r), n, k, r)
			}
		}
	}
	for _, c := range [][3]int{{27, 1, 1}, {64, 1, 1}, {25, 1, 2}, {49, 1, 3}, {27, 2, 1}, {49, 2, 2}, {45, 3, 1}} {
		f := CoverFree(c[0], c[1], c[2])
		if f.(*hashed).digits < 2 {
			t.Errorf("%v does not test the polynomials", c)
		}
		checkCoverFree(t, f, c[0], c[1], c[2])
	}
}

func TestUniversal(t *testing.T) {
	for n := 1; n <= 9; n++ {
		for l := 1; l <= n; l++ {
			checkUniversal(t, Universal(n, l), n, l)
		}
	}
	for _, c := range [][2]int{{27, 2}, {64, 2}, {25, 3}, {25, 4}} {
		f := Universal(c[0], c[1])
		if f.(*hashed).digits < 2 {
			t.Errorf("%v does not test the polynomials", c)
		}
		checkUniversal(t, f, c[0], c[1])
	}
}

func TestSizes(t *testing.T) {
	for _, c := range []struct {
		family Family
		want   uint64
	}{
		{CoverFree(50_653, 3, 6), 287_490}, // 37 points, and 3 of 37 values
		{CoverFree(49, 4, 12), 211_876},    // every 4 of the 49
		{CoverFree(60, 30, 30), 118_264_581_564_861_424},
		{CoverFree(30, 10, 2), 435}, // all but every 2 of the 30
		{CoverFree(1000, 5, 0), 1},
		{Universal(9, 9), 512},
		{Random(100, 2, 2, 0.5, 1), 12}, // 16 × 0.7, rounded up
	} {
		if got, _ := c.family.Size().Uint64(); got != c.want {
			t.Errorf("%+v has %d members, want %d", c.family, got, c.want)
		}
	}
}

func TestRandomFailsNoMoreOftenThanStated(t *testing.T) {
	const n, held, missed, trials, failure = 12, 0b000000000111, 0b000111110000, 2000, 0.125
	failures := 0
	for seed := range uint64(trials) {
		sets := members(Random(n, bits.OnesCount(held), bits.OnesCount(missed), failure, seed))
		if !slices.ContainsFunc(sets, func(set uint64) bool { return set&(held|missed) == held }) {
			failures++
		}
	}
	// The true rate is just under 1/8; this allows three standard deviations.
	if failures < 190 || failures > 290 {
		t.Errorf("%d of %d families failed, with a stated probability of %v", failures, trials, failure)
	}
}
