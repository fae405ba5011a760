package graph_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/coppice/coppice/pkg/graph"
)

// searchable is what a graph and a complement have in common.
type searchable interface {
	DFS() graph.Traversal
	BFS() graph.Traversal
	Components() [][]int32
	Blocks() ([][]int32, []int32)
	Certificate(k int) *graph.Graph
	DegeneracyOrder() ([]int32, int)
}

// A matrix is a graph in the form that brute force likes.
type matrix [][]bool

func matrixOf(n int, joined func(u, v int32) bool) matrix {
	m := make(matrix, n)
	for u := range m {
		m[u] = make([]bool, n)
		for v := range m {
			m[u][v] = u != v && joined(int32(u), int32(v))
		}
	}
	return m
}

func (m matrix) undirected() matrix {
	return matrixOf(len(m), func(u, v int32) bool { return m[u][v] || m[v][u] })
}

// forRandomGraphs checks graphs of every density, directed and not, each both as
// stored and as the complement of its non-edges.
func forRandomGraphs(t *testing.T, count, maxVertices int, check func(searchable, matrix) error) {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(count), uint64(maxVertices)))
	for i := range count {
		n, directed := random.IntN(maxVertices+1), i%3 == 0
		density := []float64{random.Float64(), 2.5 / float64(n+1), 1 - 2.5/float64(n+1)}[random.IntN(3)]
		var edges, nonEdges []graph.Edge
		for u := range int32(n) {
			for v := range int32(n) {
				if u == v || u > v && !directed {
					continue
				}
				if random.Float64() < density {
					edges = append(edges, graph.Edge{u, v})
				} else {
					nonEdges = append(nonEdges, graph.Edge{u, v})
				}
			}
		}
		build := graph.New
		if directed {
			build = graph.NewDirected
		}
		g, complement := build(make([]string, n), edges), build(make([]string, n), nonEdges).Complement()
		if complement.NumEdges() != int64(len(edges)) {
			t.Fatalf("the complement has %d edges, not %d", complement.NumEdges(), len(edges))
		}
		for _, form := range []searchable{g, complement} {
			if err := check(form, matrixOf(n, g.HasEdge)); err != nil {
				t.Fatalf("%T, directed=%v, %d vertices, edges %v: %v", form, directed, n, edges, err)
			}
		}
	}
}

func same[T any](what string, got, want T) error {
	if fmt.Sprint(got) != fmt.Sprint(want) {
		return fmt.Errorf("%s: got %v, want %v", what, got, want)
	}
	return nil
}

// A subset of a small graph's vertices.
type subset uint

func (s subset) members() (members []int32) {
	for ; s != 0; s &= s - 1 {
		members = append(members, int32(bits.TrailingZeros(uint(s))))
	}
	return members
}

func (m matrix) all() subset { return 1<<len(m) - 1 }

// reach returns the vertices that a path inside s joins to v.
func (m matrix) reach(v int32, s subset) subset {
	reached := subset(1) << v
	for before := subset(0); before != reached; {
		before = reached
		for _, u := range before.members() {
			for w, joined := range m[u] {
				if joined {
					reached |= s & (1 << w)
				}
			}
		}
	}
	return reached
}

func (m matrix) connected(s subset) bool { return s == 0 || m.reach(s.members()[0], s) == s }

func (m matrix) degree(v int32, among []int32) (degree int) {
	for _, u := range among {
		if m[v][u] {
			degree++
		}
	}
	return degree
}
