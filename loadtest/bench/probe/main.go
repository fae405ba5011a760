// Probe does one step that the coordinator only does among others, so that the
// benchmark can measure it alone. Its answers are those of peers/with_igraph.py.
//
//	probe read|complement-bfs FILE
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio"
)

var jobs = map[string]func(*graph.Graph){
	"read": func(g *graph.Graph) { fmt.Printf("%d,%d\n", g.NumVertices(), g.NumEdges()) },
	"complement-bfs": func(g *graph.Graph) {
		var checksum int64
		for position, v := range g.Complement().BFS().Order {
			checksum += int64(position) * int64(v)
		}
		fmt.Println(checksum)
	},
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "probe:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 2 || jobs[args[0]] == nil {
		return errors.New("usage: probe read|complement-bfs FILE")
	}
	file, err := os.Open(args[1])
	if err != nil {
		return err
	}
	defer file.Close()
	for object, err := range graphio.Graphs(file, args[1], graphio.Options{}) {
		if err != nil {
			return err
		}
		jobs[args[0]](object.Value.Graph)
	}
	return nil
}
