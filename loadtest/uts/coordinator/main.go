// Coordinator is Coppice's coordinator, for the Unbalanced Tree Search benchmark.
package main

import (
	"github.com/coppice/coppice/loadtest/uts"
	"github.com/coppice/coppice/pkg/cli"
)

func main() { cli.Main(uts.Definition) }
