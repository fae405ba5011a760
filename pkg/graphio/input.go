package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// An input is an open file: its text, its format and what is wanted of it.
type input struct {
	*text.Source
	name   string
	opts   Options
	want   Kind // empty while sniffing
	format *format
	parse  parser
	index  int // of the object being read

	byExtension bool // whether nothing else chose the format
	semicolons  bool // whether they divide a table, as where the comma is the decimal mark
	scratch     [][]byte
	numerals    []string // the last names that draft.number made
}

// A parser returns the next object of a file, or io.EOF.
type parser func() (*draft, error)

func open(r io.Reader, name string, o Options, want Kind) (*input, error) {
	in := &input{name: name, opts: o, want: want}
	if err := o.check(); err != nil {
		return nil, in.errorAt(0, "%w", err)
	}
	var err error
	if in.Source, err = text.Open(r, o.Encoding, in.noticeAt); err != nil {
		return nil, in.errorAt(0, "%w", err)
	}
	for range o.Skip {
		if _, ok := in.Line(); !ok {
			break
		}
	}
	if in.format, err = in.detect(); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// next returns the object with the given index, or nil after the last.
func (in *input) next(index int) (*draft, error) {
	if in.parse == nil {
		in.parse = in.format.open(in)
	}
	in.index = index
	d, err := in.parse()
	switch {
	case in.Err() != nil: // whatever the parser made of it, it did not see the whole text
		return nil, in.errorAt(in.NextLineNumber(), "%w", in.Err())
	case err == nil:
		return d, nil
	case in.byExtension && index == 1 && !errors.Is(err, io.EOF):
		return nil, in.withAdvice(err, "read as "+in.format.Name+" for its extension; --format names another")
	case !errors.Is(err, io.EOF):
		return nil, err
	case index == 1 && in.opts.Format != "" && !in.format.table:
		return nil, in.errorAt(0, "the file holds no %s in the format %s", cmp.Or(in.want, Graph), in.format.Name)
	case index == 1:
		return nil, in.errorAt(0, "the file holds no %s: it is empty, or has only comments and headings", cmp.Or(in.want, Graph))
	case in.opts.Index > 0:
		return nil, in.errorAt(0, "--index is %d, but the file holds only %s", in.opts.Index, plural(index-1, string(in.want)))
	}
	return nil, nil
}

// single adapts the reader of a format that holds one object to a file.
func single(read func(*input) (*draft, error)) func(*input) parser {
	return func(in *input) parser {
		return func() (*draft, error) {
			if in.index > 1 {
				return nil, io.EOF
			}
			return read(in)
		}
	}
}

// errorf returns an error at the line last read.
func (in *input) errorf(format string, args ...any) error {
	return in.errorAt(in.LineNumber(), format, args...)
}

func (in *input) errorAt(line int, format string, args ...any) error {
	return &Error{File: in.name, Line: line, Err: fmt.Errorf(format, args...)}
}

func (in *input) withAdvice(err error, advice string) error {
	if e, ok := errors.AsType[*Error](err); ok {
		return in.errorAt(e.Line, "%w (%s)", e.Err, advice)
	}
	return err
}

func (in *input) noticeAt(line int, format string, args ...any) {
	if in.opts.Notice != nil && (in.index <= 1 || in.index >= in.opts.Index) {
		in.opts.Notice(in.errorAt(line, format, args...).Error())
	}
}

func (in *input) reportDropped(d Dropped) {
	if d == (Dropped{}) {
		return
	}
	edge := "edge"
	if in.want == Hypergraph {
		edge = "hyperedge"
	}
	var parts []string
	add := func(verb string, n int, noun string) {
		if n > 0 {
			parts = append(parts, verb+" "+plural(n, noun))
		}
	}
	add("dropped", d.Loops, "loop")
	add("dropped", d.Empty, "empty hyperedge")
	add("merged", d.Repeats, "repeated "+edge)
	add("merged", d.Reversed, "reverse edge")
	add("merged", d.RepeatedMembers, "repeated member")
	which := ""
	if in.index > 1 {
		which = fmt.Sprintf("%s %d: ", in.want, in.index)
	}
	in.noticeAt(0, "%s%s", which, strings.Join(parts, ", "))
}

// weighted reports whether edge weights must be read.
func (in *input) weighted() bool {
	return in.want == Graph && in.opts.Weights != IgnoreWeights && !in.opts.Directed
}

// directed reports whether the direction of edges must be kept.
func (in *input) directed() bool { return in.want == Graph && in.opts.Directed }

func (in *input) headerGiven() bool { return in.opts.Header == "yes" || in.opts.Header == "no" }

// words returns the words of the next line that has any and does not start with
// one of markers. They are valid until the next read.
func (in *input) words(markers string) ([][]byte, bool) {
	for line, ok := in.Line(); ok; line, ok = in.Line() {
		in.scratch = text.Words(in.scratch, line)
		if len(in.scratch) > 0 && strings.IndexByte(markers, in.scratch[0][0]) < 0 {
			return in.scratch, true
		}
	}
	return nil, false
}

func (o Options) check() error {
	switch header := cmp.Or(o.Header, "auto"); {
	case header != "auto" && header != "yes" && header != "no":
		return fmt.Errorf("--header must be auto, yes or no, not %q", header)
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return fmt.Errorf(`--decimal must be "." or ",", not %q`, o.Decimal)
	case o.Index < 0:
		return errors.New("--index counts from 1")
	case o.Skip < 0:
		return errors.New("--skip cannot be negative")
	}
	return nil
}

// plural returns a count with its noun.
func plural(n int, noun string) string {
	switch {
	case n == 1:
	case noun == "vertex":
		noun = "vertices"
	case noun == "entry":
		noun = "entries"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
