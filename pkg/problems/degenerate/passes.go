package degenerate

import "math/bits"

// passes are the loops over a batch. Each has a portable form, which defines it,
// and may have a vector form.
//
// Outputs come first among the arguments, word says which word of the sets the
// columns hold, and n is the number of nodes. A vector form may read and write up
// to a vector past them.
type passes struct {
	spread  func(births *column, children []column, n, capacity int, at *cursor) int
	compact func(columns []column, words int, origins *column, n int) int
	tally   func(children []column, n int) uint64
	inherit func(columns, inherited []column, births *column, n int)
	lookup  func(words *column, table []uint32, vertices *column, n int)
	raise   func(planes, inherited []column, near, window, lifted, births, pivots, degrees *column, word, n int)

	enter func(set, degrees, inherited, before, adjacent, births *column, word, n int)
	block func(children, window, next, least, set, lifted, blockers, births *column, word, n int) bool

	turn    func(numbers *[edgeNumbers]column, births *column, n int)
	targets func(children, adjacent, covered *column, numbers *[edgeNumbers]column, word, n int)
	join    func(ends, pivots, births *column, word, n int)
	rivals  func(rivals, before *[2]column, window, pivots *column, word, n int)
	aim     func(numbers *[edgeNumbers]column, rivals *[2]column, births *column, k, n int)
	pivots  func(children, adjacent, covered *column, numbers *[edgeNumbers]column, rival *column, word, n int)
}

var portablePasses = &passes{
	spread: spread, compact: compact, tally: tally, inherit: inherit, lookup: lookup, raise: raise,
	enter: enter, block: block,
	turn: turn, targets: targets, join: join, rivals: rivals, aim: aim, pivots: pivots,
}

// spread writes the births of children in order, a word at a time, until the n
// parents run out or there are at least capacity. It returns how many.
func spread(births *column, children []column, n, capacity int, at *cursor) (born int) {
	parent, word := at.parent, at.word
	for parent < n && born < capacity {
		base := uint32(parent<<16 | 32*word)
		for rest := children[word][parent]; rest != 0; rest &= rest - 1 {
			births[born] = base + uint32(bits.TrailingZeros32(rest))
			born++
		}
		if word++; word == len(children) {
			parent, word = parent+1, 0
		}
	}
	*at = cursor{parent, word}
	return born
}

// compact drops the childless nodes, and returns how many are left.
func compact(columns []column, words int, origins *column, n int) (left int) {
	for i := range n {
		var children uint32
		for word := range columns[:words] {
			children |= columns[word][i]
		}
		origins[left] = uint32(i)
		left += int((uint64(children) + 1<<32 - 1) >> 32)
	}
	for j := range columns {
		c := &columns[j]
		for i, origin := range origins[:left] {
			c[i] = c[origin]
		}
	}
	return left
}

// tally counts the children.
func tally(children []column, n int) (sum uint64) {
	for word := range children {
		for _, set := range children[word][:n] {
			sum += uint64(bits.OnesCount32(set))
		}
	}
	return sum
}

// inherit copies columns from each node's parent.
func inherit(columns, inherited []column, births *column, n int) {
	for j := range columns {
		to, from := &columns[j], &inherited[j]
		for i, birth := range births[:n] {
			to[i] = from[birth>>16]
		}
	}
}

// lookup finds each vertex, birth or blocker in a table.
func lookup(words *column, table []uint32, vertices *column, n int) {
	for i, v := range vertices[:n] {
		words[i] = table[v%maxBatchVertices]
	}
}

// raise adds one to the inherited degrees of the lifted vertices. Then, among the
// vertices of degree at most k, near are those that rank less than a whole degree
// after the pivot, and the window is those of them that do not rank before it.
func raise(planes, inherited []column, near, window, lifted, births, pivots, degrees *column, word, n int) {
	for i, birth := range births[:n] {
		planes[0][i] = inherited[0][birth>>16] | lifted[i]
	}
	for j := 1; j < len(planes); j++ {
		to, from, under := &planes[j], &inherited[j], &inherited[j-1]
		for i, birth := range births[:n] {
			to[i] = from[birth>>16] | under[birth>>16]&lifted[i]
		}
	}
	top := len(planes) - 1
	for i, degree := range degrees[:n] {
		d, later := int(degree), wordFrom(pivots[i]&vertexMask, word)
		atLeast, over := planes[max(d-1, 0)][i]|ones(d == 0), planes[d][i]
		near[i] = ^(over&later | planes[min(d+1, top)][i] | planes[top][i])
		window[i] = near[i] & (atLeast&later | over)
	}
}

// ones returns a word of ones if the condition holds, and otherwise 0.
func ones(condition bool) (word uint32) {
	if condition {
		word = 1
	}
	return -word
}

