package graphio

import (
	"bytes"
	"io"
	"slices"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

func isNCBI(head []byte) bool {
	id, _, found := bytes.Cut(bytes.TrimSpace(head), []byte("\t|\t"))
	return found && text.IsInteger(string(id))
}

// readNCBI reads the NCBI Taxonomy's nodes.dmp: "ID | PARENT | ...", where the root
// is its own parent.
func readNCBI(in *input) (*draft, error) {
	d := &draft{in: in, naming: distinct, rooted: true}
	var ids interner
	var listed []bool
	for line, ok := in.Line(); ok; line, ok = in.Line() {
		if len(text.Trim(line)) == 0 {
			continue
		}
		id, rest, _ := bytes.Cut(line, []byte("|"))
		parent, _, _ := bytes.Cut(rest, []byte("|"))
		id, parent = text.Trim(id), text.Trim(parent)
		if _, ok := text.Naturals([][]byte{id, parent}); !ok {
			return nil, in.errorf(`expected "ID | PARENT | ..." as in nodes.dmp`)
		}
		if v, u := ids.intern(id), ids.intern(parent); u != v {
			d.addArc(u, v, nil)
		}
		listed = append(listed, make([]bool, len(ids.names)-len(listed))...)
		listed[ids.intern(id)] = true
	}
	if d.names = ids.names; d.names == nil {
		return nil, io.EOF
	}
	in.noteCutLine()
	if v := slices.Index(listed, false); v >= 0 && !in.opts.IgnoreCounts {
		return nil, in.errorAt(0, "the parent %s has no row of its own; is the file truncated? --ignore-counts makes it a root", d.names[v])
	} else if v >= 0 {
		in.noticeAt(0, "parents without a row of their own, like %s, are roots", d.names[v])
	}
	return d, nil
}
