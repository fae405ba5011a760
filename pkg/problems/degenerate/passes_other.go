//go:build !amd64 || purego

package degenerate

// vectorPasses are those that the processor can run, fastest first.
var vectorPasses []*passes
