package subtree

import (
	"bytes"
	"math/rand/v2"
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

func samples(t testing.TB) []*Problem {
	random := rand.New(rand.NewPCG(4, 7))
	f := forestOf(t, randomParents(12, random), randomLabels(12, 3, random))
	return []*Problem{
		problemOf(t, f, Options{K: 3}),
		problemOf(t, f, Options{K: 4, Walk: true}),
		problemOf(t, f, Options{Motif: []string{"b", "a", "b"}}),
		problemOf(t, f, Options{Motif: []string{"a", "absent"}}),
	}
}

func TestRoundTrip(t *testing.T) {
	for _, p := range samples(t) {
		data := marshal(t, p)
		copied, err := Unmarshal(data)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(marshal(t, copied), data) || !slices.Equal(copied.MissingLabels(), p.MissingLabels()) {
			t.Errorf("%+v: the copy differs", p.options)
		}
		if got, want := searchtest.Check(t, copied), searchtest.Check(t, p); !slices.Equal(got, want) {
			t.Errorf("%+v: the copy has solutions %q, want %q", p.options, got, want)
		}
		for length := range data {
			if _, err := Unmarshal(data[:length]); err == nil {
				t.Errorf("%+v: accepted the first %d bytes", p.options, length)
			}
		}
	}
}

func TestOrderOfMotifDoesNotMatter(t *testing.T) {
	f := forestOf(t, parentsOf(2, path), nil)
	a, b := Options{Motif: []string{"1", "0"}}, Options{K: 2, Motif: []string{"0", "1"}}
	if !bytes.Equal(marshal(t, problemOf(t, f, a)), marshal(t, problemOf(t, f, b))) {
		t.Error("one motif has two encodings")
	}
}

func FuzzUnmarshal(f *testing.F) {
	for _, p := range samples(f) {
		f.Add(marshal(f, p))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Unmarshal(data); err == nil && len(p.Names()) <= 12 {
			if got, want := count(t, p), len(bruteForce(p.forest, p.options)); got.Int64() != int64(want) {
				t.Errorf("got %v, want %d", got, want)
			}
		}
	})
}
