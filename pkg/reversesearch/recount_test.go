package reversesearch_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func TestRecountFindsWhatEachRunCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	options := rs.Options{Goal: rs.CountBySize, Threads: 2}
	problem := subsetTree{n: 10, gap: 3, tuned: true}
	engine, auditor := rs.New(problem, options), rs.New(problem, options)
	for open := []rs.Task{rs.Root()}; len(open) > 0; open = open[1:] {
		outcome, err := engine.Step(open[0], random.IntN(30), nil)
		if err != nil {
			t.Fatal(err)
		}
		rest, err := engine.Split(outcome.Rest, 1+random.IntN(3))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := auditor.Recount(t.Context(), open[:1], rest, nil); err != nil || got.Count.Cmp(outcome.Count) != 0 {
			t.Fatalf("recounted %v (error %v), want %v", got.Count, err, outcome.Count)
		}
		if len(rest) > 0 && runAll(t, problem, options, rest[0]).Count.Sign() > 0 {
			if _, err := auditor.Recount(t.Context(), open[:1], slices.Concat(rest, rest[:1]), nil); err == nil {
				t.Fatal("a remainder that holds a task twice passed")
			}
		}
		open = append(open, rest...)
	}
}
