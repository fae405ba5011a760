package wire

import (
	"encoding/binary"
	"math"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Listings are written by appending to a buffer, which the library's streaming
// encoder cannot do at the speed of a walk.

// AppendArrayHeader appends the start of a msgpack array of n values.
func AppendArrayHeader(dst []byte, n int) []byte {
	if n <= int(msgpcode.FixedArrayMask) {
		return append(dst, msgpcode.FixedArrayLow|byte(n))
	}
	return appendLength(dst, n, msgpcode.Array16, msgpcode.Array32)
}

// AppendString appends s as a msgpack string.
func AppendString(dst []byte, s string) []byte {
	switch n := len(s); {
	case n <= int(msgpcode.FixedStrMask):
		dst = append(dst, msgpcode.FixedStrLow|byte(n))
	case n <= math.MaxUint8:
		dst = append(dst, msgpcode.Str8, byte(n))
	default:
		dst = appendLength(dst, n, msgpcode.Str16, msgpcode.Str32)
	}
	return append(dst, s...)
}

func appendLength(dst []byte, n int, code16, code32 byte) []byte {
	if n <= math.MaxUint16 {
		return binary.BigEndian.AppendUint16(append(dst, code16), uint16(n))
	}
	return binary.BigEndian.AppendUint32(append(dst, code32), uint32(n))
}

// SkipValues returns what follows the first n values of data, each a string or an
// array of such values. It returns nil if data does not start with n of them.
func SkipValues(data []byte, n int) []byte {
	for left := uint64(max(n, 0)); left > 0; left-- {
		children, rest, err := skipHead(data)
		if err != nil || !msgpcode.IsString(data[0]) && !isArray(data[0]) {
			return nil
		}
		data, left = rest, left+children
	}
	return data
}

func isArray(code byte) bool {
	return msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32
}
