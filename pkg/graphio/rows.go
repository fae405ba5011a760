package graphio

import (
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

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
	return r.Review(r.names)
}

// reviewNames looks for one vertex under two spellings.
func (r *rows) reviewNames() {
	if r.respellIntegers() {
		return
	}
	folded := map[string]string{}
	for _, name := range r.names {
		if _, plain := plainInteger(name); plain {
			continue
		}
		if strings.Contains(name, "\n") {
			r.in.noticeAt(0, "the name %.40q spans lines; check its quotes", name)
			return
		}
		key := fold(name)
		if key == name {
			continue
		}
		twin, found := folded[key]
		if r.ids.has(key) {
			twin, found = key, true
		}
		if found {
			r.in.noticeAt(0, "%.40q and %.40q look alike, but are different vertices", twin, name)
			return
		}
		folded[key] = name
	}
}

// fold returns what is left of a name without its case, width and padding.
func fold(name string) string {
	name = strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".")
	if digits := strings.TrimLeft(name, "+0"); text.IsInteger(name) && digits != "" {
		return digits
	}
	return name
}

// respellIntegers undoes what pandas and NumPy do to integers: if every name is
// one, 7.0 is 7. It reports whether any changed.
func (r *rows) respellIntegers() bool {
	example := slices.IndexFunc(r.names, func(name string) bool { return strings.Contains(name, ".") })
	if example < 0 {
		return false
	}
	var ids interner
	place := make([]int32, len(r.names))
	for v, name := range r.names {
		if strings.Contains(name, ".") {
			value, ok := text.Number(name, ".")
			if !ok || !value.IsInt() {
				return false
			}
			name = value.RatString()
		} else if !text.IsInteger(name) {
			return false
		}
		place[v] = ids.intern([]byte(name))
	}
	r.in.noticeAt(0, "every name is a whole number, so %.40q is read as %.40q", r.names[example], ids.names[place[example]])
	if r.labels != nil {
		labels := slices.Clone(ids.names)
		for v, label := range r.labels {
			if label != r.names[v] {
				labels[place[v]] = label
			}
		}
		r.labels = labels
	}
	r.renumber(place)
	r.names, r.ids = ids.names, ids
	return true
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
