package graphio

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// weigh returns the weight of each edge of g, or nil if all are 1.
func (d *draft) weigh(g *graph.Graph) ([]*big.Rat, error) {
	one := big.NewRat(1, 1)
	values, err := d.parseWeights(one)
	if err != nil {
		return nil, err
	}
	place := edgePlaces(g)
	weights := make([]*big.Rat, g.NumEdges())
	for i, e := range d.edges {
		if e[0] == e[1] {
			continue
		}
		value := values[d.weights[i]]
		switch slot := &weights[place(e)]; {
		case *slot == nil:
			*slot = value
		case d.in.opts.Weights == SumWeights:
			*slot = new(big.Rat).Add(*slot, value)
		case *slot != value && (*slot).Cmp(value) != 0:
			first := slices.IndexFunc(d.edges, func(f graph.Edge) bool { return f == e || f == graph.Edge{e[1], e[0]} })
			return nil, d.in.errorAt(int(d.lines[i]), "the edge between %.40q and %.40q has weight %s here and %s on line %d; --sum-weights adds them",
				d.names[e[0]], d.names[e[1]], d.spelling(i), d.spelling(first), d.lines[first])
		}
	}
	if !slices.ContainsFunc(weights, func(w *big.Rat) bool { return w != one }) {
		return nil, nil
	}
	return weights, nil
}

func (d *draft) spelling(edge int) string { return cmp.Or(d.spellings.names[d.weights[edge]], "1") }

// edgePlaces returns a function that finds an edge's place in g.Edges.
func edgePlaces(g *graph.Graph) func(graph.Edge) int {
	ends := make([]int, g.NumVertices()) // how many edges start at this vertex or an earlier one
	total := 0
	for u := range int32(len(ends)) {
		lesser, _ := slices.BinarySearch(g.Neighbors(u), u)
		total += g.Degree(u) - lesser
		ends[u] = total
	}
	return func(e graph.Edge) int {
		u, v := min(e[0], e[1]), max(e[0], e[1])
		i, _ := slices.BinarySearch(g.Neighbors(u), v)
		return ends[u] - (g.Degree(u) - i)
	}
}

// parseWeights returns the value of each spelling, sharing one.
func (d *draft) parseWeights(one *big.Rat) ([]*big.Rat, error) {
	mark, err := d.decimalMark()
	if err != nil {
		return nil, err
	}
	values := make([]*big.Rat, len(d.spellings.names))
	for i, spelling := range d.spellings.names {
		value, ok := text.Number(cmp.Or(spelling, "1"), mark)
		switch {
		case !ok && text.IsNumber(spelling):
			return nil, d.in.errorAt(d.lineOfSpelling(i), "the weight %.40q does not have the decimal mark %q; see --decimal", spelling, mark)
		case !ok || value.Sign() <= 0:
			return nil, d.in.errorAt(d.lineOfSpelling(i), "the weight %.40q is not a positive number; --unweighted ignores weights", spelling)
		case value.IsInt() && value.Num().Cmp(one.Num()) == 0:
			value = one
		}
		values[i] = value
	}
	if blank, ok := d.spellings.lookup(""); ok && len(values) > 1 {
		for i, e := range d.edges {
			if d.weights[i] == blank && e[0] != e[1] {
				d.in.noticeAt(int(d.lines[i]), "edges without a weight, like this one, have weight 1")
				break
			}
		}
	}
	return values, nil
}

func (d *draft) lineOfSpelling(i int) int { return int(d.lines[slices.Index(d.weights, int32(i))]) }

// decimalMark returns the mark of the first weight that can be read in only one way.
func (d *draft) decimalMark() (string, error) {
	if d.in.opts.Decimal != "" {
		return d.in.opts.Decimal, nil
	}
	doubtful := -1
	for i, spelling := range d.spellings.names {
		if !strings.ContainsAny(spelling, ".,") {
			continue
		}
		_, point := text.Number(spelling, ".")
		_, comma := text.Number(spelling, ",")
		switch {
		case point && !comma:
			return ".", nil
		case comma && !point:
			return ",", nil
		case point && doubtful < 0 && (d.in.semicolons || strings.Contains(spelling, ",")):
			doubtful = i
		}
	}
	if doubtful >= 0 {
		return "", d.in.errorAt(d.lineOfSpelling(doubtful), "the weight %q may have decimals or thousands; give --decimal . or --decimal ,", d.spellings.names[doubtful])
	}
	return ".", nil
}
