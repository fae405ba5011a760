// Worker does the tasks of a Coppice cluster.
package main

import (
	"github.com/coppice/coppice/pkg/cli/worker"
	"github.com/coppice/coppice/pkg/problems"
)

func main() { worker.Main(problems.All()...) }
