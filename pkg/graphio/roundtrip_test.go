package graphio_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A sample is a graph on the vertices 1 to n; a weight of 0 is no edge.
type sample struct {
	n      int
	weight [][]int
	edges  [][2]int // shuffled, and either way round
}

func randomSample(rng *rand.Rand) sample {
	s := sample{n: 2 + rng.IntN(12)}
	for range s.n + 1 {
		s.weight = append(s.weight, make([]int, s.n+1))
	}
	for range 1 + rng.IntN(2*s.n) {
		pair := rng.Perm(s.n)
		if u, v := pair[0]+1, pair[1]+1; s.weight[u][v] == 0 {
			s.weight[u][v] = 2 + rng.IntN(9)
			s.weight[v][u], s.edges = s.weight[u][v], append(s.edges, [2]int{u, v})
		}
	}
	return s
}

func (s sample) eachEdge(format string) string {
	var out strings.Builder
	for _, e := range s.edges {
		fmt.Fprintf(&out, format, e[0], e[1], s.weight[e[0]][e[1]])
	}
	return out.String()
}

func (s sample) eachVertex(line func(u int) string) string {
	var out strings.Builder
	for u := 1; u <= s.n; u++ {
		out.WriteString(line(u))
	}
	return out.String()
}

func (s sample) vertices(format string) string {
	return s.eachVertex(func(u int) string { return fmt.Sprintf(format, u) })
}

// neighbours formats u, v and the weight for each neighbour v past a bound.
func (s sample) neighbours(u, past int, format string) string {
	return s.eachVertex(func(v int) string {
		if v <= past || s.weight[u][v] == 0 {
			return ""
		}
		return fmt.Sprintf(format, u, v, s.weight[u][v])
	})
}

func (s sample) files() map[string]string {
	n, m := s.n, len(s.edges)
	lone := s.eachVertex(func(u int) string {
		if slices.Max(s.weight[u]) > 0 {
			return ""
		}
		return fmt.Sprintln(u)
	})
	return map[string]string{
		"f":         s.eachEdge("%d %d %d\n") + lone,
		"f.txt":     lone + s.eachEdge("%d\t%d\t%d\n"),
		"f.csv":     "weight;to;from\n" + s.eachEdge("%[3]d,0;%[2]d;%[1]d\n") + s.vertices(";;%d\n"),
		"f.col":     fmt.Sprintf("p edge %d %d\n", n, m) + s.eachEdge("e %d %d %d\n"),
		"f.mtx":     fmt.Sprintf("%scoordinate integer general\n%d %[2]d %d\n", banner, n, m) + s.eachEdge("%d %d %d\n"),
		"f.net":     fmt.Sprintf("*Vertices %d\n*Edges\n", n) + s.eachEdge("%d %d %d\n"),
		"f.gml":     "graph [" + s.eachEdge("edge [ source %d target %d weight %d ]") + s.vertices("node [ id %d ]") + "]",
		"f.graphml": "<graphml><graph>" + s.vertices("<node id='%d'/>") + s.eachEdge("<edge source='%d' target='%d'><data key='weight'>%d</data></edge>") + "</graph></graphml>",
		"f.graph":   fmt.Sprintln(n, m, 1) + s.eachVertex(func(u int) string { return s.neighbours(u, 0, "%[2]d %[3]d ") + "\n" }),
	}
}

func TestRandomGraphsInEveryFormat(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for range 150 {
		s := randomSample(rng)
		want := s.vertices("%d ") + "|" + s.eachVertex(func(u int) string { return s.neighbours(u, u, " %d-%d:%d") })
		for name, text := range s.files() {
			if got, _, err := read(strings.NewReader(text), name, "", weighted); got != want || err != nil {
				t.Fatalf("%s %q: got %q, %v; want %q", name, text, got, err, want)
			}
		}
	}
}
