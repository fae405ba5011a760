package hypergraph

import "math/bits"

// A word is a set of up to 64 vertices or hyperedges.
type word = uint64

func bit(i int) word { return 1 << (i & 63) }

func below(i int) word { return bit(i) - 1 }

func firstBits(n int) word { return 1<<n - 1 }

// least returns 0 for the empty set.
func least(w word) int { return bits.TrailingZeros64(w) & 63 }

// On 64 vertices a solution has at most 63 wider parts, and 64 of one vertex.
const (
	maxWordParts = 128
	partMask     = maxWordParts - 1 // spares a bounds check
)

// A wordMatching is a matching of at most 64 hyperedges.
//
// A hyperedge is available if some matching leaves it vacant. One more part fits
// just if an available hyperedge holds it, so that one set answers for all parts.
type wordMatching struct {
	vacant word
	hosts  [64]word            // by hyperedge, the hosts of the part on it
	owner  [64]uint8           // by hyperedge
	host   [maxWordParts]uint8 // by part
}

func (m *wordMatching) assign(part int, hosts word, e int) {
	m.hosts[e&63], m.owner[e&63], m.host[part&partMask] = hosts, uint8(part), uint8(e)
}

func (m *wordMatching) release(part int) { m.vacant |= bit(int(m.host[part&partMask])) }

// relax gives a part back the hosts that it had before it was widened.
func (m *wordMatching) relax(part int, hosts word) { m.hosts[m.host[part&partMask]&63] = hosts }

// place adds a part that fits, and returns which of the available hyperedges
// remain so.
func (m *wordMatching) place(part int, hosts, available word) word {
	vacant := hosts & m.vacant
	if vacant == 0 {
		m.augment(part, hosts, ^word(0))
		return m.available(available)
	}
	m.assign(part, hosts, least(vacant))
	m.vacant ^= vacant & -vacant
	if vacant&(vacant-1) != 0 {
		return available // the part can step aside for anyone
	}
	return m.available(available)
}

// augment looks for a path among the unseen hyperedges. It reports whether it found
// one, and otherwise what is still unseen.
func (m *wordMatching) augment(part int, hosts, unseen word) (word, bool) {
	if vacant := hosts & m.vacant; vacant != 0 {
		m.assign(part, hosts, least(vacant))
		m.vacant ^= vacant & -vacant
		return 0, true
	}
	tries := hosts & unseen
	for unseen &^= tries; tries != 0; tries &= tries - 1 {
		var found bool
		e := least(tries)
		if unseen, found = m.augment(int(m.owner[e]), m.hosts[e], unseen); found {
			m.assign(part, hosts, e)
			return 0, true
		}
	}
	return unseen, false
}

// available returns the available hyperedges, given a superset of them.
func (m *wordMatching) available(among word) word {
	available := m.vacant
	for {
		before := available
		for rest := among &^ available; rest != 0; rest &= rest - 1 {
			var movable word
			if m.hosts[least(rest)]&available != 0 {
				movable = rest & -rest
			}
			available |= movable
		}
		if available == before || available == among {
			return available
		}
	}
}
