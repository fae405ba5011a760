package subtree

// deadEnds remembers where a part of a motif could not be completed. What can
// follow depends only on the labels taken and on the next node on offer, so no
// dead end is searched twice, however many subtrees lead to it.
//
// A failure from v on is also one from any later sibling on, and under any top
// that ends sooner. One entry for the parent says so.
type deadEnds struct {
	parent   []int32
	known    map[situation]extent
	involved []bool // by parent; spares most lookups
	capacity int
}

type situation struct {
	parent int32
	taken  uint64
}

type extent struct{ from, end int32 }

const (
	bytesPerDeadEnd = 64 // with the map's slack
	minDeadEnds     = 1 << 10
)

func newDeadEnds(m *motif, memory int64) deadEnds {
	d := deadEnds{parent: m.parent, known: map[situation]extent{}, involved: make([]bool, m.len())}
	if m.parts != 0 {
		d.capacity = int(max(minDeadEnds, memory/bytesPerDeadEnd))
	}
	return d
}

func (d *deadEnds) has(v int32, taken uint64, end int32) bool {
	if !d.involved[d.parent[v]] {
		return false
	}
	dead := d.known[situation{d.parent[v], taken}]
	return v >= dead.from && end <= dead.end
}

func (d *deadEnds) add(v int32, taken uint64, end int32) {
	if d.capacity == 0 {
		return
	}
	if len(d.known) == d.capacity {
		clear(d.known)
	}
	d.involved[d.parent[v]] = true
	d.known[situation{d.parent[v], taken}] = extent{from: v, end: end}
}
