package table

import (
	"bytes"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// WithoutBrackets returns what is within a line that is one set or tuple: {a,b}, which
// R would quote, or (a, b).
func WithoutBrackets(line []byte) (members []byte, found bool) {
	set := bytes.Trim(text.Trim(line), `"`)
	if len(set) < 2 {
		return line, false
	}
	members, pair := set[1:len(set)-1], string([]byte{set[0], set[len(set)-1]})
	if pair != "{}" && pair != "()" || bytes.ContainsAny(members, pair) {
		return line, false
	}
	return members, true
}

// findBrackets returns the lines without their brackets, if all have them. The one
// heading that R puts above them is passed over.
func (t *Table) findBrackets(p top, lines [][]byte) [][]byte {
	first, _ := p.Line()
	headed := len(lines) > 1 && string(first) == `"items"`
	var bare [][]byte
	for i, line := range lines {
		if members, found := WithoutBrackets(line); found {
			bare = append(bare, members)
		} else if i > 0 || !headed {
			return lines
		}
	}
	if t.bracketed = len(bare) > 0; headed {
		t.bodyLine = p.next
	}
	return bare
}
