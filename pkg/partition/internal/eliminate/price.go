package eliminate

import (
	"math"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// A Quote is the best set of any size, when every chosen vertex pays a price.
type Quote struct {
	Price int64
	Set   []int32
	Bound int64 // no set of K vertices scores more
}

// quote fills tables of single scores.
func (p *Plan) quote(price int64, table []int64) Quote {
	total := func(b *bucket, bag choice) (sum int64) {
		for _, child := range b.children {
			sum += table[p.buckets[child].entry(bag)]
		}
		return sum
	}
	options := func(b *bucket, scope choice) (without, with int64) {
		return total(b, scope<<1), total(b, scope<<1|1) + p.gain(b, scope) - price
	}
	n := len(p.buckets) - 1
	for i := range n {
		b := &p.buckets[i]
		for scope := range choice(1) << len(b.scope) {
			without, with := options(b, scope)
			table[b.first+int(scope)] = max(without, with)
		}
	}
	q := Quote{Price: price, Bound: p.model.Base + total(&p.buckets[n], 0) + price*int64(p.model.K)}
	chosen := make([]choice, n)
	for i := n - 1; i >= 0; i-- {
		b := &p.buckets[i]
		if without, with := options(b, b.choiceIn(chosen)); with > without {
			chosen[i], q.Set = 1, append(q.Set, b.vertex)
		}
	}
	return q
}

// MaxQuotes is the number of prices that Haggle may try.
const MaxQuotes = 8

// Haggle seeks the price that gives the least bound, starting from a guess. It
// stops early below the target, or once little more is to be had.
func (p *Plan) Haggle(price, target int64) Quote {
	table, k := make([]int64, p.entries), p.model.K
	stride, limit := p.model.MeanBond()/32+1, model.Limit(p.model.N())
	best := Quote{Bound: math.MaxInt64}
	var cheap, dear *Quote // with too many vertices, and too few
	for range MaxQuotes {
		q := p.quote(min(max(price, -limit), limit), table)
		if q.Bound <= best.Bound {
			best = q
		}
		if best.Bound < target || len(q.Set) == k {
			break
		}
		if len(q.Set) > k {
			cheap, price = &q, q.Price+stride
		} else {
			dear, price = &q, q.Price-stride
		}
		if stride *= 4; cheap == nil || dear == nil {
			continue
		}
		// The bound is convex in the price. Go to where its two tangents meet.
		falling, rising := int64(len(cheap.Set)-k), int64(k-len(dear.Set))
		price = cheap.Price + (cheap.Bound-dear.Bound+rising*(dear.Price-cheap.Price))/(falling+rising)
		if floor := cheap.Bound - falling*(price-cheap.Price); floor >= target && best.Bound-floor <= (best.Bound-target)/8 {
			break
		}
	}
	return best
}
