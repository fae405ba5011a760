package uts

import (
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func TestT3HasItsPublishedSize(t *testing.T) {
	problem, err := Parse([]byte(T3))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := rs.New(problem, rs.Options{Threads: 4}).Run(t.Context(), []rs.Task{rs.Root()}, rs.Control{})
	if err != nil || outcome.Count.Int64() != T3Nodes {
		t.Errorf("got %v nodes and error %v, want %d", outcome.Count, err, T3Nodes)
	}
}
