package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	maxDecompressedBytes = 64 << 30
	// Past freeBytes, text may be at most maxRatio times the size of its source.
	freeBytes      = 32 << 20
	maxRatio       = 500
	maxWindowBytes = 1 << 30
	sniffBytes     = 512
)

// decompress unwraps r if it starts as a compressed file does.
func decompress(r io.Reader) (*bufio.Reader, func(), error) {
	packed := &counter{r: r}
	raw := bufio.NewReaderSize(packed, 32<<10)
	head, _ := raw.Peek(sniffBytes) // the counter repeats any error when it is reached
	u, closer := &unpacker{packed: packed}, func() {}
	var err error
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		u.format = "gzip"
		u.r, err = gzip.NewReader(raw)
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(head, []byte("\x50\x2a\x4d\x18")):
		var d *zstd.Decoder
		d, err = zstd.NewReader(raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindowBytes))
		u.format, u.r, closer = "zstd", d, d.Close
	case len(head) > 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		u.format, u.r = "bzip2", bzip2.NewReader(raw)
	default:
		return raw, closer, refuseContainer(head)
	}
	if err != nil {
		return nil, nil, u.explain(err)
	}
	unpacked := bufio.NewReaderSize(u, 32<<10)
	head, _ = unpacked.Peek(sniffBytes)
	if err := refuseContainer(head); err != nil {
		closer()
		return nil, nil, err
	}
	return unpacked, closer, nil
}

// refuseContainer names the files that are most often passed in place of text.
func refuseContainer(head []byte) error {
	for _, c := range []struct {
		offset      int
		magic, what string
	}{
		{0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
		{0, "\xd0\xcf\x11\xe0", "an Office document; save it as CSV"},
		{0, "\xfd7zXZ\x00", "compressed with xz; pipe it through xzcat"},
		{0, "\x1f\x8b", "compressed twice; unpack it once"},
		{0, "PAR1\x15", "a Parquet file; export it as CSV"},
		{0, "%PDF-", "a PDF document"},
		{0, "{\\rtf", "rich text; save it as plain text"},
		{0, "version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
		{257, "ustar\x00", "a tar archive; unpack it"},
		{257, "ustar  \x00", "a tar archive; unpack it"},
	} {
		if len(head) > c.offset && bytes.HasPrefix(head[c.offset:], []byte(c.magic)) {
			return errors.New("this is " + c.what)
		}
	}
	return nil
}

// A counter counts the bytes read, and repeats the first error for ever: a
// terminal would wait for a second end of file, and bufio reports an error once.
type counter struct {
	r   io.Reader
	n   int64
	err error
}

func (c *counter) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.r.Read(p)
		c.n += int64(n)
	}
	return n, c.err
}

// An unpacker holds a decompressor to the limits, and explains its errors.
type unpacker struct {
	counter
	packed *counter
	format string
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.n > maxDecompressedBytes || u.n > max(freeBytes, maxRatio*u.packed.n) {
		return 0, fmt.Errorf("the %s data expands past the limit (%d GiB, or %d times its size); unpack it first",
			u.format, maxDecompressedBytes>>30, maxRatio)
	}
	n, err := u.counter.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = u.explain(err)
	}
	return n, err
}

func (u *unpacker) explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is truncated", u.format)
	}
	return fmt.Errorf("the %s data is damaged: %w", u.format, err)
}
