// Worker is Coppice's worker, for topological orders.
package main

import (
	"github.com/coppice/coppice/examples/topological"
	"github.com/coppice/coppice/pkg/cli/worker"
)

func main() { worker.Main(topological.Definition) }
