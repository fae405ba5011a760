package graphio

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// A draft is an object as a file gives it, loops, repeats and all. Every reader
// fills one, and any draft can be finished as any kind that it fits.
type draft struct {
	in     *input
	names  []string
	labels []string // nil if they are the names
	naming naming

	edges   []graph.Edge
	rooted  bool      // whether each edge runs from a parent to its child
	twoWay  bool      // whether an undirected edge became two arcs
	lines   []int32   // of each edge, where an error may need it
	weights []int32   // of each edge, as an index of spellings; only if in.weighted()
	sets    [][]int32 // hyperedges

	spellings interner // of weights
	dropped   Dropped
}

// naming is how much a reader has done towards final names.
type naming int

const (
	raw      naming = iota // they may be empty or repeat
	distinct               // they are not yet in vertex order
	settled
)

// addArc adds an edge that --directed would take to run from u to v. An empty
// weight is 1.
func (d *draft) addArc(u, v int32, weight []byte) {
	if len(d.edges) == cap(d.edges) { // append alone would copy a large graph five times
		d.edges = append(make([]graph.Edge, 0, 2*len(d.edges)+8), d.edges...)
	}
	d.edges = append(d.edges, graph.Edge{u, v})
	weighted := d.in.weighted()
	if weighted || d.in.want == Tree {
		d.lines = append(d.lines, int32(d.in.LineNumber()))
	}
	if weighted {
		if u == v { // it will be dropped, so it does not matter
			weight = nil
		}
		d.weights = append(d.weights, d.spellings.intern(weight))
	}
}

// addEdge adds an edge that the file marks as undirected.
func (d *draft) addEdge(u, v int32, weight []byte) {
	d.addArc(u, v, weight)
	if d.in.directed() && u != v {
		d.addArc(v, u, weight)
		d.twoWay = true
	}
}

func (d *draft) addLink(u, v int32, weight []byte, directed bool) {
	if directed {
		d.addArc(u, v, weight)
	} else {
		d.addEdge(u, v, weight)
	}
}

// blame sets the line of the last edge, for a reader that has read beyond it.
func (d *draft) blame(line int) {
	if len(d.lines) > 0 {
		d.lines[len(d.lines)-1] = int32(line)
	}
}

// addNode adds a node of a tree below parent, which may be graph.NoParent.
func (d *draft) addNode(parent int32, name string) int32 {
	v := int32(len(d.names))
	d.names, d.rooted = append(d.names, name), true
	if parent != graph.NoParent {
		d.addArc(parent, v, nil)
	}
	return v
}

// keepEdges removes the edges that are not wanted.
func (d *draft) keepEdges(wanted func(graph.Edge) bool) {
	kept := 0
	for i, e := range d.edges {
		if !wanted(e) {
			continue
		}
		d.edges[kept] = e
		if d.lines != nil {
			d.lines[kept] = d.lines[i]
		}
		if d.weights != nil {
			d.weights[kept] = d.weights[i]
		}
		kept++
	}
	d.edges = d.edges[:kept]
}

// number names the n vertices that a line declared, once the records are read.
func (d *draft) number(first, n, line int) error {
	mentions := 2 * len(d.edges)
	for _, set := range d.sets {
		mentions += len(set)
	}
	if n-mentions > maxUnmentioned {
		return d.in.errorAt(line, "declares %d vertices, of which more than the limit of %d are in no edge", n, maxUnmentioned)
	}
	if len(d.in.numerals) != n { // a stream of graphs shares them
		d.in.numerals = numerals(first, n)
	}
	d.names, d.naming = d.in.numerals, settled
	return nil
}

// vertex parses one of n vertices that are numbered from 1.
func (in *input) vertex(word []byte, n int) (int32, error) {
	v, ok := text.Natural(word)
	if !ok {
		return 0, in.errorf("expected a vertex number, not %.40q", word)
	}
	if v < 1 || v > n {
		return 0, in.errorf("vertex %.40s is out of range: they are numbered from 1 to %d", word, n)
	}
	return int32(v - 1), nil
}

