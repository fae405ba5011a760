package wire

import (
	"errors"
	"fmt"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

const maxDepth = 32

var errCutShort = errors.New("a length exceeds the bytes left")

// checkShape walks one msgpack value without recursing or allocating. The library
// trusts declared lengths and has no depth limit, so five bad bytes could make it
// ask for 32 GiB, which no recover would catch.
func checkShape(body []byte) error {
	var owed [maxDepth + 1]uint64 // values still to come, at each depth
	owed[0] = 1
	for depth := 0; depth >= 0; {
		if owed[depth] == 0 {
			depth--
			continue
		}
		owed[depth]--
		children, rest, err := skipHead(body)
		if err != nil {
			return err
		}
		if body = rest; children > 0 {
			if depth++; depth > maxDepth {
				return errors.New("nested too deeply")
			}
			owed[depth] = children
		}
	}
	if len(body) > 0 {
		return errors.New("bytes after the end")
	}
	return nil
}

// skipHead passes a scalar, or the head of a container with that many children.
func skipHead(body []byte) (children uint64, rest []byte, err error) {
	if len(body) == 0 {
		return 0, nil, errCutShort
	}
	code, rest := body[0], body[1:]
	var payload uint64
	switch {
	case msgpcode.IsFixedNum(code), code == msgpcode.Nil, code == msgpcode.False, code == msgpcode.True:
	case msgpcode.IsFixedString(code):
		payload = uint64(code & msgpcode.FixedStrMask)
	case msgpcode.IsFixedArray(code):
		children = uint64(code & msgpcode.FixedArrayMask)
	case msgpcode.IsFixedMap(code):
		children = 2 * uint64(code&msgpcode.FixedMapMask)
	case code >= msgpcode.Uint8 && code <= msgpcode.Int64:
		payload = 1 << ((code - msgpcode.Uint8) % 4)
	case code == msgpcode.Float, code == msgpcode.Double:
		payload = 4 << (code - msgpcode.Float)
	case code >= msgpcode.Bin8 && code <= msgpcode.Bin32:
		payload, rest, err = readLength(rest, 1<<(code-msgpcode.Bin8))
	case code >= msgpcode.Str8 && code <= msgpcode.Str32:
		payload, rest, err = readLength(rest, 1<<(code-msgpcode.Str8))
	case code == msgpcode.Array16, code == msgpcode.Array32:
		children, rest, err = readLength(rest, 2<<(code-msgpcode.Array16))
	case code == msgpcode.Map16, code == msgpcode.Map32:
		children, rest, err = readLength(rest, 2<<(code-msgpcode.Map16))
		children *= 2
	default:
		return 0, nil, fmt.Errorf("unexpected type code %#x", code)
	}
	if err != nil || max(payload, children) > uint64(len(rest)) {
		return 0, nil, errCutShort
	}
	return children, rest[payload:], nil
}

func readLength(body []byte, width int) (length uint64, rest []byte, err error) {
	if len(body) < width {
		return 0, nil, errCutShort
	}
	for _, b := range body[:width] {
		length = length<<8 | uint64(b)
	}
	return length, body[width:], nil
}
