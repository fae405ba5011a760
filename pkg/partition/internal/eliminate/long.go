package eliminate

import (
	"math/big"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// LongFactor is about how many times slower SolveLong is than Solve.
const LongFactor = 32

// SolveLong is Solve with other gains and bonds, of any length and sign.
func (p *Plan) SolveLong(terms model.LongTerms) []int32 {
	table := make([]longRow, p.entries)
	join := func(b *bucket, bag choice, row longRow) longRow {
		for _, child := range b.children {
			row = row.convolve(table[p.buckets[child].entry(bag)], p.model.K+1)
		}
		return row
	}
	empty, n := longRow{{score: new(big.Int), vertex: model.Gone}}, len(p.buckets)-1
	for i := range n {
		b := &p.buckets[i]
		for scope := range choice(1) << len(b.scope) {
			own := &part{score: p.longGain(b, scope, terms), vertex: b.vertex}
			row := append(longRow{nil}, join(b, scope<<1|1, longRow{own})...)
			for count, without := range join(b, scope<<1, empty) {
				if count == 0 || without.score.Cmp(row[count].score) > 0 {
					row[count] = without
				}
			}
			table[b.first+int(scope)] = row
		}
	}
	return join(&p.buckets[n], 0, empty)[p.model.K].vertices()
}

func (p *Plan) longGain(b *bucket, scope choice, terms model.LongTerms) *big.Int {
	gain := new(big.Int).Set(terms.Gains[b.vertex])
	for _, arc := range p.model.Arcs(b.vertex) {
		for i, later := range b.scope {
			if scope>>i&1 == 1 && p.buckets[later].vertex == arc.To {
				gain.Add(gain, terms.Bonds[arc.Edge])
			}
		}
	}
	return gain
}

// A part is a set with its score: a vertex, nothing, or the union of two parts.
type part struct {
	score  *big.Int
	vertex int32
	halves [2]*part
}

func (p *part) vertices() []int32 {
	set := []int32{}
	for stack := []*part{p}; len(stack) > 0; {
		p, stack = stack[len(stack)-1], stack[:len(stack)-1]
		if p.halves[0] != nil {
			stack = append(stack, p.halves[:]...)
		} else if p.vertex != model.Gone {
			set = append(set, p.vertex)
		}
	}
	return set
}

// A longRow has the best part of each size.
type longRow []*part

func (r longRow) convolve(other longRow, limit int) longRow {
	sums := make(longRow, min(len(r)+len(other)-1, limit))
	score := new(big.Int)
	for size := range sums {
		best := &part{score: new(big.Int)}
		for i := max(0, size-len(other)+1); i <= min(size, len(r)-1); i++ {
			if score.Add(r[i].score, other[size-i].score); best.halves[0] == nil || score.Cmp(best.score) > 0 {
				best.score, score, best.halves = score, best.score, [2]*part{r[i], other[size-i]}
			}
		}
		sums[size] = best
	}
	return sums
}
