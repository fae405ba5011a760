package graphio

import (
	"io"
	"slices"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// An hmetisHeader is "HYPEREDGES VERTICES [FMT]" (Karypis and Kumar, hMETIS manual).
type hmetisHeader struct {
	edges, vertices int
	lead            int // how many numbers precede a hyperedge's members
	weightLines     int // how many lines of vertex weights end the file
}

func parseHMETISHeader(sizes []int) (h hmetisHeader, ok bool) {
	if len(sizes) < 2 || len(sizes) > 3 {
		return h, false
	}
	code := append(slices.Clone(sizes), 0)[2]
	return hmetisHeader{sizes[0], sizes[1], code % 10, code / 10 * sizes[1]}, slices.Contains([]int{0, 1, 10, 11}, code)
}

// fitsHMETIS reports whether so many rows of these names could follow sizes in an
// hMETIS file.
func fitsHMETIS(sizes []int, rows int, names []string) bool {
	h, ok := parseHMETISHeader(sizes)
	return ok && rows == h.edges+h.weightLines && (h.lead+h.weightLines > 0 || namesUpTo(names, 1, h.vertices, sizes))
}

func readHMETIS(in *input) (*draft, error) {
	words, ok := in.words("%#")
	if !ok {
		return nil, io.EOF
	}
	sizes, _ := text.Naturals(words)
	h, ok := parseHMETISHeader(sizes)
	if !ok {
		return nil, in.errorf(`expected an hMETIS header, "HYPEREDGES VERTICES [FMT]"`)
	}
	if err := in.checkSize(h.vertices, h.edges); err != nil {
		return nil, err
	}
	d, headerLine, weightLines := &draft{in: in}, in.LineNumber(), 0
	for words, ok = in.words("%#"); ok; words, ok = in.words("%#") {
		if h.weightLines > 0 && len(d.sets) == h.edges {
			if weightLines++; len(words) > 1 {
				return nil, in.errorf("expected a vertex's weight after the %s declared", plural(h.edges, "hyperedge"))
			}
			continue
		}
		set, err := in.vertices(words[h.lead:], h.vertices)
		if err != nil {
			return nil, err
		}
		d.sets = append(d.sets, set)
	}
	if h.lead > 0 && in.weighted() {
		return nil, in.errorAt(headerLine, "the weights of hyperedges are not read; --unweighted ignores them")
	}
	in.noteCutLine()
	if err := in.checkCount(headerLine, "hyperedge", h.edges, len(d.sets)); err != nil {
		return nil, err
	}
	if err := in.checkCount(headerLine, "vertex weight", h.weightLines, weightLines); err != nil {
		return nil, err
	}
	return d, d.number(1, h.vertices, headerLine)
}
