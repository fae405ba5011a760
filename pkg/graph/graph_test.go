package graph_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/coppice/coppice/pkg/graph"
)

// The sizes lie on both sides of the switch to radix sorting, and of a digit's end.
func TestNewAgreesWithASetOfEdges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{0, 0}, {1, 3}, {5, 12}, {32, 250}, {31, 900}, {1024, 3000}, {40_000, 3000}} {
		n, edges := size[0], make([]graph.Edge, size[1])
		for i := range edges {
			edges[i] = graph.Edge{rng.Int32N(int32(n)), rng.Int32N(int32(n))}
		}
		checkAgainstEdges(t, graph.New(make([]string, n), edges), edges)
		checkAgainstEdges(t, graph.NewDirected(make([]string, n), edges), edges)
	}
}

func checkAgainstEdges(t *testing.T, g *graph.Graph, edges []graph.Edge) {
	t.Helper()
	neighbours := make([][]int32, g.NumVertices())
	for _, e := range edges {
		if u, v := e[0], e[1]; u != v {
			neighbours[u] = append(neighbours[u], v)
			if !g.Directed() {
				neighbours[v] = append(neighbours[v], u)
			}
		}
	}
	var distinct []graph.Edge
	for u := range int32(len(neighbours)) {
		slices.Sort(neighbours[u])
		want := slices.Compact(neighbours[u])
		if !slices.Equal(g.Neighbors(u), want) || g.Degree(u) != len(want) || g.HasEdge(u, u) {
			t.Fatalf("vertex %d has neighbours %v; want %v", u, g.Neighbors(u), want)
		}
		for _, v := range want {
			if g.HasEdge(u, v) && (g.Directed() || u < v) {
				distinct = append(distinct, graph.Edge{u, v})
			}
		}
	}
	if got := slices.Collect(g.Edges()); !slices.Equal(got, distinct) || g.NumEdges() != len(distinct) {
		t.Fatalf("got %d edges, %v; want %v", g.NumEdges(), got, distinct)
	}
}

func TestNewForest(t *testing.T) {
	names := []string{"a", "b", "c", "d"}
	f, err := graph.NewForest(names, nil, []int32{2, graph.NoParent, graph.NoParent, 2})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(f.Roots(), []int32{1, 2}) || !slices.Equal(f.Children(2), []int32{0, 3}) ||
		len(f.Children(1)) != 0 || f.NumEdges() != 2 || !slices.Equal(f.Labels(), names) {
		t.Errorf("got %+v", f)
	}
	for _, parents := range [][]int32{{0, 0, 0, 0}, {graph.NoParent, 2, 3, 2}} {
		if _, err := graph.NewForest(names, nil, parents); err == nil || !strings.Contains(err.Error(), "cycle") {
			t.Errorf("parents %v: got %v; want a cycle", parents, err)
		}
	}
}

func TestNewHypergraph(t *testing.T) {
	given := [][]int32{{2, 1}, {}, {1, 2, 2}, {2, 0, 1}, {1}}
	h := graph.NewHypergraph(make([]string, 4), given)
	if diff := cmp.Diff([][]int32{{0, 1, 2}, {1}, {1, 2}}, h.Edges()); diff != "" || h.NumVertices() != 4 {
		t.Errorf("got %d vertices, and edges (-want +got):\n%s", h.NumVertices(), diff)
	}
	if given[0][0] != 2 {
		t.Error("the caller's hyperedge was changed")
	}
}
