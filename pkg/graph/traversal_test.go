package graph_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/graph"
)

// traverse extends the newest active vertex, or the oldest, by its earliest
// unvisited neighbour.
func (m matrix) traverse(depthFirst bool) graph.Traversal {
	t, visited := graph.Traversal{Parents: make([]int32, len(m))}, make([]bool, len(m))
	var active []int32
	visit := func(v int, parent int32) {
		visited[v], t.Parents[v] = true, parent
		t.Order, active = append(t.Order, int32(v)), append(active, int32(v))
	}
	for root := range m {
		if !visited[root] {
			visit(root, graph.NoParent)
		}
		for len(active) > 0 {
			at, v := 0, 0
			if depthFirst {
				at = len(active) - 1
			}
			for v < len(m) && (visited[v] || !m[active[at]][v]) {
				v++
			}
			if v < len(m) {
				visit(v, active[at])
			} else {
				active = slices.Delete(active, at, at+1)
			}
		}
	}
	return t
}

func TestSearchesTakeTheEarliestVertexFirst(t *testing.T) {
	check := func(g searchable, m matrix) error {
		return errors.Join(same("DFS", g.DFS(), m.traverse(true)), same("BFS", g.BFS(), m.traverse(false)))
	}
	forRandomGraphs(t, 1000, 9, check)
	forRandomGraphs(t, 60, 200, check)
}

// A star's complement is a clique and a vertex that every scan must pass over. The
// sizes lie on either side of each new level in the set of unvisited vertices.
func TestComplementOfAStar(t *testing.T) {
	for _, n := range []int32{63, 64, 65, 4095, 4096, 4097, 1<<18 - 1, 1 << 18, 1<<18 + 1} {
		for _, center := range []int32{1, n - 1} {
			var spokes []graph.Edge
			var order []int32
			for v := range n {
				if v != center {
					spokes, order = append(spokes, graph.Edge{center, v}), append(order, v)
				}
			}
			path, fan := slices.Repeat([]int32{graph.NoParent}, int(n)), slices.Repeat([]int32{graph.NoParent}, int(n))
			for i, v := range order[1:] {
				path[v], fan[v] = order[i], 0
			}
			order = append(order, center)
			c := graph.New(make([]string, n), spokes).Complement()
			if got := c.DFS(); !slices.Equal(got.Order, order) || !slices.Equal(got.Parents, path) {
				t.Errorf("n=%d, center %d: DFS is not a path and then the center", n, center)
			}
			if got := c.BFS(); !slices.Equal(got.Order, order) || !slices.Equal(got.Parents, fan) {
				t.Errorf("n=%d, center %d: BFS is not a fan and then the center", n, center)
			}
		}
	}
}

// BenchmarkComplement shows linear growth: compare each pair of sizes. "build" makes
// the graph from an unsorted list of non-edges, and with "dfs" its B/op bounds the
// memory of a whole search.
func BenchmarkComplement(b *testing.B) {
	for _, n := range []int32{100_000, 1_000_000} {
		random := rand.New(rand.NewPCG(1, 2))
		names, nonEdges := make([]string, n), make([]graph.Edge, 3*n)
		for i := range nonEdges {
			nonEdges[i] = graph.Edge{random.Int32N(n), random.Int32N(n)}
		}
		c := graph.New(names, nonEdges).Complement()
		measure := func(name string, work func()) {
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					work()
				}
			})
		}
		measure("build", func() { graph.New(names, nonEdges) })
		measure("dfs", func() { c.DFS() })
		measure("bfs", func() { c.BFS() })
		measure("degeneracy", func() { c.DegeneracyOrder() })
		measure("blocks", func() { c.Blocks() })
	}
}
