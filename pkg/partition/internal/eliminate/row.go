package eliminate

import "slices"

// A row gives the best score for each count of chosen vertices from low up.
type row struct {
	low    int
	scores []int64
}

// impossible marks a count that a row does not reach. Adding a real score to it, or
// adding it to itself, neither overflows nor gives a number that looks real.
const impossible = -1 << 61

func (r row) end() int { return r.low + len(r.scores) }

func (r row) at(count int) int64 {
	if count < r.low || count >= r.end() {
		return impossible
	}
	return r.scores[count-r.low]
}

// blank returns a row of impossible counts from low up to end, reusing memory.
func blank(memory []int64, low, end int) row {
	length := max(0, end-low)
	memory = slices.Grow(memory[:0], length)[:length]
	for i := range memory {
		memory[i] = impossible
	}
	return row{low, memory}
}

// raise lets r take other's scores plus a gain, at counts greater by shift.
func (r row) raise(other row, shift int, gain int64) {
	first := other.low + shift - r.low
	if len(other.scores) == 0 || first >= len(r.scores) {
		return
	}
	scores := r.scores[first:]
	for i, score := range other.scores[:min(len(other.scores), len(scores))] {
		scores[i] = max(scores[i], score+gain)
	}
}

// convolve returns the (max, +) convolution below the count end, reusing memory.
func convolve(memory []int64, short, long row, end int) row {
	if len(short.scores) > len(long.scores) {
		short, long = long, short
	}
	if len(short.scores) == 0 {
		return row{scores: memory[:0]}
	}
	sum := blank(memory, short.low+long.low, min(short.end()+long.end()-1, end))
	for i, score := range short.scores {
		sum.raise(long, short.low+i, score)
	}
	return sum
}

// trim drops the scores at either end that are more than slack below the greatest.
func (r row) trim(slack int64) row {
	if len(r.scores) < 2 {
		return r
	}
	least := slices.Max(r.scores) - slack
	first, end := 0, len(r.scores)
	for r.scores[first] < least {
		first++
	}
	for r.scores[end-1] < least {
		end--
	}
	if first > 0 {
		copy(r.scores, r.scores[first:end])
	}
	return row{r.low + first, r.scores[:end-first]}
}
