package topological_test

import (
	"fmt"
	"testing"

	"github.com/coppice/coppice/examples/topological"
	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/reversesearch/searchtest"
)

func Example() {
	steps := graph.NewDirected([]string{"boil", "grind", "brew"}, []graph.Edge{{0, 2}, {1, 2}})
	problem, _ := topological.New(steps)
	for order := range rs.Solutions(problem) {
		fmt.Println(order.Names())
	}
	// Output:
	// [grind boil brew]
	// [boil grind brew]
}

// The orders of a grid of two rows are counted by the Catalan numbers.
func TestLadders(t *testing.T) {
	for columns, want := range []int{1, 1, 2, 5, 14, 42} {
		var names []string
		var arcs []graph.Edge
		for v := range int32(2 * columns) {
			names = append(names, fmt.Sprint(v))
			if v%2 == 1 {
				arcs = append(arcs, graph.Edge{v - 1, v})
			}
			if v >= 2 {
				arcs = append(arcs, graph.Edge{v - 2, v})
			}
		}
		problem, _ := topological.New(graph.NewDirected(names, arcs))
		if got := len(searchtest.Check(t, problem)); got != want {
			t.Errorf("%d columns: got %d orders, want %d", columns, got, want)
		}
	}
}
