package hypergraph

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func numbered(n int, edges [][]int32) *graph.Hypergraph {
	names := make([]string, n)
	for v := range names {
		names[v] = strconv.Itoa(v)
	}
	return graph.NewHypergraph(names, edges)
}

// lettered reads hyperedges such as "ab bc".
func lettered(text string) *graph.Hypergraph {
	var edges [][]int32
	for letters := range strings.FieldsSeq(text) {
		edge := []rune(letters)
		for i := range edge {
			edge[i] -= 'a'
		}
		edges = append(edges, edge)
	}
	return graph.NewHypergraph(strings.Split("abcdefghijklmnopqrstuvwxyz", ""), edges)
}

func randomEdges(n, m, widest int, random *rand.Rand) [][]int32 {
	edges := make([][]int32, m)
	for e := range edges {
		for range 1 + random.IntN(widest) {
			edges[e] = append(edges[e], random.Int32N(int32(n)))
		}
	}
	return edges
}

func randomBounds(o Options, most int, random *rand.Rand) Options {
	if random.IntN(2) == 0 {
		o.MinSize = random.IntN(most + 2)
	}
	if random.IntN(2) == 0 {
		o.MaxSize = new(o.MinSize + random.IntN(most))
	}
	return o
}

func problemOf(t testing.TB, h *graph.Hypergraph, o Options) *Problem {
	t.Helper()
	p, err := New(h, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func describe(p *Problem) string {
	return fmt.Sprintf("%v, whole %v, sizes %d to %d", p.input.Edges(), p.wholeEdges, p.minSize, p.maxSize)
}

func countBySize(t testing.TB, p rs.Problem) rs.Result {
	t.Helper()
	engine := rs.New(p, rs.Options{Goal: rs.CountBySize, Threads: 1})
	outcome, err := engine.Run(context.Background(), []rs.Task{rs.Root()}, rs.Control{})
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Result
}

// sparse is a problem that counts without its word kernels.
type sparse struct{ *Problem }

func (p sparse) NewWalker(setup rs.Setup) rs.Walker {
	if p.wholeEdges {
		return newWholeWalker(p.Problem, p.goalOf(setup))
	}
	return struct{ rs.Walker }{newWalker(p.Problem, p.goalOf(setup))}
}

// bruteForce tries every way to shrink or drop each hyperedge.
func bruteForce(h *graph.Hypergraph, o Options) []string {
	found := map[string]bool{}
	var choose func(edges, parts [][]int32)
	choose = func(edges, parts [][]int32) {
		if o.MaxSize != nil && len(parts) > *o.MaxSize {
			return
		}
		if len(edges) == 0 {
			if len(parts) >= o.MinSize && isHypertree(parts) {
				found[line(h, parts)] = true
			}
			return
		}
		choose(edges[1:], parts)
		for subset := 1; subset < 1<<len(edges[0]); subset++ {
			var part []int32
			for i, v := range edges[0] {
				if subset>>i&1 == 1 {
					part = append(part, v)
				}
			}
			repeated := slices.ContainsFunc(parts, func(other []int32) bool { return slices.Equal(other, part) })
			if !repeated && (!o.WholeEdges || len(part) == len(edges[0])) {
				choose(edges[1:], append(parts, part))
			}
		}
	}
	choose(h.Edges(), nil)
	return slices.Sorted(maps.Keys(found))
}

// isHypertree reports whether the incidence graph is empty or a tree.
func isHypertree(parts [][]int32) bool {
	joined, pieces := map[int32]int32{}, 0
	for i, part := range parts {
		node := int32(-1 - i)
		joined[node] = node
		pieces++
		for _, v := range part {
			if _, known := joined[v]; !known {
				joined[v] = node
				continue
			}
			for joined[v] != v {
				v = joined[v]
			}
			if v == node {
				return false
			}
			joined[v] = node
			pieces--
		}
	}
	return pieces <= 1
}

func line(h *graph.Hypergraph, parts [][]int32) string {
	var texts []string
	for _, part := range slices.SortedFunc(slices.Values(parts), slices.Compare) {
		var names []string
		for _, v := range part {
			names = append(names, h.Names()[v])
		}
		texts = append(texts, strings.Join(names, ","))
	}
	return strings.Join(texts, " ")
}

func checkAgainstBruteForce(t *testing.T, h *graph.Hypergraph, o Options) {
	t.Helper()
	p, want := problemOf(t, h, o), bruteForce(h, o)
	if diff := cmp.Diff(want, searchtest.Check(t, p), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s: -want +got\n%s", describe(p), diff)
	}
	if got := searchtest.CheckCounts(t, sparse{p}).Count; got.Int64() != int64(len(want)) {
		t.Fatalf("%s: the sparse kernel counts %v, want %d", describe(p), got, len(want))
	}
}

func TestShrunkAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	for range 200 {
		n, m := 1+random.IntN(6), random.IntN(6)
		edges, spread := randomEdges(n, m, 4, random), []int32{1, 1, 10, 30}[random.IntN(4)]
		for _, edge := range edges {
			for i := range edge {
				edge[i] *= spread
			}
		}
		checkAgainstBruteForce(t, numbered(n*int(spread), edges), randomBounds(Options{}, 4, random))
	}
}

func TestWholeAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 2))
	for range 200 {
		n := 1 + random.IntN(12)
		h := numbered(n, randomEdges(n, random.IntN(11), 4, random))
		checkAgainstBruteForce(t, h, randomBounds(Options{WholeEdges: true}, 5, random))
	}
}

