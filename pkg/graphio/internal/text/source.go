// Package text is the layer under every reader. It turns a file as people save it
// into UTF-8 with plain newlines, and splits that into lines, fields and numbers.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/transform"
)

const (
	maxLineBytes = 1 << 30
	headBytes    = 64 << 10
)

// A Source reads clean text by line or by byte, counting lines. When reading
// fails the text simply ends, and Err says why.
type Source struct {
	r     io.Reader
	close func()
	buf   []byte // buf[pos:] is unread
	pos   int
	end   error // why r has no more
	ended bool  // whether the caller has met the end

	newlines int
	midLine  bool
}

// Open decompresses and decodes r. An empty encoding is detected, and notice is
// told of a guess. The Source must be closed.
func Open(r io.Reader, encoding string, notice func(line int, format string, args ...any)) (*Source, error) {
	raw, closer, err := decompress(r)
	if err != nil {
		return nil, err
	}
	decoded, declared, err := decode(raw, encoding)
	if err != nil {
		closer()
		return nil, err
	}
	s := &Source{close: closer}
	s.r = transform.NewReader(decoded, &cleaner{declared: declared, guess: func(line int) {
		notice(line, "not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
	}})
	return s, nil
}

// Close releases the decompressor, but does not close the file.
func (s *Source) Close() { s.close() }

// Err returns the failure that cut the text short, once reading has reached it.
func (s *Source) Err() error {
	if !s.ended || errors.Is(s.end, io.EOF) {
		return nil
	}
	return s.end
}

// LineNumber returns the line of the last byte read, from 1.
func (s *Source) LineNumber() int {
	if s.midLine {
		return s.newlines + 1
	}
	return s.newlines
}

// NextLineNumber returns the line of the next byte.
func (s *Source) NextLineNumber() int { return s.newlines + 1 }

// MidLine reports whether the last byte read was other than a newline.
func (s *Source) MidLine() bool { return s.midLine }

// fill reads more, and reports whether there was any.
func (s *Source) fill() bool {
	if s.end != nil {
		return false
	}
	if len(s.buf) == cap(s.buf) {
		unread := s.buf[s.pos:]
		if len(unread) >= maxLineBytes {
			s.end = fmt.Errorf("the line is longer than the limit of %d GiB", maxLineBytes>>30)
			return false
		}
		if s.pos <= len(unread) && cap(s.buf) < maxLineBytes {
			s.buf = make([]byte, 0, max(16<<10, 2*cap(s.buf)))
		}
		s.buf, s.pos = append(s.buf[:0], unread...), 0
	}
	var n int
	n, s.end = io.ReadAtLeast(s.r, s.buf[len(s.buf):cap(s.buf)], 1)
	s.buf = s.buf[:len(s.buf)+n]
	return n > 0
}

// Head returns the start of the unread text without consuming it, and whether that
// is all there is. The slice is valid until the next read.
func (s *Source) Head() (head []byte, all bool) { return s.Ahead(headBytes) }

// Ahead is Head for at most n bytes.
func (s *Source) Ahead(n int) (head []byte, all bool) {
	for more := true; more && len(s.buf)-s.pos <= n; {
		more = s.fill()
	}
	head = s.buf[s.pos:]
	return head[:min(len(head), n)], len(head) <= n && errors.Is(s.end, io.EOF)
}

// Line returns the rest of the line, without its newline. The slice is valid until
// the next read.
func (s *Source) Line() ([]byte, bool) {
	for searched := 0; ; {
		unread := s.buf[s.pos:]
		if i := bytes.IndexByte(unread[searched:], '\n'); i >= 0 {
			s.pos += searched + i + 1
			s.newlines++
			s.midLine = false
			return unread[:searched+i], true
		}
		searched = len(unread)
		if !s.fill() {
			break
		}
	}
	s.ended = true
	last := s.buf[s.pos:]
	if len(last) == 0 || s.Err() != nil {
		return nil, false
	}
	s.pos, s.midLine = len(s.buf), true
	return last, true
}

// Peek returns the next byte without consuming it, or 0 at the end: clean text has
// no NUL.
func (s *Source) Peek() byte {
	if s.pos == len(s.buf) && !s.fill() {
		s.ended = true
		return 0
	}
	return s.buf[s.pos]
}

// Next returns the next byte, or 0 at the end.
func (s *Source) Next() byte {
	c := s.Peek()
	if c != 0 {
		s.pos++
		if s.midLine = c != '\n'; !s.midLine {
			s.newlines++
		}
	}
	return c
}

// ReadByte implements io.ByteReader.
func (s *Source) ReadByte() (byte, error) {
	if c := s.Next(); c != 0 {
		return c, nil
	}
	return 0, io.EOF
}

// Read implements io.Reader. It stops after a newline, so that LineNumber keeps
// pace with a decoder that buffers.
func (s *Source) Read(p []byte) (int, error) {
	if s.Peek() == 0 {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), 256)], s.buf[s.pos:])
	i := bytes.IndexByte(p[:n], '\n')
	if s.midLine = i < 0; !s.midLine {
		n = i + 1
		s.newlines++
	}
	s.pos += n
	return n, nil
}
