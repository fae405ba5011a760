package degenerate

import (
	"fmt"
	"math/rand/v2"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func TestAutoMatchesWalk(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	shortcuts := 0
	for round := range 60 {
		o := Options{K: random.IntN(4), Edges: round%3 == 0}
		g := gnm(random, 21, 20+(1+o.K)*random.IntN(20))
		if o.Edges {
			g = gnm(random, 8+random.IntN(6), 23)
		}
		if o.Complement = round%4 == 1; o.Complement {
			g = complementOf(g)
		}
		if round%5 < 2 {
			o.MinSize, o.MaxSize = random.IntN(6), new(6+random.IntN(12))
		}
		auto, err := New(g, o)
		if err != nil {
			t.Fatal(err)
		}
		if auto.shortcuts(rs.Count) != nil {
			shortcuts++
		}
		want := walkAll(t, walkProblem(t, g, o), rs.CountBySize)
		if got := walkAll(t, auto, rs.CountBySize); fmt.Sprint(got.BySize) != fmt.Sprint(want.BySize) {
			t.Errorf("round %d, %+v: by size %v, but the walk gives %v", round, o, got.BySize, want.BySize)
		}
		if got := walkAll(t, auto, rs.Count); got.Count.Cmp(want.Count) != 0 {
			t.Errorf("round %d, %+v: %v, but the walk gives %v", round, o, got.Count, want.Count)
		}
	}
	if shortcuts < 20 {
		t.Errorf("only %d counts took shortcuts", shortcuts)
	}
}

// BenchmarkAutoAgainstWalk covers graphs on either side of the choice, and ones so
// small that making it might show.
func BenchmarkAutoAgainstWalk(b *testing.B) {
	for _, c := range []struct {
		n, m, k int
		edges   bool
	}{
		{12, 30, 1, false}, {18, 90, 1, false}, {40, 500, 0, false}, {24, 50, 1, false}, {32, 240, 1, false},
		{32, 240, 2, false}, {40, 280, 1, false}, {150, 6000, 0, false}, {9, 30, 1, true}, {8, 45, 2, true},
	} {
		g := gnm(rand.New(rand.NewPCG(1, 1)), c.n, c.m)
		for _, method := range []string{"auto", "walk"} {
			b.Run(fmt.Sprintf("n=%d,m=%d,k=%d,edges=%v/%s", c.n, g.NumEdges(), c.k, c.edges, method), func(b *testing.B) {
				for b.Loop() {
					p, err := New(g, Options{K: c.k, Edges: c.edges, Walk: method == "walk"})
					if err != nil {
						b.Fatal(err)
					}
					walkAll(b, p, rs.Count)
				}
			})
		}
	}
}