// vertices is vertex for each word.
func (in *input) vertices(words [][]byte, n int) (set []int32, err error) {
	set = make([]int32, len(words))
	for i, word := range words {
		if set[i], err = in.vertex(word, n); err != nil {
			return nil, err
		}
	}
	return set, nil
}

// ends is vertex for the first two words.
func (in *input) ends(words [][]byte, n int) (u, v int32, err error) {
	if len(words) < 2 {
		return 0, 0, in.errorf("an edge needs two vertices; is the file truncated?")
	}
	if u, err = in.vertex(words[0], n); err == nil {
		v, err = in.vertex(words[1], n)
	}
	return u, v, err
}

// settle makes the names distinct, and puts them in vertex order.
func (d *draft) settle() {
	for v, label := range d.labels {
		d.labels[v] = norm.NFC.String(label)
	}
	if d.naming == raw {
		for v, name := range d.names {
			d.names[v] = norm.NFC.String(name)
		}
		if d.labels == nil {
			d.labels = d.names
		}
		d.names = distinguish(d.names)
	}
	if d.naming != settled {
		if order := numericOrder(d.names); order != nil {
			d.keep(order)
		}
	}
	d.naming = settled
}

// keep renumbers the vertices as listed. Any left out must be in no edge.
func (d *draft) keep(order []int32) {
	place := make([]int32, len(d.names))
	for i, v := range order {
		place[v] = int32(i)
	}
	d.renumber(place)
	d.names = pick(d.names, order)
	if d.labels != nil {
		d.labels = pick(d.labels, order)
	}
}

func (d *draft) renumber(place []int32) {
	for i, e := range d.edges {
		d.edges[i] = graph.Edge{place[e[0]], place[e[1]]}
	}
	for _, set := range d.sets {
		for i, v := range set {
			set[i] = place[v]
		}
	}
}

func pick(values []string, order []int32) []string {
	picked := make([]string, len(order))
	for i, v := range order {
		picked[i] = values[v]
	}
	return picked
}

// flatten turns hyperedges into edges, if none has more than two members.
func (d *draft) flatten() error {
	for _, set := range d.sets {
		slices.Sort(set)
		switch set = slices.Compact(set); len(set) {
		case 0:
			d.dropped.Empty++
		case 1, 2:
			d.addEdge(set[0], set[len(set)-1], nil)
		default:
			return d.in.errorAt(0, "this is a hypergraph, not a %s: a hyperedge has %d vertices", d.in.want, len(set))
		}
	}
	d.sets = nil
	return nil
}

// simple returns the undirected graph, and counts what it leaves out.
func (d *draft) simple() *graph.Graph {
	g := graph.New(d.names, d.edges)
	if g.NumEdges() < len(d.edges) {
		d.dropped.Reversed = d.directed().NumEdges() - g.NumEdges()
	}
	return g
}

// directed is simple for the directed graph.
func (d *draft) directed() *graph.Graph {
	g := graph.NewDirected(d.names, d.edges)
	for _, e := range d.edges {
		if e[0] == e[1] {
			d.dropped.Loops++
		}
	}
	d.dropped.Repeats = len(d.edges) - d.dropped.Loops - g.NumEdges()
	return g
}

func (d *draft) graph() (g graph.Weighted, err error) {
	if err := d.flatten(); err != nil {
		return g, err
	}
	d.settle()
	if d.in.directed() {
		if d.twoWay {
			d.in.noticeAt(0, "the file's undirected edges are read as an arc each way")
		}
		return graph.Weighted{Graph: d.directed()}, nil
	}
	if g.Graph = d.simple(); d.in.weighted() {
		g.Weights, err = d.weigh(g.Graph)
	}
	return g, err
}

func (d *draft) hypergraph() (*graph.Hypergraph, error) {
	d.settle()
	for i := range d.edges {
		d.sets = append(d.sets, d.edges[i][:])
	}
	for i, set := range d.sets {
		slices.Sort(set)
		d.sets[i] = slices.Compact(set)
		d.dropped.RepeatedMembers += len(set) - len(d.sets[i])
		if len(set) == 0 {
			d.dropped.Empty++
		}
	}
	h := graph.NewHypergraph(d.names, d.sets)
	d.dropped.Repeats = len(d.sets) - d.dropped.Empty - h.NumEdges()
	return h, nil
}
