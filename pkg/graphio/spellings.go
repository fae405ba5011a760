package graphio

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// reviewNames looks for one vertex under two spellings.
func (r *rows) reviewNames() {
	if r.respellIntegers() {
		return
	}
	r.noteStrayWord()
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

// noteStrayWord tells of one name, such as #REF!, among many that are integers.
func (r *rows) noteStrayWord() {
	stray := slices.IndexFunc(r.names, func(name string) bool { return !text.IsInteger(name) })
	if stray >= 0 && len(r.names) > 3 && allIntegers(r.names[stray+1:]) && !text.IsMissing(r.names[stray]) {
		r.in.noticeAt(0, "%.40q is the only name that is not an integer; it is read as a vertex", r.names[stray])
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

// respellIntegers undoes what pandas, NumPy and R do to integers: if every name is
// one, 7.0 and 7e+00 are 7. It reports whether any changed.
func (r *rows) respellIntegers() bool {
	example := slices.IndexFunc(r.names, func(name string) bool { return strings.ContainsAny(name, ".eE") })
	if example < 0 {
		return false
	}
	var ids interner
	place := make([]int32, len(r.names))
	for v, name := range r.names {
		if strings.ContainsAny(name, ".eE") {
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

// isRoundedByExcel reports whether a name is like 1.23457E+11, as Excel writes any
// number of twelve digits or more.
func isRoundedByExcel(name string) bool {
	digits, power, found := strings.Cut(name, "E+")
	if !found {
		return false
	}
	exponent, ok := text.Natural(power)
	return ok && exponent >= 11 && len(digits) <= len("1.23457") && text.IsNumber(digits)
}
