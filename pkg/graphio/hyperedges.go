package graphio

import (
	"slices"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// readHyperedges reads a hyperedge from each row: FIMI transactions, or baskets.
func readHyperedges(in *input) (*draft, error) {
	r, err := in.openRows(true)
	if err != nil {
		return nil, err
	}
	columns, err := r.Chosen()
	if err != nil {
		return nil, err
	}
	if columns == nil && in.opts.Format == "" {
		if err := r.checkAllMembers(); err != nil {
			return nil, err
		}
	}
	var picked [][]byte
	for r.next() {
		members := r.Fields
		if columns != nil {
			picked = picked[:0]
			for _, column := range columns {
				picked = append(picked, r.Field(column))
			}
			members = picked
		}
		r.sets = append(r.sets, r.vertices(members))
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	if r.firstRowApart() {
		r.noteFirstRow()
	}
	r.noteOtherFits()
	r.reviewNames()
	if v := slices.IndexFunc(r.names, text.IsMissing); v >= 0 {
		in.noticeAt(0, "%q is read as a vertex, not as a missing value", r.names[v])
	}
	return r.draft, nil
}

// vertices returns the vertex of each name that is not empty.
func (r *rows) vertices(names [][]byte) []int32 {
	set := make([]int32, 0, len(names))
	for _, name := range names {
		if len(name) > 0 {
			set = append(set, r.vertex(name))
		}
	}
	return set
}

// checkAllMembers refuses a table in which some fields seem not to be members.
func (r *rows) checkAllMembers() error {
	const advice = "give --columns to pick the members, or --format hyperedges if every field is one"
	every := func(match func(cells []string) bool) bool {
		return len(r.Sample) > 1 && !slices.ContainsFunc(r.Sample, func(row table.Record) bool { return !match(row.Cells) })
	}
	switch {
	case len(r.Header.Cells) > 1 && (r.Header.Cells[0] == "" || r.Is(0, "id tid transaction basket order edge hyperedge group")):
		return r.in.errorAt(r.Header.Line, "the first column seems to name the hyperedges; give --format incidence if each row holds one member; otherwise %s", advice)
	case every(func(c []string) bool {
		return len(c) == 3 && text.IsNumber(c[2]) && !text.IsInteger(c[2]) && (text.IsInteger(c[0]) || !text.IsNumber(c[0]))
	}):
		return r.in.errorAt(r.Sample[0].Line, "the third field seems to be a weight; %s", advice)
	case every(func(c []string) bool {
		return len(c) > 3 && len(c) == len(r.Sample[0].Cells) && !slices.ContainsFunc(c, notBit)
	}):
		return r.in.errorAt(r.Sample[0].Line, "the rows seem to be a matrix of 0 and 1, not lists of members; %s", advice)
	case every(func(c []string) bool { return len(c) > 2 && c[len(c)-2] == "-1" && c[len(c)-1] == "-2" }):
		return r.in.errorAt(r.Sample[0].Line, "the rows seem to be SPMF sequences, in which -1 and -2 are no members; %s", advice)
	case every(func(c []string) bool { return len(c) > 1 && strings.HasSuffix(c[0], ":") }):
		return r.in.errorAt(r.Sample[0].Line, "the first field seems to name the hyperedge; give --format incidence if so; otherwise %s", advice)
	}
	return nil
}

func notBit(cell string) bool {
	return cell != "0" && cell != "1" && !strings.EqualFold(cell, "true") && !strings.EqualFold(cell, "false")
}

// readIncidence reads rows of a hyperedge's name and one or more of its members.
func readIncidence(in *input) (*draft, error) {
	r, err := in.openRows(false)
	if err != nil {
		return nil, err
	}
	columns, err := r.Chosen()
	if pair := r.Pair(); columns == nil && pair.Role == table.GroupMember {
		columns = []int{pair.First, pair.Second}
	}
	if err != nil {
		return nil, err
	}
	if columns != nil && len(columns) != 2 {
		return nil, in.errorAt(0, "--columns takes two columns: the hyperedge and its member")
	}
	var hyperedges interner
	for r.next() {
		name, members := r.Fields[0], r.Fields[1:]
		if columns != nil {
			name, members = r.Field(columns[0]), [][]byte{r.Field(columns[1])}
		}
		if len(name) == 0 {
			return nil, in.errorAt(r.Line, "the row names no hyperedge")
		}
		e := int(hyperedges.intern(name))
		if e == len(r.sets) {
			r.sets = append(r.sets, nil)
		}
		r.sets[e] = append(r.sets[e], r.vertices(members)...)
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(r.names, func(name string) bool { return strings.ContainsAny(name, ",;") }); i >= 0 {
		in.noticeAt(0, "%.40q is read as one member, not as a list", r.names[i])
	}
	r.reviewNames()
	return r.draft, nil
}
