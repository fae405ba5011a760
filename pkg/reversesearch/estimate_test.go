package reversesearch_test

import (
	"testing"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func TestEstimateOfASmallTreeIsExact(t *testing.T) {
	got, err := rs.New(subsetTree{10, 3, true}, rs.Options{}).Estimate(t.Context(), []rs.Task{rs.Root()}, rs.EstimateOptions{})
	if err != nil || !got.Exact || got.Solutions.Value.String() != "1024" {
		t.Errorf("got %+v, %v", got, err)
	}
}
