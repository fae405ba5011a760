package eliminate

import (
	"math"
	"slices"
)

// Solve returns an optimal set, and its score.
func (p *Plan) Solve() ([]int32, int64) {
	s := solver{Plan: p}
	n := len(p.buckets) - 1
	cells := make([]int64, p.Cells)
	for i := range n {
		b := &p.buckets[i]
		size := b.counts << len(b.scope)
		b.table, cells = cells[:size], cells[size:]
		s.fill(b)
	}
	return s.trace()
}

type solver struct {
	*Plan
	// joined[i] gives the best score for each count among a bucket's first i children.
	joined [][]int64
}

// A choice says which vertices of a bag are chosen: bit 0 is the bucket's own, and
// the others are its scope.
type choice uint

// row returns a child's scores under its parent's choice.
func (b *bucket) row(parent choice) []int64 {
	var index int
	for i, place := range b.places {
		index |= int(parent>>place&1) << i
	}
	return b.table[index*b.counts:][:b.counts]
}

// own returns what a bucket's vertex adds.
func (s *solver) own(b *bucket, c choice) int64 {
	if c&1 == 0 {
		return 0
	}
	gain := s.model.Gains[b.vertex]
	for i, bond := range b.bonds {
		gain += bond & -int64(c>>(i+1)&1)
	}
	return gain
}

// join combines the rows of a bucket's children.
func (s *solver) join(b *bucket, c choice) []int64 {
	for len(s.joined) <= len(b.children) {
		s.joined = append(s.joined, []int64{0})
	}
	for i, child := range b.children {
		s.joined[i+1] = convolve(s.joined[i+1], s.joined[i], s.buckets[child].row(c), s.model.K+1)
	}
	return s.joined[len(b.children)]
}

// convolve returns the first entries of the (max, +) convolution, reusing dst.
func convolve(dst, short, long []int64, limit int) []int64 {
	if len(short) > len(long) {
		short, long = long, short
	}
	length := min(len(short)+len(long)-1, limit)
	dst = slices.Grow(dst[:0], length)[:length]
	for j, y := range long {
		dst[j] = short[0] + y
	}
	for i := 1; i < len(short); i++ {
		x, shifted := short[i], dst[i:]
		if last := len(long) - 1; last < len(shifted) {
			shifted[last], shifted = x+long[last], shifted[:last]
		}
		for j, y := range long[:len(shifted)] {
			shifted[j] = max(shifted[j], x+y)
		}
	}
	return dst
}

func (s *solver) fill(b *bucket) {
	for index := range 1 << len(b.scope) {
		row, c := b.table[index*b.counts:][:b.counts], choice(index)<<1
		row[len(row)-1] = math.MinInt64
		copy(row, s.join(b, c))
		own, with := s.own(b, c|1), s.join(b, c|1)
		for count, score := range with[:len(row)-1] {
			row[count+1] = max(row[count+1], score+own)
		}
	}
}

// trace follows the tables back from the last.
func (s *solver) trace() (set []int32, score int64) {
	n := len(s.buckets) - 1
	quota, chosen := make([]int, n), make([]choice, n)
	score = s.model.Base + s.join(&s.buckets[n], 0)[s.model.K]
	s.deal(&s.buckets[n], 0, s.model.K, quota)
	for i := n - 1; i >= 0; i-- {
		b, count := &s.buckets[i], quota[i]
		if count == 0 {
			continue
		}
		var c choice
		for j, later := range b.scope {
			c |= chosen[later] << (j + 1)
		}
		if without := s.join(b, c); count >= len(without) || without[count] != b.table[int(c>>1)*b.counts+count] {
			c, count, chosen[i], set = c|1, count-1, 1, append(set, b.vertex)
			s.join(b, c)
		}
		s.deal(b, c, count, quota)
	}
	return set, score
}

// deal divides a count among a bucket's children as the last join did.
func (s *solver) deal(b *bucket, c choice, count int, quota []int) {
	for i, child := range slices.Backward(b.children) {
		row, earlier := s.buckets[child].row(c), s.joined[i]
		share := max(0, count-len(earlier)+1)
		for earlier[count-share]+row[share] != s.joined[i+1][count] {
			share++
		}
		quota[child], count = share, count-share
	}
}
