package relax

import (
	"math"
	"slices"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// Fractions are in fixed point.
const (
	fractionBits = 16
	whole        = 1 << fractionBits
)

// cliques relaxes negative bonds. They are written as a sum of cliques, each with
// one weight on all its edges. A clique with t chosen members costs
// weight·t(t-1)/2, which is convex in t; its multiplier is a toll on each member,
// the slope of a tangent.
//
// The tolls follow the primal-dual iteration of Pock and Chambolle ("Diagonal
// preconditioning for first order primal-dual algorithms", 2011), which also gives
// each vertex the fraction by which the linear programme chooses it.
type cliques struct {
	*model.Model
	cover     []clique
	members   []int32
	fractions []int64
	price     int64 // the multiplier of "exactly K"
	loads     []int64
	charges   []int64 // the surcharges, once asked for
}

type clique struct {
	start, end int32 // in members
	weight     int64
	toll       int64
	shared     bool // an earlier clique has one of its edges
}

func (c *cliques) of(q *clique) []int32 { return c.members[q.start:q.end] }

// refund is the most by which tolls can overstate a clique's cost.
func (q *clique) refund() int64 {
	if q.toll <= q.weight {
		return q.toll
	}
	t := min(q.toll/q.weight+1, int64(q.end-q.start))
	return q.toll*t - q.weight*(t*(t-1)/2)
}

func newCliques(m *model.Model) *cliques {
	c := &cliques{Model: m, fractions: make([]int64, m.N()), loads: slices.Clone(m.Gains)}
	c.price = model.Select(slices.Clone(m.Gains), m.K)
	// Single edges cost nothing to find, and the first bound may well be the last.
	for _, e := range m.Edges {
		c.add([]int32{e.U, e.V}, -e.Bond, false)
	}
	return c
}

func (c *cliques) add(members []int32, weight int64, shared bool) {
	start := int32(len(c.members))
	c.members = append(c.members, members...)
	c.cover = append(c.cover, clique{start: start, end: int32(len(c.members)), weight: weight, shared: shared})
}

func (c *cliques) Restrict(sub *model.Model, index []int32) Relaxation {
	r := &cliques{
		Model: sub, price: c.price, fractions: model.Kept(c.fractions, index, sub.N()), loads: make([]int64, sub.N()),
		cover: make([]clique, 0, len(c.cover)), members: make([]int32, 0, len(c.members)),
	}
	for _, q := range c.cover {
		start := int32(len(r.members))
		for _, v := range c.of(&q) {
			if index[v] != model.Gone {
				r.members = append(r.members, index[v])
			}
		}
		if end := int32(len(r.members)); end-start < 2 {
			r.members = r.members[:start]
		} else {
			q.start, q.end, q.toll = start, end, min(q.toll, q.weight*int64(end-start-1))
			r.cover = append(r.cover, q)
		}
	}
	return r
}

func (c *cliques) Improve(passes int) Bound {
	copy(c.loads, c.Gains)
	for i := range c.cover {
		for _, v := range c.of(&c.cover[i]) {
			c.loads[v] -= c.cover[i].toll
		}
	}
	if passes > 0 && len(c.cover) > 0 {
		c.iterate(passes)
	}
	base := c.Base
	for i := range c.cover {
		base += c.cover[i].refund()
	}
	c.charges = nil
	return newBound(c, c.K, base, c.loads)
}

func (c *cliques) iterate(passes int) {
	// A vertex moves the more slowly, the more weight it bears.
	n := c.N()
	block := make([]int64, 3*n)
	inertia, agility, ahead := block[:n], block[n:2*n], block[2*n:]
	var typical int64
	for i := range c.cover {
		q := &c.cover[i]
		typical += q.weight
		for _, v := range c.of(q) {
			inertia[v] += q.weight
		}
	}
	typical /= int64(len(c.cover))
	for v := range inertia {
		inertia[v] += typical
		agility[v] = 1 << 62 / inertia[v]
	}
	for range passes {
		excess, moving := -int64(c.K)*whole, int64(2)
		for v, old := range c.fractions {
			push := min(max(c.loads[v]-c.price, -inertia[v]), inertia[v])
			next := min(max(old+push*agility[v]>>(62-fractionBits), 0), whole)
			c.fractions[v], ahead[v] = next, 2*next-old
			excess += ahead[v]
			if next != old || next%whole != 0 {
				moving++
			}
		}
		c.price += typical * (excess / (moving + max(excess, -excess)/whole)) >> fractionBits
		c.adjustTolls(ahead)
	}
}

// adjustTolls takes a proximal step: a toll rises with its clique's fractions, and
// rests at each multiple of the weight, where the tangent changes.
func (c *cliques) adjustTolls(fractions []int64) {
	for i := range c.cover {
		q := &c.cover[i]
		members := c.of(q)
		var sum int64
		for _, v := range members {
			sum += fractions[v]
		}
		if q.toll == 0 && sum <= whole {
			continue
		}
		step := q.weight / 2 // most cliques are edges, and need no division
		if len(members) > 2 {
			step = q.weight / int64(len(members))
		}
		toll, rest := int64(0), q.toll+step*sum>>fractionBits
		for ; rest > q.weight+step; rest -= q.weight + step {
			toll += q.weight
		}
		toll = min(toll+max(0, rest-step), q.weight*int64(len(members)-1))
		for _, v := range members {
			c.loads[v] -= toll - q.toll
		}
		q.toll = toll
	}
}

// surcharge finds that each neighbour of v in the bound's set must either leave it,
// or pay the part of their bond that no toll covers.
func (c *cliques) surcharge(v int32, b *Bound) int64 {
	if c.charges == nil {
		c.charges = make([]int64, c.N())
		for i := range c.cover {
			c.chargeClique(&c.cover[i], b)
		}
	}
	return c.charges[v]
}

func (c *cliques) chargeClique(q *clique, b *Bound) {
	if q.toll >= q.weight || q.shared {
		return
	}
	charge := func(u int32) int64 { return min(q.weight-q.toll, max(0, c.loads[u]-b.last)) }
	var total int64
	for _, u := range c.of(q) {
		total += charge(u)
	}
	for _, v := range c.of(q) {
		c.charges[v] += total - charge(v)
	}
}

func (c *cliques) Detach(vertices []bool) *model.Model {
	base, gains := c.Base, slices.Clone(c.Gains)
	bonds := map[[2]int32]int64{} // what is relaxed of the bonds between other vertices
	for _, q := range c.cover {
		members := c.of(&q)
		if !slices.ContainsFunc(members, func(v int32) bool { return vertices[v] }) {
			continue
		}
		base += q.refund()
		for i, v := range members {
			gains[v] -= q.toll
			for _, u := range members[:i] {
				if !vertices[u] && !vertices[v] {
					bonds[[2]int32{min(u, v), max(u, v)}] += q.weight
				}
			}
		}
	}
	edges := make([]model.Edge, 0, len(c.Edges))
	for _, e := range c.Edges {
		if e.Bond += bonds[[2]int32{min(e.U, e.V), max(e.U, e.V)}]; e.Bond != 0 && !vertices[e.U] && !vertices[e.V] {
			edges = append(edges, e)
		}
	}
	return model.New(c.K, base, gains, edges)
}

// Pivot takes the undecided vertex whose bonds the fractions would strain most.
func (c *cliques) Pivot() int32 {
	pivot, most := int32(0), int64(math.MinInt64)
	for v, fraction := range c.fractions {
		var strain int64
		for _, arc := range c.Arcs(int32(v)) {
			strain -= c.Edges[arc.Edge].Bond * (c.fractions[arc.To] + whole/16) >> fractionBits
		}
		if strain *= min(fraction, 2*(whole-fraction)) + whole/64; strain > most {
			pivot, most = int32(v), strain
		}
	}
	return pivot
}
