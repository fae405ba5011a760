package graphio

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Labels reads a table of node names and their labels, or NCBI's names.dmp, and
// returns the label of each name. Of the options it uses Encoding and Notice; the
// others describe the tree's file.
func Labels(r io.Reader, name string, o Options) (map[string]string, error) {
	// A header is told by its words alone, since labels may be numbers or repeat it.
	in, err := open(r, name, Options{Format: "parents", Header: "no", Encoding: o.Encoding, Notice: o.Notice}, Tree)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	labels, err := readLabels(in)
	switch {
	case in.Err() != nil:
		return nil, in.errorAt(in.NextLineNumber(), "%w", in.Err())
	case errors.Is(err, io.EOF) || err == nil && len(labels) == 0:
		return nil, in.errorAt(0, "the file holds no labels")
	}
	return labels, err
}

func readLabels(in *input) (map[string]string, error) {
	if head, _ := in.Head(); isNCBI(head) {
		return readNCBINames(in)
	}
	r, err := in.openRows(false)
	if err != nil {
		return nil, err
	}
	node, label := r.TakeLabelHeader()
	labels := map[string]string{}
	for r.Next() {
		name, value := norm.NFC.String(string(r.Field(node))), norm.NFC.String(string(r.Field(label)))
		switch old, found := labels[name]; {
		case len(r.Fields) > max(2, len(r.Header.Cells)):
			return nil, in.errorAt(r.Line, "the row has %d fields; quote a name or label that holds the delimiter, or add a header that names the node and label columns", len(r.Fields))
		case name == "" || value == "":
			return nil, in.errorAt(r.Line, "expected a node and its label")
		case found && old != value:
			return nil, in.errorAt(r.Line, "%.40q has two labels, %.40q and %.40q", name, old, value)
		}
		labels[name] = value
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return labels, r.Review(slices.Collect(maps.Keys(labels)))
}

// readNCBINames reads each taxon's scientific name.
func readNCBINames(in *input) (map[string]string, error) {
	labels := map[string]string{}
	for line, ok := in.Line(); ok; line, ok = in.Line() {
		fields := strings.Split(strings.TrimSuffix(string(line), "\t|"), "\t|\t")
		if slices.Index(fields, "scientific name") == 3 {
			labels[fields[0]] = fields[1]
		} else if len(fields) < 4 && len(line) > 0 {
			return nil, in.errorf("expected the four fields of names.dmp; is the file truncated?")
		}
	}
	return labels, nil
}
