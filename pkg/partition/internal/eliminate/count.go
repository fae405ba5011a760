package eliminate

import "slices"

// A counter fills tables of rows. Every chosen vertex pays a price, which changes
// nothing among sets of one size, but levels the rows so that they can be trimmed.
type counter struct {
	*Plan
	price, slack int64
	steps        int // left

	rows  []rowHeader // of every bucket in turn
	cells []int64
	// joined[i] is the row of a bucket's first i children together.
	joined []row
	merged row
}

// A rowHeader holds no pointer for the garbage collector to follow.
type rowHeader struct{ low, start, end int32 }

// maxCells bounds the memory of the tables.
const maxCells = 1 << 23

// count finds the best set of K vertices, among those none of whose parts scores
// more than slack below another with any count. The set is nil if there is none. It
// reports false if it runs out of steps or memory.
func (p *Plan) count(price, slack int64, steps *int) (set []int32, ok bool) {
	c := counter{Plan: p, price: price, slack: slack, steps: *steps, rows: make([]rowHeader, 0, p.entries)}
	defer func() { *steps = c.steps }()
	n := len(p.buckets) - 1
	for i := range n {
		if !c.fill(&p.buckets[i]) {
			return nil, false
		}
	}
	if whole := c.join(&p.buckets[n], 0); c.steps < 0 || whole.at(p.model.K) < impossible/2 {
		return nil, c.steps >= 0
	}
	return c.trace(), true
}

func (c *counter) row(entry int) row {
	h := c.rows[entry]
	return row{int(h.low), c.cells[h.start:h.end]}
}

// join combines the rows of a bucket's children. It gives up once out of steps or
// memory.
func (c *counter) join(b *bucket, bag choice) row {
	for len(c.joined) <= len(b.children) {
		c.joined = append(c.joined, row{scores: []int64{0}})
	}
	for i, child := range b.children {
		next := c.row(c.buckets[child].entry(bag))
		length := len(c.joined[i].scores)
		if c.steps -= rowSteps + (length+2)*(len(next.scores)+2); c.steps < 0 || i*length > maxCells {
			c.steps = -1
			return row{}
		}
		c.joined[i+1] = convolve(c.joined[i+1].scores, c.joined[i], next, c.model.K+1).trim(c.slack)
	}
	return c.joined[len(b.children)]
}

func (c *counter) fill(b *bucket) bool {
	var without row
	for scope := range choice(1) << len(b.scope) {
		joined := c.join(b, scope<<1)
		without = row{joined.low, append(without.scores[:0], joined.scores...)}
		with := c.join(b, scope<<1|1)
		c.merged = blank(c.merged.scores, min(without.low, with.low+1), min(max(without.end(), with.end()+1), c.model.K+1))
		c.merged.raise(without, 0, 0)
		c.merged.raise(with, 1, c.gain(b, scope)-c.price)
		c.merged = c.merged.trim(c.slack)

		start := len(c.cells)
		c.cells = append(c.cells, c.merged.scores...)
		c.rows = append(c.rows, rowHeader{int32(c.merged.low), int32(start), int32(len(c.cells))})
		if c.steps -= 2*rowSteps + 4*len(c.merged.scores); c.steps < 0 || len(c.cells) > maxCells {
			return false
		}
	}
	return true
}

// trace follows the tables back from the last, which has just been joined.
func (c *counter) trace() []int32 {
	defer func(left int) { c.steps = left }(c.steps)
	c.steps = 1 << 62 // it costs less than filling them did
	n := len(c.buckets) - 1
	set, quota, chosen := []int32{}, make([]int, n), make([]choice, n)
	c.deal(&c.buckets[n], 0, c.model.K, quota)
	for i := n - 1; i >= 0; i-- {
		b, count := &c.buckets[i], quota[i]
		if count == 0 {
			continue
		}
		scope := b.choiceIn(chosen)
		if c.join(b, scope<<1).at(count) != c.row(b.first+int(scope)).at(count) {
			count, chosen[i], set = count-1, 1, append(set, b.vertex)
			c.join(b, scope<<1|1)
		}
		c.deal(b, scope<<1|chosen[i], count, quota)
	}
	return set
}

// deal divides a count among a bucket's children as the last join did.
func (c *counter) deal(b *bucket, bag choice, count int, quota []int) {
	for i, child := range slices.Backward(b.children) {
		own := c.row(c.buckets[child].entry(bag))
		share := own.low
		for c.joined[i].at(count-share)+own.at(share) != c.joined[i+1].at(count) {
			share++
		}
		quota[child], count = share, count-share
	}
}
