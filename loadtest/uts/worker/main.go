// Worker is Coppice's worker, for the Unbalanced Tree Search benchmark.
package main

import (
	"github.com/coppice/coppice/loadtest/uts"
	"github.com/coppice/coppice/pkg/cli/worker"
)

func main() { worker.Main(uts.Definition) }
