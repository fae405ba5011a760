// Coordinator is Coppice's coordinator, for topological orders.
package main

import (
	"github.com/coppice/coppice/examples/topological"
	"github.com/coppice/coppice/pkg/cli"
)

func main() { cli.Main(topological.Definition) }
