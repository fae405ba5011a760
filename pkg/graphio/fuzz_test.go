package graphio_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/coppice/coppice/pkg/graphio"
)

// FuzzRead feeds every parser, and detection, as every kind. The checks are read's:
// no panic, a typed error, distinct names, edges and weights within bounds.
func FuzzRead(f *testing.F) {
	formats := []string{""}
	for _, format := range graphio.Formats() {
		formats = append(formats, format.Name)
	}
	modes := []fileCase{{}, {opts: weighted}, {opts: directed}, {as: tree}, {as: hyper}}
	for i, c := range allCases() {
		f.Add(c.text, uint8(0), uint8(i))
		for object, err := range graphio.Hypergraphs(strings.NewReader(c.text), cmp.Or(c.name, "f"), c.opts) {
			if err == nil {
				f.Add(c.text, uint8(slices.Index(formats, object.Format)), uint8(i))
			}
		}
	}
	for i := range formats {
		f.Add("1 2\n2 3\n", uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, format, mode uint8) {
		c := modes[int(mode)%len(modes)]
		c.opts.Format, c.opts.IgnoreCounts = formats[int(format)%len(formats)], mode >= 128
		if objects, _, err := read(strings.NewReader(text), "f", c.as, c.opts); objects == "" && err == nil {
			t.Error("neither an object nor an error")
		}
	})
}
