package graphio

import (
	"bytes"
	"io"
	"strings"

	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// isHyperBench reports whether head starts like "name(", and is punctuated as no
// table of names like f(x) would be.
func isHyperBench(head []byte) bool {
	line := firstLine(head, "%/")
	name, _, opened := bytes.Cut(line, []byte("("))
	if name = text.Trim(name); !opened || len(name) == 0 || bytes.ContainsAny(name, " \t,;\"") {
		return false
	}
	return strings.IndexByte(",.(", line[len(line)-1]) >= 0 || bytes.HasSuffix(bytes.TrimSpace(head), []byte(").")) ||
		bytes.Count(line, []byte("),")) > 2 || bytes.Count(line, []byte("(")) > bytes.Count(line, []byte(")")) && bytes.Contains(line, []byte("),"))
}

// readHyperBench reads "name(a,b), name(b,c)." (Fischl, Gottlob, Longo and Pichler,
// "HyperBench", PODS 2019).
func readHyperBench(in *input) (*draft, error) {
	d := &draft{in: in, naming: distinct}
	var ids interner
	for {
		word, mark := in.hyperBenchWord()
		switch {
		case mark == '(' && len(word) > 0 && word[0] != '.':
		case mark == ',' && len(word) == 0 && d.sets != nil:
			continue
		case mark == 0 && string(word) == "." && d.sets != nil:
			d.names = ids.names
			return d, nil
		case mark == 0 && len(word) == 0 && d.sets == nil:
			return nil, io.EOF
		case mark == 0 && len(word) == 0 && in.opts.IgnoreCounts:
			in.noticeAt(in.LineNumber(), "the file has no final full stop")
			d.names = ids.names
			return d, nil
		case mark == 0 && len(word) == 0:
			return nil, in.errorf("the file has no final full stop; is it truncated? --ignore-counts reads it as it is")
		default:
			return nil, in.errorf(`expected a hyperedge, "NAME(VERTEX,...)", or a final full stop`)
		}
		set, err := in.hyperBenchMembers(&ids)
		if err != nil {
			return nil, err
		}
		d.sets = append(d.sets, set)
	}
}

func (in *input) hyperBenchMembers(ids *interner) (set []int32, err error) {
	for {
		word, mark := in.hyperBenchWord()
		switch {
		case mark == 0:
			return nil, in.errorf("the file ends within a hyperedge; is it truncated?")
		case mark == ')' && len(word) == 0 && set == nil:
			return nil, nil
		case mark == '(' || len(word) == 0 || bytes.ContainsAny(word, " \t\n"):
			return nil, in.errorf("expected a vertex, and then a comma or a closing bracket")
		}
		if set = append(set, ids.intern(word)); mark == ')' {
			return set, nil
		}
	}
}

// hyperBenchWord returns the text before the next comma or bracket, without
// comments, and that mark, or 0 at the end.
func (in *input) hyperBenchWord() (word []byte, mark byte) {
	for {
		switch c := in.Next(); {
		case c == 0 || c == '(' || c == ')' || c == ',':
			return bytes.TrimSpace(word), c
		case c == '%' || c == '/' && in.Peek() == '/':
			in.Line()
			word = append(word, '\n')
		default:
			word = append(word, c)
		}
	}
}
