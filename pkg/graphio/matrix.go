package graphio

import (
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// readMatrix reads an adjacency matrix, with or without names above and beside it.
func readMatrix(in *input) (*draft, error) {
	in.opts.Header = "no" // the names above may be numbers, and recur beside the rows
	r, err := in.openRows(false)
	if err != nil {
		return nil, err
	}
	if r.SkipLoneText(); len(r.Sample) == 0 {
		return nil, io.EOF
	}
	n, line := r.Width(), r.Sample[0].Line
	names, beside := matrixNames(r.Sample)
	if names != nil {
		n = len(names)
		r.Next()
	}
	u := 0
	for ; r.Next(); u++ {
		entries := r.Fields
		if u == n {
			return nil, in.errorf("the matrix has more rows than its %d columns", n)
		}
		if beside {
			if !namesColumn(string(entries[0]), names[u]) {
				return nil, in.errorf("row %d is named %.40q, but its column is named %.40q", u+1, entries[0], names[u])
			}
			entries = entries[1:]
		}
		if len(entries) > n || len(entries) < n && r.Delimiter == text.Blanks {
			return nil, in.errorf("the row has %s, not %d", plural(len(entries), "entry"), n)
		}
		if err := r.addMatrixRow(int32(u), 0, entries); err != nil {
			return nil, err
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if u < n {
		return nil, in.errorf("the matrix has %d columns but %s; is it truncated?", n, plural(u, "row"))
	}
	in.noteCutLine()
	if r.names, r.naming = slices.Clone(names), raw; names == nil {
		return r.draft, r.number(1, n, line)
	}
	return r.draft, nil
}

// addMatrixRow adds an arc from u for each entry other than zero. The first is in
// the column of vertex first.
func (d *draft) addMatrixRow(u, first int32, entries [][]byte) error {
	for i, entry := range entries {
		if len(entry) == 0 || text.IsZero(entry) {
			continue
		}
		if v := first + int32(i); v != u && !text.IsNumber(string(entry)) {
			return d.in.errorf("the matrix entry %.40q is not a number", entry)
		}
		d.addArc(u, first+int32(i), entry)
	}
	return nil
}

// matrixNames returns the names above a matrix, if any, and whether they also
// stand beside it.
func matrixNames(rows []table.Record) (names []string, beside bool) {
	top := rows[0].Cells
	switch {
	case len(rows) < 2:
		return nil, false
	case top[0] == "" && namesColumn(rows[1].Cells[0], rows[0].Cell(1)):
		return top[1:], true
	case len(rows[1].Cells) == len(top)+1 && namesColumn(rows[1].Cells[0], top[0]):
		return top, true
	case rows[0].NumbersColumns() && len(rows) == len(top)+1 && len(top) > 3: // as pandas does
		return top, false
	case text.IsNumber(top[0]) || top[0] == "":
		return nil, false
	case rows[1].Cells[0] == rows[0].Cell(1):
		return top[1:], true
	}
	return top, false
}

// looksLikeMatrix reports whether rows are a square of numbers that would make a
// strange edge list, and whether its names leave no doubt.
func looksLikeMatrix(rows []table.Record, whole bool) (looks, sure bool) {
	if len(rows) < 3 {
		return false, false
	}
	names, beside := matrixNames(rows)
	if beside && len(names) > 2 && isWord(names[0]) && names[1] != names[0] && namesColumn(rows[2].Cells[0], names[1]) && isWord(rows[1].Cells[0]) &&
		!slices.ContainsFunc(rows[2].Cells[1:], isWord) {
		return true, true // so that its reader names any fault
	}
	n := len(rows[0].Cells)
	if names != nil {
		n, rows = len(names), rows[1:]
	}
	if n < 3 || len(rows) > n || whole && len(rows) < n && !beside && n < 5 {
		return false, false
	}
	hollow, bits, symmetric := true, true, true
	for u, row := range rows {
		entries := row.Cells
		if beside {
			if !namesColumn(entries[0], names[u]) {
				return false, false
			}
			entries = entries[1:]
		}
		if len(entries) != n && (!beside || row.Cells[0] != names[u]) || slices.ContainsFunc(entries, isWord) {
			return false, false
		}
		hollow = hollow && u < len(entries) && text.IsZero([]byte(entries[u]))
		bits = bits && !slices.ContainsFunc(entries, notBit)
		for v := 0; v < u && len(entries) == n; v++ {
			symmetric = symmetric && entries[v] == rows[v].Cell(u+len(row.Cells)-n)
		}
	}
	// R numbers the rows and columns of any table, so those names prove nothing.
	sure = beside && (isWord(rows[0].Cells[0]) || names[0] == rows[0].Cells[0])
	if n == 3 { // as wide as a weighted edge list
		return sure || hollow && (bits || symmetric) && len(rows) == n, sure
	}
	return sure || hollow || bits || symmetric && len(rows) > 3, sure
}

// namesColumn reports whether a row has the name of a column, which R writes as V1
// or X1 if it is 1.
func namesColumn(row, column string) bool {
	return strings.EqualFold(norm.NFC.String(row), norm.NFC.String(column)) || text.IsInteger(row) && (column == "V"+row || column == "X"+row)
}

func isWord(cell string) bool { return !text.IsMissing(cell) && !text.IsNumber(cell) }
