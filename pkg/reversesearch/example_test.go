package reversesearch_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// permutations returns the orders of some names. Neighbours differ by swapping two
// adjacent names, and the parent swaps the first two that are out of order.
func permutations(names ...string) rs.Textbook {
	swapped := func(order []int32, i int) []int32 {
		order = slices.Clone(order)
		order[i], order[i+1] = order[i+1], order[i]
		return order
	}
	root := make([]int32, len(names))
	for i := range root {
		root[i] = int32(i)
	}
	return rs.Textbook{
		Members: names,
		Root:    root,
		Neighbors: func(order []int32) (all [][]int32) {
			for i := range len(order) - 1 {
				all = append(all, swapped(order, i))
			}
			return all
		},
		Parent: func(order []int32) []int32 {
			i := 0
			for order[i] < order[i+1] {
				i++
			}
			return swapped(order, i)
		},
	}
}

// The subsets of {a, b, c}. A neighbour has one more member, and the parent of a
// set drops its last.
func ExampleTextbook() {
	subsets := rs.Textbook{
		Members: []string{"a", "b", "c"},
		Neighbors: func(set []int32) (all [][]int32) {
			for member := range int32(3) {
				if at, has := slices.BinarySearch(set, member); !has {
					all = append(all, slices.Insert(set, at, member))
				}
			}
			return all
		},
		Parent: func(set []int32) []int32 { return set[:len(set)-1] },
	}
	for set := range rs.Solutions(subsets) {
		fmt.Print(set, " ")
	}
	// Output: {} {a} {a b} {a b c} {a c} {b} {b c} {c}
}

func ExampleSolutions() {
	for order := range rs.Solutions(permutations("one", "two", "three")) {
		if fmt.Println(order.Names()); order.Names()[0] == "three" {
			break
		}
	}
	// Output:
	// [one two three]
	// [one three two]
	// [three one two]
}

func ExampleEngine_Run() {
	engine := rs.New(permutations("a", "b", "c", "d", "e", "f", "g"), rs.Options{Goal: rs.Count})
	outcome, err := engine.Run(context.Background(), []rs.Task{rs.Root()}, rs.Control{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Count, "solutions, and", len(outcome.Rest), "tasks left")
	// Output: 5040 solutions, and 0 tasks left
}
