//go:build unix

package main

import "testing"

func TestRealProcessesSurviveFaults(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds and kills real processes")
	}
	if err := campaign(t.Context(), 1, faultsPerJob+4, t.Output()); err != nil {
		t.Fatal(err)
	}
}
