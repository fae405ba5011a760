package graphio

import (
	"slices"
	"strings"
	"unicode"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// review looks, once all rows are read, for signs that they were no edge list.
func (l *edgeList) review() error {
	for _, check := range []func() error{l.reviewWidths, l.reviewLoneNames, l.reviewFirstRow} {
		if err := check(); err != nil {
			return err
		}
	}
	l.noteOtherFits()
	if l.halfLine > 0 {
		l.in.noticeAt(l.halfLine, "rows with one end, like this one, are vertices without edges")
	}
	for _, name := range l.names[max(0, len(l.names)-2):] {
		if isTotal(name) {
			l.in.noticeAt(0, "%q is read as a vertex; if it is a row of totals, remove it", name)
		}
	}
	if l.phraseLine > 0 && !slices.ContainsFunc(l.edges, func(e [2]int32) bool {
		return strings.Contains(l.names[e[0]], " ") || strings.Contains(l.names[e[1]], " ")
	}) {
		l.in.noticeAt(l.phraseLine, "this line lacks the delimiter %q, so it is one vertex without edges", l.Delimiter)
	}
	if l.lastWidth < l.narrowest || l.lastWidth < l.widest && l.count > 1 {
		l.in.noteCutLine()
	}
	return nil
}

// reviewWidths checks the guess that rows are two ends and perhaps a weight.
func (l *edgeList) reviewWidths() error {
	third := l.columns.extra
	if !l.columns.guessed || l.widest <= third {
		return nil
	}
	ragged := l.narrowest < l.widest
	advice := "give --columns 1,2 for an edge list, --format adjacency for lists of neighbours, or read it as a hypergraph"
	if fits := l.alsoFits(); fits != "" {
		advice += "; " + fits
	}
	switch {
	case l.textLine > 0 && !allIntegers(l.names) && (ragged || !l.numberThird):
		return l.in.errorAt(l.textLine, "the third field, %.40q, is no weight; if names hold spaces, quote them or give --delimiter; otherwise %s", l.textThird, advice)
	case ragged && l.widest > third+1 && !l.declared.konect && l.textLine == 0:
		return l.in.errorAt(l.widestLine, "the row has %d fields and another has %d; %s", l.widest, l.narrowest, advice)
	case l.in.want == Hypergraph && !l.declared.konect && l.in.opts.Format == "":
		l.in.noticeAt(l.widestLine, "read as an edge list for its extension; if every field is a member, give --format hyperedges")
	case ragged && l.numberThird:
		l.in.noticeAt(l.widestLine, "only some rows have a third field, which is taken for a weight; if it is a neighbour, give --format adjacency")
	case l.widest > third+1 && !l.declared.konect || !l.numberThird:
		l.in.noticeAt(l.widestLine, "the first two of %d fields are taken for the ends of an edge; --columns picks others", l.widest)
	}
	return nil
}

// reviewLoneNames doubts a file in which no line was split.
func (l *edgeList) reviewLoneNames() error {
	if l.widest > 1 || l.in.opts.Delimiter != "" {
		return nil
	}
	if slices.ContainsFunc(l.names, func(name string) bool {
		return !text.IsInteger(name) && strings.ContainsFunc(name, func(r rune) bool {
			return r != '_' && (unicode.IsPunct(r) || unicode.IsSymbol(r) || unicode.IsControl(r))
		})
	}) {
		return l.in.errorAt(l.widestLine, "no line has two fields; give --delimiter, or --format if this is no edge list")
	}
	l.in.noticeAt(0, "every line is a lone name, so there are no edges")
	return nil
}

// reviewFirstRow keeps a header of unknown words from becoming an edge.
func (l *edgeList) reviewFirstRow() error {
	if !l.firstRowApart() {
		return nil
	}
	if l.firstNames == 2 && l.Delimiter != text.Blanks && l.records > 2 && l.isolatedEdges() == 1 {
		return l.in.errorAt(l.Sample[0].Line, "%.40q and %.40q are in no other row, so they may be column names; give --header yes or --header no", l.names[0], l.names[1])
	}
	l.noteFirstRow()
	return nil
}

func (l *edgeList) isolatedEdges() (n int) {
	degree := make([]int32, len(l.names))
	for _, e := range l.edges {
		degree[e[0]]++
		degree[e[1]]++
	}
	for _, e := range l.edges {
		if degree[e[0]] == 1 && degree[e[1]] == 1 {
			n++
		}
	}
	return n
}

// isTotal reports whether a name is what a spreadsheet puts beside its sums.
func isTotal(name string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "summe", "合計"}, strings.ToLower(strings.TrimSuffix(name, ":")))
}

// declarations are what the comments of a SNAP or KONECT file say of it.
type declarations struct {
	konect, bipartite, undirected bool

	line            int // of the sizes, or 0
	vertices, edges int
}

func declaredIn(comments []table.Record) (d declarations) {
	for _, comment := range comments {
		line := strings.ToLower(comment.Cells[0])
		words := strings.FieldsFunc(strings.ReplaceAll(line[1:], ",", ""), func(r rune) bool { return r == ':' || unicode.IsSpace(r) })
		sizes, numbers := text.Naturals(words)
		switch {
		case len(words) == 0:
		case line[0] == '%' && len(words) <= 3 && slices.Contains([]string{"sym", "asym", "bip"}, words[0]):
			d.konect, d.bipartite, d.undirected = true, words[0] == "bip", words[0] == "sym"
		case d.konect && numbers && len(sizes) == 3:
			d.line, d.edges, d.vertices = comment.Line, sizes[0], sizes[1]
			if d.bipartite {
				d.vertices += sizes[2]
			}
		case len(words) == 4 && words[0] == "nodes" && words[2] == "edges":
			if sizes, numbers = text.Naturals([]string{words[1], words[3]}); numbers {
				d.line, d.vertices, d.edges = comment.Line, sizes[0], sizes[1]
			}
		}
	}
	return d
}

// check compares the declared sizes with the rows. Published files count edges in
// several ways, so only too few rows are an error.
func (d declarations) check(in *input, edges, vertices int) error {
	switch {
	case d.line == 0:
	case edges < d.edges:
		return in.checkCount(d.line, "edge", d.edges, edges)
	case edges != d.edges && edges != 2*d.edges || vertices != d.vertices:
		in.noticeAt(d.line, "declares %s and %s, but the rows hold %d and %d", plural(d.vertices, "vertex"), plural(d.edges, "edge"), vertices, edges)
	}
	return nil
}