// firstBlocker returns the number of the blocker of least rank in one word.
func firstBlocker(blockers, pivot uint32, word int) uint32 {
	later := blockers & wordFrom(pivot, word)
	at := uint32(bits.TrailingZeros64(uint64(later) | uint64(blockers)<<32))
	return at%32 + at/32*maxBatchVertices + uint32(32*word)&^ones(blockers == 0)
}

// enter adds the new vertex to the inherited set, and its neighbours there to the
// degrees before.
func enter(set, degrees, inherited, before, adjacent, births *column, word, n int) {
	for i, birth := range births[:n] {
		members := inherited[birth>>16]
		set[i] = members | wordWith(birth&vertexMask, word)
		degrees[i] = before[i] + uint32(bits.OnesCount32(members&adjacent[i]))
	}
}

// block moves the window past a blocker, keeps as children only the vertices there
// that lift it, and takes the next blocker or least, whichever is less. It reports
// whether the window still holds a child.
func block(children, window, next, least, set, lifted, blockers, births *column, word, n int) bool {
	var undecided uint32
	for i, birth := range births[:n] {
		pivot, after := birth&vertexMask, blockers[i]&vertexMask+1
		later := wordFrom(pivot, word)
		rest := window[i] & (later&wordFrom(after, word) | ^later&wordFrom(after-maxBatchVertices, word))
		window[i] = rest
		children[i] &^= set[i] | rest&^lifted[i]
		undecided |= children[i] & rest
		next[i] = min(least[i], firstBlocker(rest&set[i], pivot, word))
	}
	return undecided != 0
}

// turn makes the new vertex the pivot, with the degree that its next edge will give
// it, and the range of that edge's target.
func turn(numbers *[edgeNumbers]column, births *column, n int) {
	for i, birth := range births[:n] {
		v, pivot, degree := birth&vertexMask, numbers[pivotColumn][i], numbers[degreeColumn][i]
		same, second := ones(v == pivot), ones(v > pivot)&ones(degree == 1)
		numbers[pivotColumn][i] = v
		numbers[degreeColumn][i] = degree&same + 1
		numbers[lowColumn][i] = numbers[lowColumn][i]&same | pivot&second
		numbers[highColumn][i] = numbers[highColumn][i]&same | (pivot+1)&second | maxBatchVertices&^(same|second)
	}
}

// targets finds the pivot's neighbours in range that are covered, or else later
// than a pivot that is not.
func targets(children, adjacent, covered *column, numbers *[edgeNumbers]column, word, n int) {
	for i, pivot := range numbers[pivotColumn][:n] {
		inRange := wordFrom(numbers[lowColumn][i], word) &^ wordFrom(numbers[highColumn][i], word)
		children[i] = adjacent[i] & inRange & (covered[i] | wordFrom(pivot, word)&ones(numbers[degreeColumn][i] == 1))
	}
}

// join makes the set of the new edge's ends.
func join(ends, pivots, births *column, word, n int) {
	for i, birth := range births[:n] {
		ends[i] = wordWith(pivots[i], word) | wordWith(birth&vertexMask, word)
	}
}

// rivals adds the window, less the pivot, to the rivals before.
func rivals(rivals, before *[2]column, window, pivots *column, word, n int) {
	for i, pivot := range pivots[:n] {
		others := window[i] &^ wordWith(pivot, word)
		rivals[0][i] = before[0][i] + uint32(bits.OnesCount32(others))
		rivals[1][i] = min(before[1][i], firstBlocker(others, pivot, word))
	}
}

// aim sets the range of the pivot's next target.
func aim(numbers *[edgeNumbers]column, rivals *[2]column, births *column, k, n int) {
	for i, birth := range births[:n] {
		count, rival, high := rivals[0][i], rivals[1][i]%maxBatchVertices, birth&vertexMask
		high = min(high, rival+1|ones(count == 0))
		numbers[lowColumn][i] = rival
		numbers[highColumn][i] = high & ones(count <= 1) & ones(numbers[degreeColumn][i] < uint32(k))
	}
}

// pivots finds the vertices that may be the pivot of a child. Where the pivot is a
// leaf, its first rival is the second leaf, or else numbered past every vertex.
func pivots(children, adjacent, covered *column, numbers *[edgeNumbers]column, rival *column, word, n int) {
	for i, pivot := range numbers[pivotColumn][:n] {
		allowed := ^wordFrom(pivot, word) | adjacent[i]&^wordFrom(rival[i], word) | ones(numbers[degreeColumn][i] > 1)
		children[i] = allowed&^covered[i] | wordWith(pivot, word)&ones(numbers[lowColumn][i] < numbers[highColumn][i])
	}
}