func TestAroundSixtyFour(t *testing.T) {
	for _, n := range []int{63, 64, 65, 130} {
		cycle := make([][]int32, n)
		for v := range cycle {
			cycle[v] = []int32{int32(v), int32((v + 1) % n)}
		}
		h := numbered(n, cycle)
		checkAgainstBruteForce(t, h, Options{MaxSize: new(1)})
		// Paths of every length but the whole cycle's, from every vertex.
		if got, want := countBySize(t, problemOf(t, h, Options{WholeEdges: true})).Count, 1+n*(n-1); got.Int64() != int64(want) {
			t.Errorf("a cycle of %d has %v sets of whole edges, want %d", n, got, want)
		}
		// An edge with either end, or two edges.
		if got := searchtest.Check(t, problemOf(t, h, Options{MinSize: 2, MaxSize: new(2)})); len(got) != 3*n {
			t.Errorf("a cycle of %d has %d solutions of two parts, want %d", n, len(got), 3*n)
		}
	}
}

func TestManyHyperedgesAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 3))
	h := numbered(24, randomEdges(24, 85, 3, random))
	if h.NumEdges() <= 64 {
		t.Fatalf("%d hyperedges fit one word", h.NumEdges())
	}
	checkAgainstBruteForce(t, h, Options{MaxSize: new(2)})
	checkAgainstBruteForce(t, h, Options{WholeEdges: true, MaxSize: new(2)})
}

func TestKernelsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 4))
	for range 80 {
		h, o := numbered(7, randomEdges(7, 4+random.IntN(6), 4, random)), Options{}
		if random.IntN(3) == 0 {
			h, o = numbered(20, randomEdges(20, 24, 4, random)), Options{WholeEdges: true}
		}
		p := problemOf(t, h, randomBounds(o, 8, random))
		if words, want := countBySize(t, p), countBySize(t, sparse{p}); fmt.Sprint(words.BySize) != fmt.Sprint(want.BySize) {
			t.Fatalf("%s: words count %v, and sparse sets %v", describe(p), words.BySize, want.BySize)
		}
	}
}

// Here some subtrees fit a window and others do not.
func TestWindowsOnLargeHypergraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct{ n, m, widest, maxSize int }{
		{200, 130, 3, 4}, {120, 100, 4, 3}, {30, 100, 2, 3}, {9, 400, 6, 2}, {150, 70, 8, 2},
	} {
		p := problemOf(t, numbered(c.n, randomEdges(c.n, c.m, c.widest, random)), Options{MaxSize: &c.maxSize})
		got, want := countBySize(t, p), countBySize(t, sparse{p})
		if fmt.Sprint(got.BySize) != fmt.Sprint(want.BySize) {
			t.Errorf("%+v: windows count %v, and sparse sets %v", c, got.BySize, want.BySize)
		}
	}
}

func TestKnownCounts(t *testing.T) {
	const example1 = "qr rstuvw qvx sy wz pvx"
	for _, c := range []struct {
		edges   string
		options Options
		want    int
	}{
		{"", Options{}, 1},
		{"ab", Options{}, 4},
		{"ab bc", Options{}, 9},
		{"ab a", Options{}, 5}, // shrinking {a,b} to {a} collides with the part {a}
		{"ab bc", Options{MaxSize: new(0)}, 1},
		{"ab bc", Options{MinSize: 3}, 0},
		{example1, Options{}, 9644},
		{example1, Options{WholeEdges: true}, 27},
	} {
		if got := searchtest.Check(t, problemOf(t, lettered(c.edges), c.options)); len(got) != c.want {
			t.Errorf("%q with %+v has %d solutions, want %d", c.edges, c.options, len(got), c.want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		"must not be negative": {MinSize: -1},
		"below the least":      {MinSize: 3, MaxSize: new(2)},
		"greatest size, -1":    {MaxSize: new(-1)},
	} {
		if _, err := New(lettered("ab"), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
