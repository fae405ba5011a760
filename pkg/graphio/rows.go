package graphio

import (
	"io"
	"slices"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// rows is what the readers of tables share: rows of names become a draft.
type rows struct {
	*table.Table
	*draft
	ids interner

	count, fields int // of rows so far, and of their fields
	narrowest     int // of the rows with more than one field
	widest        int
	widestLine    int
	lastWidth     int
	firstNames    int // how many the first row brought
	fault         error
}

// openTable examines the top of a table, consuming nothing.
func (in *input) openTable(ragged bool, notice func(int, string, ...any)) (*table.Table, error) {
	o := in.opts
	return table.Open(in.Source, table.Config{
		Delimiter: o.Delimiter, Header: o.Header, Comment: o.Comment, Columns: o.Columns,
		Extension: in.extension(), Ragged: ragged, ErrorAt: in.errorAt, NoticeAt: notice,
	})
}

func (in *input) openRows(ragged bool) (*rows, error) {
	t, err := in.openTable(ragged, in.noticeAt)
	if err != nil {
		return nil, err
	}
	if len(t.Sample) == 0 && t.Whole {
		return nil, io.EOF
	}
	in.semicolons = t.Delimiter == ';'
	return &rows{Table: t, draft: &draft{in: in, naming: distinct}}, nil
}

// next is Next, and keeps the statistics.
func (r *rows) next() bool {
	if r.count > 0 {
		r.measure()
	}
	if r.fault != nil || !r.Next() {
		return false
	}
	r.count++
	return true
}

// measure accounts for the current row, less any fields that its reader cut off.
func (r *rows) measure() {
	if r.count == 1 {
		r.firstNames = len(r.ids.names)
	}
	width := len(r.Fields)
	r.lastWidth, r.fields = width, r.fields+width
	if width > r.widest {
		r.widest, r.widestLine = width, r.Line
	}
	if width > 1 && (width < r.narrowest || r.narrowest == 0) {
		r.narrowest = width
	}
}

// vertex returns the vertex with a name.
func (r *rows) vertex(name []byte) int32 {
	known := len(r.ids.names)
	v := r.ids.intern(name)
	if int(v) == known && r.fault == nil {
		r.fault = r.CheckName(r.ids.names[v], r.ids.has)
	}
	return v
}

// finish ends the reading of rows, and checks the names.
func (r *rows) finish() error {
	if r.fault != nil {
		return r.fault
	}
	if err := r.Err(); err != nil {
		return err
	}
	if r.count == 0 {
		return io.EOF
	}
	r.names = r.ids.names
	if v := slices.IndexFunc(r.names, isRoundedByExcel); v >= 0 {
		return r.in.errorAt(0, "the name %q is a number that a spreadsheet has rounded, so different names may have become one; save its column as text", r.names[v])
	}
	return r.Review(r.names)
}

// firstRowApart reports whether no header was found and the first row is words
// that no other row uses, as a header or a title would be.
func (r *rows) firstRowApart() bool {
	if r.Header.Cells != nil || r.in.headerGiven() || r.count < 2 || len(r.Sample) == 0 {
		return false
	}
	first := r.names[:r.firstNames]
	if slices.ContainsFunc(first, text.IsNumber) || !slices.ContainsFunc(first, func(name string) bool { return len(name) > 2 }) && !allIntegers(r.names[r.firstNames:]) {
		return false
	}
	uses := 0
	use := func(members []int32) {
		if len(members) > 0 && int(slices.Min(members)) < r.firstNames {
			uses++
		}
	}
	for i := range r.edges {
		use(r.edges[i][:])
	}
	for _, set := range r.sets {
		use(set)
	}
	return uses == 0 || uses == 1 && (r.sets != nil || r.edges[0][0] == 0 && r.firstNames > 1)
}

func (r *rows) noteFirstRow() {
	r.in.noticeAt(r.Sample[0].Line, "read %.60q as data, though no other row has these names; if it is a title or a header, give --skip %d",
		strings.Join(r.Sample[0].Cells, string(r.Delimiter)), r.Sample[0].Line)
}

func allIntegers(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !text.IsInteger(name) })
}

// alsoFits returns advice if the first row could be the sizes that start another
// format, or else "".
func (r *rows) alsoFits() string {
	if len(r.Sample) == 0 || r.Header.Cells != nil || r.in.opts.Format != "" || r.count < 2 {
		return ""
	}
	sizes, ok := text.Naturals(r.Sample[0].Cells)
	if !ok || len(sizes) < 2 || len(sizes) > 4 || !allIntegers(r.names) {
		return ""
	}
	body, words := r.count-1, r.fields-len(sizes)
	var fits []string
	if fitsMETIS(sizes, body, words, r.in.LineNumber()-r.Sample[0].Line) {
		fits = append(fits, "METIS (--format metis)")
	}
	if fitsHMETIS(sizes, body, r.names) {
		fits = append(fits, "hMETIS (--format hmetis)")
	}
	if len(sizes) < 4 && sizes[len(sizes)-1] == body && r.sets == nil && r.narrowest*body <= words && namesUpTo(r.names, 0, sizes[0], sizes) {
		fits = append(fits, "a list under a line of sizes (--skip 1)")
	}
	if fits == nil {
		return ""
	}
	return "the file would also fit " + strings.Join(fits, " or ")
}

// namesUpTo reports whether every name is from least to most, or is one of sizes.
func namesUpTo(names []string, least, most int, sizes []int) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		v, ok := text.Natural(name)
		return !ok || (v < least || v > most) && !slices.Contains(sizes, v)
	})
}

func (r *rows) noteOtherFits() {
	if advice := r.alsoFits(); advice != "" {
		r.in.noticeAt(r.Sample[0].Line, "read as plain rows, but %s", advice)
	}
}
