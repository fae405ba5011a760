package eliminate

import (
	"slices"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// A Plan is a tree decomposition of a model, and the cost of using it.
type Plan struct {
	CountSteps int // of Solve
	QuoteSteps int // of each price that Haggle tries

	model   *model.Model
	entries int      // in all tables
	buckets []bucket // in order of elimination, and then one that joins the components
}

// A bucket's table gives, for each choice in its scope and each count, the best
// score of that many of its own and its descendants' vertices, with their bonds.
type bucket struct {
	vertex   int32
	scope    []int32 // later buckets
	bonds    []int64 // from vertex to each of scope
	children []int32
	places   []uint8 // where each of scope is in the parent's bag: its vertex, then its scope
	counts   int     // the length of the longest row
	first    int     // the number of entries in earlier tables
}

// A choice says which vertices of a scope or a bag are chosen, as bits.
type choice uint

// entry returns where a child's table answers for its parent's bag.
func (b *bucket) entry(bag choice) int {
	var scope choice
	for i, place := range b.places {
		scope |= bag >> place & 1 << i
	}
	return b.first + int(scope)
}

// choiceIn gathers a bucket's scope from the choice of each later bucket's vertex.
func (b *bucket) choiceIn(chosen []choice) (scope choice) {
	for i, later := range b.scope {
		scope |= chosen[later] << i
	}
	return scope
}

// gain returns what a bucket's vertex adds to a choice in its scope.
func (p *Plan) gain(b *bucket, scope choice) int64 {
	gain := p.model.Gains[b.vertex]
	for i, bond := range b.bonds {
		gain += bond & -int64(scope>>i&1)
	}
	return gain
}

// Plan prepares to solve m, which must have no bonds at the order's hubs and none
// that the order's own model lacked.
func (o Order) Plan(m *model.Model) *Plan {
	n := m.N()
	p := &Plan{model: m, buckets: make([]bucket, n+1)}
	rank, place := make([]int32, n), make([]uint8, n)
	for i, v := range o.vertices {
		rank[v] = int32(i)
	}
	var scopes []int32
	var bonds []int64
	for i, v := range o.vertices {
		b, start := &p.buckets[i], len(scopes)
		include := func(later int32, bond int64) {
			if later > int32(i) && place[later] == 0 {
				scopes, bonds = append(scopes, later), append(bonds, bond)
				place[later] = uint8(len(scopes) - start)
			}
		}
		for _, arc := range m.Arcs(v) {
			include(rank[arc.To], m.Edges[arc.Edge].Bond)
		}
		for _, c := range b.children {
			child := &p.buckets[c]
			child.places = make([]uint8, len(child.scope))
			for j, later := range child.scope {
				include(later, 0)
				child.places[j] = place[later]
			}
		}
		b.vertex, b.scope, b.bonds = v, scopes[start:], bonds[start:]
		parent := int32(n)
		for _, later := range b.scope {
			parent, place[later] = min(parent, later), 0
		}
		p.buckets[parent].children = append(p.buckets[parent].children, int32(i))
		p.reckon(b)
	}
	p.reckon(&p.buckets[n])
	return p
}

// rowSteps is the cost of handling a row, beyond that of its scores.
const rowSteps = 16

// reckon adds up the costs of a bucket.
func (p *Plan) reckon(b *bucket) {
	// Short rows first: convolving them is cheaper.
	slices.SortStableFunc(b.children, func(x, y int32) int { return p.buckets[x].counts - p.buckets[y].counts })
	counts, counting, quoting := 1, rowSteps, 2+len(b.scope)/2
	for _, c := range b.children {
		child := &p.buckets[c]
		counting += rowSteps + (counts+2)*(child.counts+2)
		quoting += 2 + len(child.scope)
		counts = min(counts+child.counts-1, p.model.K+1)
	}
	b.counts, b.first = min(counts+1, p.model.K+1), p.entries
	p.entries += 1 << len(b.scope)
	p.CountSteps += (counting + 2*counts) << (len(b.scope) + 1)
	p.QuoteSteps += quoting << (len(b.scope) + 1)
}
