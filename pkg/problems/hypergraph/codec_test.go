package hypergraph

import (
	"bytes"
	"slices"
	"testing"

	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func marshal(t testing.TB, p *Problem) []byte {
	t.Helper()
	data, err := p.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func samples(t testing.TB) (problems []*Problem) {
	for _, o := range []Options{
		{}, {WholeEdges: true}, {MinSize: 1, MaxSize: new(2)}, {MaxSize: new(0)},
		{MinSize: 9}, {MinSize: 8, MaxSize: new(9)},
	} {
		problems = append(problems, problemOf(t, numbered(4, [][]int32{{0, 1, 2}, {1, 3}, {2}}), o))
	}
	return problems
}

func TestRoundTrip(t *testing.T) {
	for _, p := range samples(t) {
		data := marshal(t, p)
		copied, err := Unmarshal(data)
		if err != nil {
			t.Fatalf("%s: %v", describe(p), err)
		}
		if !bytes.Equal(marshal(t, copied), data) {
			t.Errorf("%s: the copy has other bytes", describe(p))
		}
		if got, want := searchtest.Check(t, copied), searchtest.Check(t, p); !slices.Equal(got, want) {
			t.Errorf("%s: the copy has solutions %q, want %q", describe(p), got, want)
		}
		for length := range data {
			if _, err := Unmarshal(data[:length]); err == nil {
				t.Errorf("%s: accepted the first %d bytes", describe(p), length)
			}
		}
	}
}

func TestEqualInstancesHaveEqualBytes(t *testing.T) {
	a := problemOf(t, lettered("ab bc"), Options{})
	b := problemOf(t, lettered("cb ba ab"), Options{MaxSize: new(7)})
	if !bytes.Equal(marshal(t, a), marshal(t, b)) {
		t.Error("one instance has two encodings")
	}
}

func FuzzUnmarshal(f *testing.F) {
	for _, p := range samples(f) {
		f.Add(marshal(f, p))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Unmarshal(data)
		if err != nil || p.input.NumVertices() > 5 || p.input.NumEdges() > 4 {
			return
		}
		if got, want := countBySize(t, p).Count, countBySize(t, sparse{p}).Count; got.Cmp(want) != 0 {
			t.Errorf("%s: words count %v, and sparse sets %v", describe(p), got, want)
		}
	})
}
