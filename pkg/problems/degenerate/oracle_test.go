package degenerate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice/coppice/pkg/graph"
)

func numbered(n int, edges ...graph.Edge) *graph.Graph {
	names := make([]string, n)
	for v := range names {
		names[v] = strconv.Itoa(v)
	}
	return graph.New(names, edges)
}

// gnm returns a random graph of n vertices and at most m edges.
func gnm(random *rand.Rand, n, m int) *graph.Graph {
	var edges []graph.Edge
	for v := range int32(n) {
		for u := range v {
			edges = append(edges, graph.Edge{u, v})
		}
	}
	random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return numbered(n, edges[:min(m, len(edges))]...)
}

// scattered gives g's vertices random places among n, so that they span words.
func scattered(random *rand.Rand, g *graph.Graph, n int) *graph.Graph {
	place := random.Perm(n)
	var edges []graph.Edge
	for e := range g.Edges() {
		edges = append(edges, graph.Edge{int32(place[e[0]]), int32(place[e[1]])})
	}
	return numbered(n, edges...)
}

// An oracle answers from the definitions alone.
type oracle struct {
	Options
	n        int32
	adjacent func(u, v int32) bool
	pairs    []graph.Edge
}

func newOracle(g *graph.Graph, o Options) *oracle {
	r := &oracle{Options: o, n: int32(g.NumVertices())}
	r.adjacent = func(u, v int32) bool { return u != v && g.HasEdge(u, v) != o.Complement }
	for u := int32(0); o.Edges && u < r.n; u++ {
		for v := u + 1; v < r.n; v++ {
			if r.adjacent(u, v) {
				r.pairs = append(r.pairs, graph.Edge{u, v})
			}
		}
	}
	return r
}

func (r *oracle) members() int32 {
	if r.Edges {
		return int32(len(r.pairs))
	}
	return r.n
}

func (r *oracle) edgesOf(set []int32) (edges []graph.Edge) {
	for i, m := range set {
		if r.Edges {
			edges = append(edges, r.pairs[m])
			continue
		}
		for _, earlier := range set[:i] {
			if r.adjacent(earlier, m) {
				edges = append(edges, graph.Edge{earlier, m})
			}
		}
	}
	return edges
}

func (r *oracle) degreesOf(edges []graph.Edge) []int {
	degrees := make([]int, r.n)
	for _, e := range edges {
		degrees[e[0]]++
		degrees[e[1]]++
	}
	return degrees
}

// peels reports whether deleting vertices of degree at most k empties the subgraph.
func (r *oracle) peels(set []int32) bool {
	for edges := r.edgesOf(set); len(edges) > 0; {
		degrees, before := r.degreesOf(edges), len(edges)
		edges = slices.DeleteFunc(edges, func(e graph.Edge) bool { return min(degrees[e[0]], degrees[e[1]]) <= r.K })
		if len(edges) == before {
			return false
		}
	}
	return true
}

// dropped returns the member that the parent rule takes from a set.
func (r *oracle) dropped(set []int32) int32 {
	degrees := r.degreesOf(r.edgesOf(set))
	key := func(m int32) []int {
		if !r.Edges {
			return []int{degrees[m], int(m)}
		}
		u, v := int(r.pairs[m][0]), int(r.pairs[m][1])
		if cmp.Less(degrees[v], degrees[u]) {
			u, v = v, u
		}
		return []int{degrees[u], u, v}
	}
	return slices.MinFunc(set, func(a, b int32) int { return slices.Compare(key(a), key(b)) })
}

// children returns the members whose addition gives a child of the set.
func (r *oracle) children(set []int32) (added []int32) {
	for m := range r.members() {
		if child := append(slices.Clip(set), m); !slices.Contains(set, m) && r.dropped(child) == m && r.peels(child) {
			added = append(added, m)
		}
	}
	return added
}

// solutions returns what searchtest.Check should.
func (r *oracle) solutions() (lines []string) {
	var extend func(set []int32, from int32)
	extend = func(set []int32, from int32) {
		if len(set) >= r.MinSize {
			lines = append(lines, r.text(set))
		}
		for m := from; m < r.members() && (r.MaxSize == nil || len(set) < *r.MaxSize); m++ {
			if larger := append(slices.Clip(set), m); r.peels(larger) {
				extend(larger, m+1)
			}
		}
	}
	extend(nil, 0)
	slices.Sort(lines)
	return lines
}

func (r *oracle) text(set []int32) string {
	words := make([]string, len(set))
	for i, m := range set {
		if words[i] = strconv.Itoa(int(m)); r.Edges {
			words[i] = fmt.Sprintf("%d,%d", r.pairs[m][0], r.pairs[m][1])
		}
	}
	return strings.Join(words, " ")
}
