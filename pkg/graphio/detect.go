package graphio

import (
	"bytes"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/table"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// detect chooses the format: by --format, by content, by extension, and failing
// those as a table.
func (in *input) detect() (*format, error) {
	name, err := in.detectName()
	if err != nil {
		return nil, err
	}
	f := formatNamed(name)
	if f == nil {
		var names []string
		for _, f := range formats() {
			names = append(names, f.Name)
		}
		return nil, in.errorAt(0, "unknown --format %q; choose from %s", name, strings.Join(names, ", "))
	}
	if len(in.opts.Columns) > 0 && (!f.table || f.Name == "matrix" || f.Name == "adjacency") {
		return nil, in.errorAt(0, "--columns does not apply to the format %s; --format names another", f.Name)
	}
	return f, nil
}

func (in *input) detectName() (string, error) {
	head, all := in.Head()
	switch name := strings.ToLower(in.opts.Format); name {
	case "csv", "tsv": // they say that it is a table, but not of what
		if name == "tsv" && in.opts.Delimiter == "" {
			in.opts.Delimiter = "tab"
		}
		in.opts.Format = ""
		return in.detectTable(), nil
	case "", "auto":
		in.opts.Format = ""
	default:
		return name, nil
	}
	extension := in.extension()
	likelyTable := extension == ".csv" || extension == ".tsv" || in.opts.Delimiter != "" || len(in.opts.Columns) > 0
	if in.want != Tree && isTuples(head, all) {
		return in.detectTable(), nil
	}
	if name := sniff(head, all, likelyTable); name != "" {
		return name, nil
	}
	if string(bytes.TrimSpace(head)) == "404: Not Found" {
		return "", in.errorAt(0, "this is the error page of a failed download; fetch the file again")
	}
	if foreign := foreignFormat(head, extension); foreign != "" {
		return "", in.errorAt(0, "this looks like %s, which is not read; convert it to graph6, GraphML or an edge list, or give --format", foreign)
	}
	for _, f := range formats() {
		if slices.Contains(f.extensions, extension) && f.Name != "edges" && !in.outgrewExtension(f, head) {
			in.byExtension = true
			return f.Name, nil
		}
	}
	if isNetworkXAdjacency(head) && in.want != Hypergraph && len(in.opts.Columns) == 0 {
		return "adjacency", nil
	}
	// Many a short word is also a graph6 graph, so an extension outranks it.
	if name := sniffSix(head, all); name != "" && !likelyTable {
		return name, nil
	}
	return in.detectTable(), nil
}

// outgrewExtension reports whether an extension that is also a plain word, as in
// family.tree, is on a table.
func (in *input) outgrewExtension(f *format, head []byte) bool {
	switch in.extension() {
	case ".tree":
		return !bytes.ContainsAny(head, "(;")
	case ".graph":
		_, numbers := text.Naturals(text.Words(nil, firstLine(head, "%#")))
		return !numbers
	}
	return f.table && in.want == Hypergraph
}

// extension returns the file's extension, under any for compression.
func (in *input) extension() string {
	name := strings.ToLower(in.name)
	for _, suffix := range []string{".gz", ".zst", ".zstd", ".bz2"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return filepath.Ext(name)
}

// lines yields the lines of head that are not blank, trimmed.
func lines(head []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for line := range bytes.Lines(head) {
			if line = bytes.TrimSpace(line); len(line) > 0 && !yield(line) {
				return
			}
		}
	}
}

// firstLine returns the first line that does not start with one of markers.
func firstLine(head []byte, markers string) []byte {
	for line := range lines(head) {
		if strings.IndexByte(markers, line[0]) < 0 {
			return line
		}
	}
	return nil
}

// early reports whether one of the first lines matches, so that a title cannot turn
// a file of another format into a table.
func early(head []byte, match func(line []byte) bool) bool {
	n := 0
	for line := range lines(head) {
		if n++; n > 5 {
			break
		}
		if match(line) {
			return true
		}
	}
	return false
}

// sniff returns the format that head shows, or "". Where a table is likely, marks
// that could be the start of a name do not count.
func sniff(head []byte, all, likelyTable bool) string {
	switch kind := problemKind(head); {
	case early(head, isMatrixMarket):
		return "matrix-market"
	case early(head, func(line []byte) bool { return bytes.EqualFold(line[:min(6, len(line))], []byte("#nexus")) }):
		return "nexus"
	case isPajek(firstLine(head, "%#")) || early(head, isPajek):
		return "pajek"
	case slices.Contains(hypergraphKinds, kind):
		return "pace-hypergraph"
	case slices.Contains(paceKinds, kind):
		return "pace"
	case kind != "":
		return "dimacs"
	case isNCBI(head):
		return "ncbi"
	case isXML(head):
		if root := xmlRoot(head); root == "graphml" || root == "gexf" {
			return root
		}
		return "xml"
	case isNewick(head, all) && (!likelyTable || bytes.Contains(head, []byte(");"))):
		return "newick"
	case isJSON(head):
		return "json"
	case early(head, func(line []byte) bool { return line[0] == '(' && line[len(line)-1] == ';' }) && !likelyTable:
		return "newick" // under a title, which its reader refuses
	case isGML(head):
		return "gml"
	case isHyperBench(head) && !likelyTable:
		return "hyperbench"
	}
	return ""
}

// isTuples tells lines like (a, b) from Newick, whose trees end in semicolons.
func isTuples(head []byte, all bool) bool {
	if !all {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	n := 0
	for line := range lines(head) {
		if _, found := table.WithoutBrackets(line); !found || line[0] != '(' {
			return false
		}
		n++
	}
	return n > 1
}

// isXML tells markup from a table of names like <http://example.org/a>.
func isXML(head []byte) bool {
	head = bytes.TrimSpace(head)
	return early(head, func(line []byte) bool { return bytes.HasPrefix(line, []byte("<?xml")) }) ||
		bytes.HasPrefix(head, []byte("<")) && (bytes.HasPrefix(head, []byte("<!")) || xmlRoot(head) != "")
}

func isJSON(head []byte) bool {
	head = bytes.TrimSpace(head)
	if len(head) == 0 || head[0] != '{' && head[0] != '[' {
		return false
	}
	rest := bytes.TrimSpace(head[1:])
	if len(rest) == 0 || head[0] == '{' {
		return len(rest) == 0 || rest[0] == '"' || rest[0] == '}'
	}
	return strings.IndexByte(`"{[]-0123456789`, rest[0]) >= 0 ||
		bytes.HasPrefix(rest, []byte("true")) || bytes.HasPrefix(rest, []byte("false")) || bytes.HasPrefix(rest, []byte("null"))
}

// detectTable tells the formats of rows apart.
func (in *input) detectTable() string {
	t, err := in.openTable(false, func(int, string, ...any) {})
	role, plain := table.Unknown, len(in.opts.Columns) == 0
	if err == nil {
		role = t.Conventional().Role
	} else {
		t = &table.Table{} // its reader meets the error again, unless this is a matrix
	}
	listed := slices.Contains(formatNamed("edges").extensions, in.extension()) || declaredIn(t.Comments).konect
	switch {
	case role == table.GroupMember && plain && (in.want == Hypergraph || in.want == ""):
		return "incidence"
	case in.want == Hypergraph && (!plain || role == table.Unknown && (!listed || isRagged(t))):
		return "hyperedges"
	case plain && role == table.Unknown && in.isMatrix():
		return "matrix"
	case plain && isAdjacency(t) && in.want != "":
		return "adjacency"
	case in.want == Tree || role == table.ParentChild:
		return "parents"
	case in.want == "" && plain && !listed && t.Header.Cells == nil && (isRagged(t) || in.extension() == ".dat" && t.Width() > 3):
		return "hyperedges"
	}
	return "edges"
}

// isRagged reports whether rows differ in width more than an edge list's may.
func isRagged(t *table.Table) bool {
	narrowest, words := t.Width(), false
	for _, row := range t.Sample {
		if third := row.Cell(2); strings.HasPrefix(third, "{") || strings.HasPrefix(third, "#") || isAdjacency(t) {
			return false
		} else if len(row.Cells) > 1 {
			narrowest, words = min(narrowest, len(row.Cells)), words || text.IsWord(third)
		}
	}
	return narrowest < t.Width() && (t.Width() > 3 || words)
}

// isMatrix reports whether a table is an adjacency matrix, going by its names or
// by its shape. It gives notice of the second, which is a guess.
func (in *input) isMatrix() bool {
	bare := *in
	bare.opts.Header = "no"
	t, err := bare.openTable(false, func(int, string, ...any) {})
	if err != nil {
		return false
	}
	t.SkipLoneText()
	looks, sure := looksLikeMatrix(t.Sample, t.Whole)
	if looks && !sure {
		in.noticeAt(t.Sample[0].Line, "read as an adjacency matrix; if the rows are edges, give --format edges")
	}
	return looks
}
