package searchtest

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// lineEncoder is the plainest encoder, independent of the tuned ones.
type lineEncoder struct{ names, members []string }

func newLineEncoder(problem rs.Problem) lineEncoder {
	names := slices.Clone(problem.Names())
	for i, name := range names {
		if name == "" || strings.ContainsFunc(name, unicode.IsSpace) {
			names[i] = strings.ReplaceAll(strconv.QuoteToASCII(name), " ", `\x20`)
		}
	}
	e := lineEncoder{names: names, members: names}
	if paired, ok := problem.(rs.Paired); ok && paired.Pairs() != nil {
		e.members = nil
		for _, pair := range paired.Pairs() {
			e.members = append(e.members, names[pair[0]]+","+names[pair[1]])
		}
	}
	return e
}

func appendJoined(dst []byte, table []string, members []int32, separator byte) []byte {
	for i, m := range members {
		if i > 0 {
			dst = append(dst, separator)
		}
		dst = append(dst, table[m]...)
	}
	return dst
}

func (e lineEncoder) AppendMembers(dst []byte, members []int32) []byte {
	return append(appendJoined(dst, e.members, members, ' '), '\n')
}

func (e lineEncoder) AppendParts(dst []byte, members, ends []int32) []byte {
	start := int32(0)
	for i, end := range ends {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst, start = appendJoined(dst, e.names, members[start:end], ','), end
	}
	return append(dst, '\n')
}

func (e lineEncoder) AppendSets(dst []byte, sets []uint64, words int) []byte {
	for set := range slices.Chunk(sets, words) {
		var members []int32
		for i, word := range set {
			for ; word != 0; word &= word - 1 {
				members = append(members, int32(64*i+bits.TrailingZeros64(word)))
			}
		}
		dst = e.AppendMembers(dst, members)
	}
	return dst
}

type lineSink struct {
	mu    sync.Mutex
	lines []string
}

func (s *lineSink) add(data []byte, solutions int) error {
	lines := strings.Split(strings.TrimSuffix(string(data), "\n"), "\n")
	if len(lines) != solutions {
		return fmt.Errorf("the sink got %d lines for %d solutions", len(lines), solutions)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lines = append(s.lines, lines...)
	return nil
}
