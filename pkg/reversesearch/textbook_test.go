package reversesearch_test

import (
	"slices"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func TestTextbookTakesNeighboursRepeatedAndInAnyOrder(t *testing.T) {
	problem := permutations("a", "b", "c", "d", "e")
	neighbors := problem.Neighbors
	problem.Neighbors = func(order []int32) (all [][]int32) {
		shuffled := map[int][]int32{}
		for i, neighbor := range neighbors(order) {
			shuffled[i] = neighbor
		}
		for _, neighbor := range shuffled {
			all = append(all, neighbor, neighbor, order)
		}
		return all
	}
	if got := len(searchtest.Check(t, problem)); got != 120 {
		t.Errorf("got %d orders of five names, want 120", got)
	}
}

// emitter is a tree of one node, which emits what it likes.
type emitter struct {
	pairs [][2]int32
	visit func(*rs.Collector)
}

func (e emitter) Names() []string              { return []string{"a", "b", "c"} }
func (e emitter) Pairs() [][2]int32            { return e.pairs }
func (e emitter) NewWalker(rs.Setup) rs.Walker { return e }
func (e emitter) Next(rs.Move) (rs.Move, bool) { return 0, false }
func (e emitter) Down(rs.Move)                 {}
func (e emitter) Up(rs.Move)                   {}
func (e emitter) Visit(out *rs.Collector)      { e.visit(out) }

func TestSolutionsYieldsEveryShape(t *testing.T) {
	sets := func(out *rs.Collector) { out.EmitSets([]uint64{0, 3, 2}, 1) }
	for _, c := range []struct {
		problem emitter
		want    []string
	}{
		{emitter{visit: sets}, []string{"{}", "{a b}", "{b}"}},
		{emitter{visit: sets, pairs: [][2]int32{{0, 2}, {1, 2}}}, []string{"{}", "{a,c b,c}", "{b,c}"}},
		{emitter{visit: func(out *rs.Collector) { out.EmitParts([]int32{0, 0, 1, 2}, []int32{1, 4}) }}, []string{"{a a,b,c}"}},
	} {
		var got []string
		for solution := range rs.Solutions(c.problem) {
			got = append(got, solution.String())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
		for range rs.Solutions(c.problem) {
			break // the runtime panics if the rest of the batch is yielded
		}
	}
}

func TestBreakEndsAnEndlessWalk(t *testing.T) {
	endless := rs.Textbook{
		Members:   []string{"x"},
		Neighbors: func(word []int32) [][]int32 { return [][]int32{append(word, 0)} },
		Parent:    func(word []int32) []int32 { return word[1:] },
	}
	seen := 0
	for solution := range rs.Solutions(endless) {
		if got := len(solution.Parts()); got != seen {
			t.Fatalf("solution %d has %d members", seen, got)
		}
		if seen++; seen == 100 {
			break
		}
	}
}
