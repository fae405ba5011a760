package graphio

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// An interner numbers distinct names in order of first appearance.
type interner struct {
	names []string
	small []int32  // one more than the number of each small plain integer, or 0
	seen  []uint64 // a bit for each of those that is not 0
	other map[string]int32
}

// plainInteger parses a name that is the usual spelling of a natural number.
func plainInteger[S string | []byte](name S) (int, bool) {
	if len(name) > 18 || len(name) > 1 && name[0] == '0' {
		return 0, false
	}
	return text.Natural(name)
}

func (t *interner) intern(name []byte) int32 {
	n, plain := plainInteger(name)
	if plain && n < len(t.small) && t.small[n] != 0 {
		return t.small[n] - 1
	}
	v, known := t.other[string(name)]
	if !known && !plain && !norm.NFC.IsNormal(name) {
		name = norm.NFC.Bytes(name)
		v, known = t.other[string(name)]
	}
	if !known {
		v, t.names = int32(len(t.names)), append(t.names, string(name))
	}
	// The table stays within a constant factor of the names, however sparse they are.
	if plain && n < max(len(t.small), 1024+64*len(t.names)) {
		if n >= len(t.small) {
			t.small = append(t.small, make([]int32, n+1-len(t.small))...)
			t.seen = append(t.seen, make([]uint64, n/64+1-len(t.seen))...)
		}
		t.small[n] = v + 1
		t.seen[n/64] |= 1 << (n % 64)
	} else if !known {
		if t.other == nil {
			t.other = map[string]int32{}
		}
		t.other[t.names[v]] = v
	}
	return v
}

// token returns a negative stand-in for a small integer that has its number already.
// In a large graph each look-up misses the cache. Made between rows, the misses come
// one after another; left to redeem, they overlap.
func (t *interner) token(name []byte) (int32, bool) {
	n, plain := plainInteger(name)
	return ^int32(n), plain && n < min(len(t.small), math.MaxInt32) && t.seen[n/64]>>(n%64)&1 != 0
}

// redeem replaces each token by its number.
func (t *interner) redeem(edges []graph.Edge) {
	for i, e := range edges {
		if e[0] < 0 {
			edges[i] = graph.Edge{t.small[^e[0]] - 1, t.small[^e[1]] - 1}
		}
	}
}

func (t *interner) lookup(name string) (int32, bool) {
	if n, plain := plainInteger(name); plain && n < len(t.small) && t.small[n] != 0 {
		return t.small[n] - 1, true
	}
	v, known := t.other[name]
	return v, known
}

func (t *interner) has(name string) bool {
	_, known := t.lookup(name)
	return known
}

// numerals returns the names of n vertices that are numbered from first.
func numerals(first, n int) []string {
	digits := make([]byte, 0, n*len(strconv.Itoa(first+n)))
	for i := range n {
		digits = strconv.AppendInt(digits, int64(first+i), 10)
	}
	names, rest := make([]string, n), string(digits)
	for i, width, wider := 0, 1, 10; i < n; i++ {
		if first+i == wider {
			width, wider = width+1, wider*10
		}
		names[i], rest = rest[:width], rest[width:]
	}
	return names
}

// distinguish returns names with "#" and its position after each empty or repeated one.
func distinguish(names []string) []string {
	uses := map[string]int32{"": 2}
	for _, name := range names {
		uses[name]++
	}
	distinct := slices.Clone(names)
	for v, name := range names {
		// Generated names end in distinct positions, so they can clash only with given ones.
		for clash := uses[name] > 1; clash; clash = uses[distinct[v]] > 0 {
			distinct[v] += "#" + strconv.Itoa(v+1)
		}
	}
	return distinct
}

// numericOrder returns the vertices by increasing value, or nil if they are in
// order already or some name is no integer.
func numericOrder(names []string) []int32 {
	if !allIntegers(names) || slices.IsSortedFunc(names, compareIntegers) {
		return nil
	}
	order := make([]int32, len(names))
	if keys := packedKeys(names); keys != nil {
		slices.Sort(keys)
		for i, key := range keys {
			order[i] = int32(uint32(key))
		}
		return order
	}
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(u, v int32) int { return cmp.Or(compareIntegers(names[u], names[v]), cmp.Compare(u, v)) })
	return order
}

// packedKeys returns each name's value above its index, or nil if one does not fit.
func packedKeys(names []string) []uint64 {
	keys := make([]uint64, len(names))
	for v, name := range names {
		n, ok := text.Natural(name)
		if !ok || uint64(n)>>32 != 0 {
			return nil
		}
		keys[v] = uint64(n)<<32 | uint64(v)
	}
	return keys
}

// compareIntegers compares integers of any length.
func compareIntegers(a, b string) int {
	x, y := strings.TrimLeft(a, "+-0"), strings.TrimLeft(b, "+-0")
	negative := a[0] == '-' && x != ""
	magnitude := cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y))
	if negative != (b[0] == '-' && y != "") {
		magnitude = 1
	}
	if negative {
		return -magnitude
	}
	return magnitude
}
