package partition

import (
	"bytes"
	"math/rand/v2"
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
