package eliminate

import (
	"slices"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// A Plan is a tree decomposition of a model, and the price of solving it.
type Plan struct {
	Steps int // additions
	Cells int // table entries

	model   *model.Model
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
	counts   int     // the length of a row
	table    []int64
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
		p.price(b)
	}
	p.price(&p.buckets[n])
	return p
}

func (p *Plan) price(b *bucket) {
	// Short rows first: convolving them is cheaper.
	slices.SortStableFunc(b.children, func(x, y int32) int { return p.buckets[x].counts - p.buckets[y].counts })
	counts, steps, trace := 1, 4+len(b.scope), 0
	for _, c := range b.children {
		child := &p.buckets[c]
		steps += counts*child.counts + len(child.scope)
		counts = min(counts+child.counts-1, p.model.K+1)
		trace += counts
	}
	b.counts = min(counts+1, p.model.K+1)
	p.Steps += (steps + counts) << (len(b.scope) + 1)
	p.Cells += b.counts<<len(b.scope) + trace
}
