package hypergraph

import (
	"testing"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func TestTwoHyperedges(t *testing.T) {
	p, err := New(graph.NewHypergraph([]string{"a", "b", "c"}, [][]int32{{0, 1}, {1, 2}}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := searchtest.Check(t, p); len(got) != 9 {
		t.Errorf("got %q, want 9 solutions", got)
	}
}
