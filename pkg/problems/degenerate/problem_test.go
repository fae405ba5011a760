package degenerate

import (
	"testing"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func TestForestsOfK4(t *testing.T) {
	empty := graph.New([]string{"a", "b", "c", "d"}, nil)
	for edges, want := range map[bool]int{false: 11, true: 38} {
		p, err := New(empty, Options{K: 1, Edges: edges, Complement: true, Walk: true})
		if err != nil {
			t.Fatal(err)
		}
		data, _ := p.MarshalBinary()
		if p, err = Unmarshal(data); err != nil {
			t.Fatal(err)
		}
		if got := len(searchtest.Check(t, p)); got != want {
			t.Errorf("edges=%v: %d forests, want %d", edges, got, want)
		}
	}
}
