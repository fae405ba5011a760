package hypergraph

// A matching gives each part of a solution a hyperedge of its own. Parts come and
// go as on a stack, and each arrival costs one augmenting path. A departure costs
// nothing: the others' hyperedges may have changed, but they still fit.
type matching struct {
	parts []hosted
	owner []int32  // by hyperedge, the part that has taken it
	taken []uint64 // a bitset of hyperedges

	// The state of the search for an augmenting path.
	seen  []uint64
	queue []int32 // the hyperedges seen
	via   []int32 // by hyperedge, the one whose owner could move to it
}

type hosted struct {
	hosts edgeSet // the hyperedges that hold the part
	host  int32
}

func newMatching(edges int) matching {
	words := (edges + 63) / 64
	return matching{
		owner: make([]int32, edges),
		taken: make([]uint64, words),
		seen:  make([]uint64, words),
		via:   make([]int32, edges),
	}
}

func flip(bitset []uint64, i int32) { bitset[i>>6] ^= 1 << (i & 63) }

// fits reports whether one more part with these hosts could be added. What a
// failure has seen can never be vacated, so later searches skip it until forget.
func (m *matching) fits(hosts edgeSet) bool { return m.search(hosts) != none }

// forget must be called between fits and any change.
func (m *matching) forget() { m.unsee(0) }

func (m *matching) unsee(from int) {
	for _, e := range m.queue[from:] {
		flip(m.seen, e)
	}
	m.queue = m.queue[:from]
}

// search returns the vacant end of a shortest augmenting path, or none.
func (m *matching) search(hosts edgeSet) int32 {
	start, from := len(m.queue), none
	for next := start; ; next++ {
		for _, b := range hosts {
			if b.bits &^= m.taken[b.index]; b.bits != 0 {
				m.unsee(start)
				m.via[b.first()] = from
				return b.first()
			}
		}
		for _, b := range hosts {
			b.bits &^= m.seen[b.index]
			for m.seen[b.index] |= b.bits; b.bits != 0; b.bits &= b.bits - 1 {
				m.queue, m.via[b.first()] = append(m.queue, b.first()), from
			}
		}
		if next == len(m.queue) {
			return none
		}
		from = m.queue[next]
		hosts = m.parts[m.owner[from]].hosts
	}
}

// push adds a part that fits.
func (m *matching) push(hosts edgeSet) {
	e := m.search(hosts)
	flip(m.taken, e)
	for ; m.via[e] != none; e = m.via[e] {
		m.owner[e] = m.owner[m.via[e]]
		m.parts[m.owner[e]].host = e
	}
	m.owner[e] = int32(len(m.parts))
	m.parts = append(m.parts, hosted{hosts: hosts, host: e})
}

func (m *matching) pop() {
	flip(m.taken, m.last().host)
	m.parts = m.parts[:len(m.parts)-1]
}

func (m *matching) last() *hosted { return &m.parts[len(m.parts)-1] }
