package graphio

import (
	"bytes"
	"slices"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// readAdjacency reads rows of a vertex and its neighbours.
func readAdjacency(in *input) (*draft, error) {
	r, err := in.openRows(true)
	if err != nil {
		return nil, err
	}
	for r.next() {
		name := bytes.TrimSuffix(r.Fields[0], []byte(":"))
		if len(name) == 0 {
			return nil, in.errorAt(r.Line, "the row does not start with a vertex")
		}
		u := r.vertex(name)
		for _, v := range r.vertices(r.Fields[1:]) {
			r.addArc(u, v, nil)
		}
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	r.reviewNames()
	return r.draft, nil
}

// isAdjacency reports whether every row starts like "a: b c".
func isAdjacency(t *table.Table) bool {
	return t.Delimiter == text.Blanks && len(t.Sample) > 0 && !slices.ContainsFunc(t.Sample, func(row table.Record) bool {
		return !bytes.HasSuffix([]byte(row.Cells[0]), []byte(":"))
	})
}
