package graphio_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/coppice/coppice/pkg/graphio"
)

func readAll(b *testing.B, text []byte, o options) {
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		for _, err := range graphio.Graphs(bytes.NewReader(text), "f", o) {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}

// BenchmarkEdgeList reads random graphs with a tenth as many vertices as edges.
func BenchmarkEdgeList(b *testing.B) {
	for _, c := range []struct {
		name, row string
		edges     int
		opts      options
	}{
		{"tiny", "%d %d\n", 100, options{}},
		{"1M", "%d %d\n", 1_000_000, options{}},
		{"10M", "%d %d\n", 10_000_000, options{}},
		{"1M named", "user%d,user%d\n", 1_000_000, options{}},
		{"1M weighted", "%d %d 2.5\n", 1_000_000, weighted},
	} {
		b.Run(c.name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 2))
			var text []byte
			for range c.edges {
				text = fmt.Appendf(text, c.row, rng.IntN(c.edges/10), rng.IntN(c.edges/10))
			}
			readAll(b, text, c.opts)
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*c.edges), "ns/edge")
		})
	}
}

func BenchmarkGraph6Stream(b *testing.B) {
	readAll(b, []byte(strings.Repeat("HCpdehj\n", 100_000)), options{})
}

func BenchmarkDeepTree(b *testing.B) {
	const depth = 1_000_000
	for name, text := range deepTrees(depth) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				checkDeepTree(b, text, depth)
			}
		})
	}
}
