// Coordinator counts and lists the solutions of Coppice's problems, by itself or
// on a cluster of workers.
package main

import (
	"github.com/coppice/coppice/pkg/cli"
	"github.com/coppice/coppice/pkg/problems"
)

func main() { cli.Main(problems.All()...) }
