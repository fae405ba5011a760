package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// decode converts r to UTF-8, and returns the name of the encoding if the file or
// the user declared one. A byte-order mark outranks the user.
func decode(r *bufio.Reader, name string) (io.Reader, string, error) {
	head, _ := r.Peek(sniffBytes)
	if name != "" && lookup(name) == nil {
		return nil, "", fmt.Errorf("unknown --encoding %q; try utf-8, utf-16le, windows-1252, shift_jis or gbk", name)
	}
	if marked := markedEncoding(head); marked != "" {
		name = marked
	} else if name == "" {
		name = apparentEncoding(head)
	}
	switch e := lookup(name); e {
	case nil:
		return r, "", nil
	case unicode.UTF8:
		return r, name, nil
	default:
		return transform.NewReader(r, e.NewDecoder()), name, nil
	}
}

func lookup(name string) encoding.Encoding {
	switch name = strings.ToLower(name); name {
	case "":
		return nil
	case "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case "cp932":
		name = "shift_jis"
	case "latin-1":
		name = "latin1"
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e
	}
	e, _ := ianaindex.IANA.Encoding(name) // nil if unknown
	return e
}

func markedEncoding(head []byte) string {
	for _, m := range [][2]string{
		{"\xef\xbb\xbf", "utf-8"},
		{"\xff\xfe\x00\x00", "utf-32le"},
		{"\x00\x00\xfe\xff", "utf-32be"},
		{"\xff\xfe", "utf-16le"},
		{"\xfe\xff", "utf-16be"},
	} {
		if bytes.HasPrefix(head, []byte(m[0])) {
			return m[1]
		}
	}
	return ""
}

// apparentEncoding recognises UTF-16 by its zero bytes, and reads XML's declaration.
func apparentEncoding(head []byte) string {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	for parity, name := range []string{"utf-16be", "utf-16le"} {
		if zeros[parity] > max(len(head)/8, 8*zeros[1-parity]) {
			return name
		}
	}
	declaration, _, _ := bytes.Cut(head, []byte("?>"))
	_, rest, _ := bytes.Cut(declaration, []byte("encoding"))
	words := strings.FieldsFunc(string(rest), func(r rune) bool { return strings.ContainsRune(`="' `, r) })
	// A declaration that can be read as ASCII is wrong if it says UTF-16.
	if bytes.HasPrefix(head, []byte("<?xml")) && len(words) > 0 && !strings.HasPrefix(strings.ToLower(words[0]), "utf") {
		return words[0]
	}
	return ""
}

// A cleaner makes line ends and spaces plain, drops byte-order marks (joined files
// have them anywhere) and refuses binary data. Where no encoding is declared it
// reads a byte that is not UTF-8 as Windows-1252.
type cleaner struct {
	transform.NopResetter
	declared string
	guess    func(line int) // called once
	newlines int
}

// Transform implements transform.Transformer.
func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	defer func() { c.newlines += bytes.Count(dst[:nDst], []byte{'\n'}) }()
	for nSrc < len(src) {
		plain := copy(dst[nDst:], src[nSrc:nSrc+plainPrefix(src[nSrc:])])
		nDst, nSrc = nDst+plain, nSrc+plain
		rest := src[nSrc:]
		switch {
		case len(rest) == 0:
			return nDst, nSrc, nil
		case len(dst)-nDst < utf8.UTFMax:
			return nDst, nSrc, transform.ErrShortDst
		case !atEOF && len(rest) < utf8.UTFMax:
			return nDst, nSrc, transform.ErrShortSrc
		}
		r, size, err := c.decodeRune(rest, dst[:nDst])
		if err != nil {
			return nDst, nSrc, err
		}
		nSrc += size
		switch r {
		case '\ufeff', '\u200b', '\u200e', '\u200f', '\x1a': // invisible; DOS ends a file with ^Z
		case '\u00a0', '\u2007', '\u2009', '\u202f', '\u3000':
			nDst += utf8.EncodeRune(dst[nDst:], ' ')
		default:
			nDst += utf8.EncodeRune(dst[nDst:], r)
		}
	}
	return nDst, nSrc, nil
}

// plainPrefix returns how many leading bytes need no attention.
func plainPrefix(b []byte) int {
	for i, c := range b {
		if c-' ' >= utf8.RuneSelf-' ' && c != '\n' && c != '\t' {
			return i
		}
	}
	return len(b)
}

func (c *cleaner) decodeRune(b, done []byte) (r rune, size int, err error) {
	r, size = utf8.DecodeRune(b)
	switch {
	case bytes.HasPrefix(b, []byte("\r\r\n")): // converted to CRLF twice
		return '\n', 3, nil
	case bytes.HasPrefix(b, []byte("\r\n")):
		return '\n', 2, nil
	case r == '\r':
		return '\n', 1, nil
	case r == 0:
		return 0, 0, errors.New("a NUL byte: the file is binary or damaged, or needs --encoding")
	case r != utf8.RuneError:
		return r, size, nil
	case c.declared != "" && (size == 1 || lookup(c.declared) != unicode.UTF8):
		return 0, 0, fmt.Errorf("the text is not valid %s: it is truncated, or needs another --encoding", c.declared)
	case size > 1:
		return r, size, nil
	}
	// Western letters seldom stand side by side, as those of other scripts do. Those
	// code pages may hide a delimiter in a letter, so a guess could change the graph.
	if len(b) > 2 && min(b[1], b[2]) >= utf8.RuneSelf {
		return 0, 0, errors.New("the text is not UTF-8; give its code page with --encoding, such as shift_jis, gbk, euc-kr or windows-1251")
	}
	if c.guess != nil {
		c.guess(c.newlines + bytes.Count(done, []byte{'\n'}) + 1)
		c.guess = nil
	}
	if r = charmap.Windows1252.DecodeByte(b[0]); r == utf8.RuneError {
		r = rune(b[0])
	}
	return r, 1, nil
}
