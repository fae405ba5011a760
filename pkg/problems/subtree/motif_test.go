package subtree

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func randomLabels(n, kinds int, random *rand.Rand) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = string(rune('a' + random.IntN(kinds)))
	}
	return labels
}

func TestRandomMotifs(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 3))
	for range 300 {
		n, kinds := 4+random.IntN(11), 1+random.IntN(3)
		f := forestOf(t, randomParents(n, random), randomLabels(n, kinds+random.IntN(2), random))
		checkAgainstBruteForce(t, f, Options{Motif: randomLabels(1+random.IntN(6), kinds, random)}, randomTuning(random))
	}
}

// These are large enough to have dead ends worth remembering.
func TestMotifWalkAgreesWithRecurrence(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 60 {
		n, kinds := 40+random.IntN(60), 2+random.IntN(5)
		f := forestOf(t, parentsOf(n, recent(n, random)), randomLabels(n, kinds, random))
		motif := randomLabels(5+random.IntN(5), kinds, random)
		want := count(t, problemOf(t, f, Options{Motif: motif}))
		walking := problemOf(t, f, Options{Motif: motif, Walk: true})
		got := count(t, walking)
		if got.Cmp(want) == 0 && want.BitLen() < 7 {
			got = big.NewInt(int64(len(searchtest.Check(t, walking))))
		}
		if got.Cmp(want) != 0 {
			t.Fatalf("parents %v, labels %q, motif %q: the walk gives %v and the recurrence %v", f.Parents(), f.Labels(), motif, got, want)
		}
	}
}

func TestMotifOnAStar(t *testing.T) {
	labels := slices.Concat([]string{"hub"}, slices.Repeat([]string{"a", "b", "c"}, 500))
	motif := slices.Concat([]string{"hub"}, slices.Repeat([]string{"a"}, 30), slices.Repeat([]string{"b"}, 20))
	want := new(big.Int).Mul(new(big.Int).Binomial(500, 30), new(big.Int).Binomial(500, 20))
	if got := count(t, problemOf(t, forestOf(t, parentsOf(len(labels), star), labels), Options{Motif: motif})); got.Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Every b needs an a above it, so there is no occurrence, although labels abound
// and C(2000, 6) sets of a's look promising.
func TestDeadEndsAreSearchedOnce(t *testing.T) {
	const legs = 2000
	labels := slices.Concat([]string{"hub"}, slices.Repeat([]string{"a"}, legs), slices.Repeat([]string{"b"}, legs))
	motif := strings.Fields("hub a a a a a a b b b b b b b")
	p := problemOf(t, forestOf(t, parentsOf(len(labels), spider(legs)), labels), Options{Motif: motif, Walk: true})
	outcome, err := rs.New(p, rs.Options{Threads: 1}).Step(rs.Root(), 200*legs, nil)
	if err != nil || len(outcome.Rest) > 0 || outcome.Count.Sign() != 0 {
		t.Errorf("found %v, with %d tasks left and error %v; want a finished walk and 0", outcome.Count, len(outcome.Rest), err)
	}
}

func TestRareLabelNarrowsTheForest(t *testing.T) {
	labels := slices.Repeat([]string{"a"}, 10_000)
	labels[5000] = "rare"
	p := problemOf(t, forestOf(t, parentsOf(len(labels), path), labels), Options{Motif: strings.Fields("a a rare a")})
	if got, kept := count(t, p), p.motif().len(); got.Int64() != 4 || kept != 7 {
		t.Errorf("found %v among %d nodes, want 4 among 7", got, kept)
	}
}

func TestMotifsOfManyLabels(t *testing.T) {
	for _, kinds := range []int{16, 17, 64, 100} {
		labels := make([]string, 3*kinds)
		for v := range labels {
			labels[v] = strconv.Itoa(v % kinds)
		}
		p := problemOf(t, forestOf(t, parentsOf(len(labels), path), labels), Options{Motif: labels[:kinds]})
		if got, want := count(t, p), 2*kinds+1; got.Int64() != int64(want) {
			t.Errorf("%d labels: got %v, want %d", kinds, got, want)
		}
	}
}

func TestMissingLabels(t *testing.T) {
	p := problemOf(t, forestOf(t, parentsOf(3, path), []string{"a", "b", "a"}), Options{Motif: strings.Fields("z a y z")})
	if got := p.MissingLabels(); !slices.Equal(got, []string{"y", "z"}) {
		t.Errorf("missing labels are %q, want y and z", got)
	}
	if got := searchtest.Check(t, p); len(got) != 0 {
		t.Errorf("got solutions %q", got)
	}
}
