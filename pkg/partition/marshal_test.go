package partition

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func marshal(t testing.TB, g graph.Weighted, o Options) []byte {
	t.Helper()
	p, err := New(g, o)
	if err != nil {
		t.Fatal(err)
	}
	data, _ := p.MarshalBinary()
	return data
}

func TestEqualProblemsHaveEqualBytes(t *testing.T) {
	ones := randomGraph(rand.New(rand.NewPCG(1, 0)), 6, 0.5, "1", "1.0", "3/3")
	plain := marshal(t, graph.Weighted{Graph: ones.Graph}, Options{K: 2, Alpha: rat("0.5")})
	if !bytes.Equal(plain, marshal(t, ones, Options{K: 2, Alpha: rat("2/4"), Seed: 7})) {
		t.Error("the spelling of a number, or an unused seed, changed the bytes")
	}
}

// Stored tasks are paths in these trees. If this fails on purpose, change the version
// along with the sums; if it fails on only some machines, the tree is not portable.
func TestTheVersionFixesTheTrees(t *testing.T) {
	want := map[int][]uint32{1: {0xe1d5acd3, 0xbbe39a51, 0xce4ebbf8, 0xdf48aa40}}[version]
	var got []uint32
	for _, c := range []struct {
		n       int
		density float64
		o       Options
	}{
		{36, 0.4, Options{K: 10, Alpha: rat("0")}},
		{40, 0.3, Options{K: 12, Alpha: rat("1")}},
		{300, 0.011, Options{K: 8, Alpha: rat("0")}},
		{90, 0.07, Options{K: 25, Alpha: rat("1")}},
	} {
		p, err := New(randomGraph(rand.New(rand.NewPCG(1, 0)), c.n, c.density), c.o)
		if err != nil {
			t.Fatal(err)
		}
		sum := crc32.NewIEEE()
		trace(sum, p.NewWalker(rs.Setup{Memory: 1 << 30}).(rs.Bounder), 9)
		got = append(got, sum.Sum32())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the trees of version %d have the sums %#x, want %#x", version, got, want)
	}
}

func trace(out io.Writer, w rs.Bounder, depth int) {
	fmt.Fprintln(out, depth, w.Bound())
	for move, ok := w.Next(0); ok && depth > 0; move, ok = w.Next(move + 1) {
		w.Down(move)
		trace(out, w, depth-1)
		w.Up(move)
	}
}

func FuzzUnmarshal(f *testing.F) {
	for seed := range uint64(8) {
		g, o := randomCase(seed, 7, "1", "2.5", "1e20")
		data := marshal(f, g, o)
		f.Add(data)
		f.Add(data[:len(data)/2])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Unmarshal(data)
		if err != nil || len(p.Names()) > 12 {
			return
		}
		if _, err := rs.New(p, rs.Options{Threads: 1}).Step(rs.Root(), 100, nil); err != nil {
			t.Fatal(err)
		}
	})
}
