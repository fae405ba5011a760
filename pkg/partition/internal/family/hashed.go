package family

import (
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sync"
)

// CoverFree returns a family in which, for any k elements and any r others, some
// member holds the k and none of the r. It needs k ≥ 1 and k+r ≤ n.
func CoverFree(n, k, r int) Family {
	if r == 0 {
		return &hashed{hash: hash{n: n, values: 1, points: 1}, inverted: []bool{true}}
	}
	// It is enough to name the values of the smaller side.
	return smallest(n, k*r, func(h hash) *hashed {
		return &hashed{hash: h, least: min(k, r), most: min(k, r), inverted: []bool{r < k}}
	})
}

// Universal returns an (n, l)-universal set: its members cut any l elements in all
// 2^l ways. It needs 1 ≤ l ≤ n.
func Universal(n, l int) Family {
	return smallest(n, max(1, l*l/4), func(h hash) *hashed {
		return &hashed{hash: h, most: l / 2, inverted: []bool{false, true}}
	})
}

// A hash reads an element's digits in a prime base as a polynomial, and evaluates
// that at one of several points (Kautz and Singleton, "Nonrandom binary
// superimposed codes", 1964). Two elements collide at fewer points than they have
// digits. With one digit it is the identity, and the base need not be prime.
type hash struct{ n, values, digits, points int }

func (h hash) at(point, element int) (value int) {
	for range h.digits {
		value, element = (value*point+element%h.values)%h.values, element/h.values
	}
	return value
}

// smallest builds a family on each hash that keeps any given pairs of elements
// apart at some point, and returns the smallest.
func smallest(n, pairs int, build func(hash) *hashed) Family {
	best := build(hash{n: n, values: n, digits: 1, points: 1})
	for digits := 2; digits <= bits.Len(uint(n)) && pairs*(digits-1) < n; digits++ {
		h := hash{n: n, digits: digits, points: pairs*(digits-1) + 1}
		for h.values = h.points; !spans(h.values, digits, n) || !big.NewInt(int64(h.values)).ProbablyPrime(0); {
			h.values++
		}
		if f := build(h); f.Size().Cmp(best.Size()) < 0 {
			best = f
		}
	}
	return best
}

// spans reports whether so many digits in a base can write n different numbers.
func spans(base, digits, n int) bool {
	for range digits {
		n = (n + base - 1) / base
	}
	return n <= 1
}

// A hashed family has a member for each point and each pattern, a set of between
// least and most values: the elements whose hash there is in the pattern.
type hashed struct {
	hash
	least, most int
	inverted    []bool // for each, whether to take those elements, or all the others

	once      sync.Once
	binomials [][]uint64  // binomials[j][v] is v choose j
	classes   [][][]int32 // the elements with each value at each point
}

func (f *hashed) Size() *big.Float {
	size, patterns := count(0), count(1)
	for j := 0; j <= f.most; j++ {
		if j >= f.least {
			size.Add(size, patterns)
		}
		patterns.Quo(patterns.Mul(patterns, count(f.values-j)), count(j+1))
	}
	return size.Mul(size, count(f.points*len(f.inverted)))
}

func (f *hashed) tabulate() {
	f.binomials = [][]uint64{slices.Repeat([]uint64{1}, f.values+1)}
	for j := range f.most {
		row := make([]uint64, f.values+1)
		for v := range f.values {
			if row[v+1] = row[v] + f.binomials[j][v]; row[v+1] < row[v] {
				row[v+1] = math.MaxUint64
			}
		}
		f.binomials = append(f.binomials, row)
	}
	f.classes = make([][][]int32, f.points)
	for point := range f.classes {
		f.classes[point] = make([][]int32, f.values)
		for element := range f.n {
			class := &f.classes[point][f.at(point, element)]
			*class = append(*class, int32(element))
		}
	}
}

func (f *hashed) Append(dst []int32, index uint64) []int32 {
	f.once.Do(f.tabulate)
	inverted, index := f.inverted[index%uint64(len(f.inverted))], index/uint64(len(f.inverted))
	classes, rank := f.classes[index%uint64(f.points)], index/uint64(f.points)
	left := f.least
	for ; rank >= f.binomials[left][f.values]; left++ {
		rank -= f.binomials[left][f.values]
	}
	// The rank is a pattern in the combinatorial number system.
	for value := f.values - 1; value >= 0 && (left > 0 || inverted); value-- {
		picked := left > 0 && rank >= f.binomials[left][value]
		if picked {
			rank -= f.binomials[left][value]
			left--
		}
		if picked != inverted {
			dst = append(dst, classes[value]...)
		}
	}
	return dst
}
