package partition

import (
	"math/rand/v2"
	"testing"
)

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		name    string
		n       int
		density float64
		o       Options
	}{
		{"dense/densest", 50, 0.3, Options{K: 15, Alpha: rat("0")}},
		{"dense/least-cut", 50, 0.3, Options{K: 15, Alpha: one, Minimize: true}},
		{"sparse/greatest-cut", 5000, 0.0006, Options{K: 200, Alpha: one}},
		{"sparse/sparsest", 200, 0.02, Options{K: 110, Alpha: rat("0"), Minimize: true}},
		{"family", 30, 0.3, Options{K: 7, Alpha: one, Method: CoverFree}},
	} {
		g := randomGraph(rand.New(rand.NewPCG(1, 0)), c.n, c.density)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if result, err := Solve(b.Context(), g, c.o); err != nil || !result.Optimal {
					b.Fatal(result, err)
				}
			}
		})
	}
}
