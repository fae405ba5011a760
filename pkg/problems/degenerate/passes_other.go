//go:build !amd64 || purego

package degenerate

// vectorPasses is nil where the processor lacks the instructions.
var vectorPasses *passes
