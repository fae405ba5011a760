package graphio_test

import (
	"cmp"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/coppice/coppice/pkg/graphio"
)

var (
	fuzzModes   = []fileCase{{}, {opts: weighted}, {opts: directed}, {as: tree}, {as: hyper}}
	fuzzFormats = func() []string {
		names := []string{""}
		for _, format := range graphio.Formats() {
			names = append(names, format.Name)
		}
		return names
	}()
)

// checkRead relies on read's checks: no panic, a typed error, distinct names, and
// edges and weights within bounds.
func checkRead(t *testing.T, text string, format, mode uint8) {
	c := fuzzModes[int(mode)%len(fuzzModes)]
	c.opts.Format, c.opts.IgnoreCounts = fuzzFormats[int(format)%len(fuzzFormats)], mode >= 128
	defer func() {
		if fault := recover(); fault != nil {
			t.Fatalf("%q as %q with %+v: %v\n%s", text, c.as, c.opts, fault, debug.Stack())
		}
	}()
	if objects, _, err := read(strings.NewReader(text), "f", c.as, c.opts); objects == "" && err == nil {
		t.Errorf("%q: neither an object nor an error", text)
	}
}

// eachSeed visits every case, with its format detected and with it given.
func eachSeed(visit func(text string, format, mode uint8)) {
	for i, c := range allCases() {
		visit(c.text, uint8(0), uint8(i))
		for object, err := range graphio.Hypergraphs(strings.NewReader(c.text), cmp.Or(c.name, "f"), c.opts) {
			if err == nil {
				visit(c.text, uint8(slices.Index(fuzzFormats, object.Format)), uint8(i))
			}
		}
	}
	for i := range fuzzFormats {
		visit("1 2\n2 3\n", uint8(i), uint8(i))
	}
}

// FuzzRead feeds every parser, and detection, as every kind.
func FuzzRead(f *testing.F) {
	eachSeed(func(text string, format, mode uint8) { f.Add(text, format, mode) })
	f.Fuzz(checkRead)
}

func TestDamagedFiles(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 8))
	eachSeed(func(text string, format, _ uint8) {
		for range 5 {
			checkRead(t, damage(rng, text), format, uint8(rng.Uint32()))
		}
	})
}

// damage replaces a few short stretches by punctuation, by nothing or by other stretches.
func damage(rng *rand.Rand, text string) string {
	const marks = "\n\t ,;|\"'#%*:-()[]{}<>.01e"
	stretch := func(s string) (from, to int) {
		from = rng.IntN(len(s) + 1)
		return from, min(len(s), from+rng.IntN(1<<rng.IntN(5)))
	}
	for range 1 + rng.IntN(3) {
		source := []string{marks, text}[rng.IntN(2)]
		from, to := stretch(text)
		start, end := stretch(source)
		text = text[:from] + source[start:end] + text[to:]
	}
	return text
}

// TestRandomTables crosses the guesses about tables, which bytes at random seldom reach.
func TestRandomTables(t *testing.T) {
	cells := []string{"0", "1", "0", "1", "2", "3", "", `""`, "NA", "V1", "V2", "a", "b", `"1"`, `"from"`, "to", "My own title", "{a}", "(0", "1)", "a:", "#"}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		delimiter, width, variety := []string{",", " ", "\t"}[rng.IntN(3)], 1+rng.IntN(4), 4+rng.IntN(len(cells)-3)
		var text string
		for range 1 + rng.IntN(5) {
			row := make([]string, width+rng.IntN(5)/4-rng.IntN(5)/4)
			for i := range row {
				row[i] = cells[rng.IntN(variety)]
			}
			text += strings.Join(row, delimiter) + "\n"
		}
		checkRead(t, text, 0, uint8(rng.IntN(len(fuzzModes))))
	}
}
