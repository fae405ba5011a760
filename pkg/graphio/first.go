package graphio

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice/coppice/pkg/graph"
)

// A Format describes one file format.
type Format struct {
	Name       string // as Options.Format takes it
	Kind       Kind   // what it most naturally holds
	Extensions []string
	Summary    string
}

type format struct {
	Format
	open func(*input) parser
}

var rows = &format{Format{"edges", Graph, []string{".edges"}, "edge list"}, single(readRows)}
var dimacs = &format{Format{"dimacs", Graph, []string{".col", ".clq"}, "DIMACS"}, single(readRows)}

// Formats returns the formats that can be read.
func Formats() []Format { return []Format{rows.Format, dimacs.Format} }

// Labels reads a table of node names and their labels, and returns the label of
// each name. Of the options it uses Encoding and Notice.
func Labels(r io.Reader, name string, o Options) (map[string]string, error) {
	in, err := open(r, name, Options{Encoding: o.Encoding, Notice: o.Notice}, Tree)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	labels := map[string]string{}
	for line, ok := in.Line(); ok; line, ok = in.Line() {
		if f := split(line); len(f) > 1 {
			labels[f[0]] = f[1]
		}
	}
	return labels, nil
}

func (in *input) naturalKind() Kind { return Graph }

func (in *input) detect() (*format, error) {
	if head, _ := in.Head(); strings.Contains("\n"+string(head), "\np edge ") {
		return dimacs, nil
	}
	return rows, nil
}

type draft struct {
	in      *input
	names   []string
	rows    [][]int32
	weights map[graph.Edge]*big.Rat
	dropped Dropped
}

func split(line []byte) []string {
	return strings.FieldsFunc(string(line), func(r rune) bool { return r == ' ' || r == '\t' || r == ',' })
}

func readRows(in *input) (*draft, error) {
	d := &draft{in: in, weights: map[graph.Edge]*big.Rat{}}
	var all [][]string
	ids, numeric := map[string]int32{}, true
	for line, ok := in.Line(); ok; line, ok = in.Line() {
		f := split(line)
		if len(f) == 0 || strings.ContainsAny(f[0][:1], "#%") || strings.HasPrefix(f[0], "http") {
			continue
		}
		if in.format.Name == "dimacs" {
			if f[0] == "p" && len(f) > 2 {
				n, _ := strconv.Atoi(f[2])
				for v := range min(n, 1<<24) {
					all = append(all, []string{fmt.Sprint(v + 1)})
				}
			}
			if f[0] != "e" || len(f) < 3 {
				continue
			}
			f = f[1:]
		}
		all = append(all, f)
	}
	members := func(f []string) []string {
		if in.want == Hypergraph {
			return f
		}
		return f[:min(2, len(f))]
	}
	for _, f := range all {
		for _, name := range members(f) {
			if _, ok := ids[name]; !ok {
				ids[name], d.names = 0, append(d.names, name)
				_, err := strconv.Atoi(name)
				numeric = numeric && err == nil
			}
		}
	}
	if numeric {
		slices.SortFunc(d.names, func(a, b string) int { x, _ := strconv.Atoi(a); y, _ := strconv.Atoi(b); return x - y })
	}
	for v, name := range d.names {
		ids[name] = int32(v)
	}
	for _, f := range all {
		var row []int32
		for _, name := range members(f) {
			row = append(row, ids[name])
		}
		d.rows = append(d.rows, row)
		if len(f) > 2 && in.weighted() {
			d.weights[graph.Edge{min(row[0], row[1]), max(row[0], row[1])}], _ = new(big.Rat).SetString(f[2])
		}
	}
	return d, nil
}

func (d *draft) graph() (graph.Weighted, error) {
	var edges []graph.Edge
	for _, r := range d.rows {
		if len(r) == 2 {
			edges = append(edges, graph.Edge(r))
		}
	}
	if d.in.opts.Directed {
		return graph.Weighted{Graph: graph.NewDirected(d.names, edges)}, nil
	}
	g := graph.Weighted{Graph: graph.New(d.names, edges)}
	if len(d.weights) > 0 {
		for e := range g.Edges() {
			g.Weights = append(g.Weights, d.weights[e])
		}
	}
	return g, nil
}

func (d *draft) forest() (*graph.Forest, error) {
	parents := slices.Repeat([]int32{graph.NoParent}, len(d.names))
	for _, r := range d.rows {
		if len(r) == 2 {
			parents[r[1]] = r[0]
		}
	}
	f, err := graph.NewForest(d.names, nil, parents)
	if err != nil {
		return nil, d.in.errorf("%w", err)
	}
	return f, nil
}

func (d *draft) hypergraph() (*graph.Hypergraph, error) {
	return graph.NewHypergraph(d.names, d.rows), nil
}
