package partition_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/partition"
)

// The densest three vertices of a triangle with a tail.
func ExampleSolve() {
	g := graph.New([]string{"a", "b", "c", "d"}, []graph.Edge{{0, 1}, {1, 2}, {1, 3}, {2, 3}})
	result, err := partition.Solve(context.Background(), graph.Weighted{Graph: g}, partition.Options{K: 3, Alpha: new(big.Rat)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Vertices, result.Value.RatString(), result.Optimal)
	// Output: [1 2 3] 3 true
}
