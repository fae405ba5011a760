package local

import (
	"cmp"
	"slices"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// Pack returns K vertices that make up whole components, the best first, or nil.
// Such a set cuts no edge, but single exchanges seldom lead to it.
func Pack(m *model.Model) []int32 {
	all := components(m)
	slices.SortStableFunc(all, func(a, b component) int {
		return cmp.Or(cmp.Compare(b.meanScore, a.meanScore), len(b.vertices)-len(a.vertices))
	})
	// Passing over the first few components changes what is left for the last to fill.
	const tries = 16
	var set []int32
	for skip := range min(tries, len(all)) {
		set = set[:0]
		for _, c := range all[skip:] {
			if len(set)+len(c.vertices) <= m.K {
				set = append(set, c.vertices...)
			}
		}
		if len(set) == m.K {
			return set
		}
	}
	return nil
}

type component struct {
	vertices  []int32
	meanScore int64
}

// components returns those of at most K vertices.
func components(m *model.Model) (small []component) {
	seen, queue := make([]bool, m.N()), make([]int32, 0, m.N())
	for root := range int32(m.N()) {
		if seen[root] {
			continue
		}
		seen[root], queue = true, append(queue[len(queue):], root)
		var twice int64
		for i := 0; i < len(queue); i++ {
			twice += 2 * m.Gains[queue[i]]
			for _, arc := range m.Arcs(queue[i]) {
				if twice += m.Edges[arc.Edge].Bond; !seen[arc.To] {
					seen[arc.To], queue = true, append(queue, arc.To)
				}
			}
		}
		if len(queue) <= m.K {
			small = append(small, component{queue, twice / int64(2*len(queue))})
		}
	}
	return small
}
