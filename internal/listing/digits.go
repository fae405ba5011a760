package listing

import (
	"math/bits"
	"slices"
)

// digits formats a bitset several members at a time. It cuts each word into digits
// of a few bits, and holds the text for every value of every digit.
type digits struct {
	width   uint // bits in a digit
	perWord int  // digits in a word
	places  int  // digits that hold any member
	runs    []run
}

// A run is the items of one digit's members, and their length in the last byte.
type run [2]block

const (
	runSize = 2 * blockSize
	// Past this many members, the table would not stay in the processor's cache.
	maxDigitMembers = 512
)

// newDigits returns the table with the widest digits whose text fits in a run, or
// nil if the members are too many or too long to gain from one.
func newDigits(members *items) *digits {
	n := len(members.short)
	if n > maxDigitMembers {
		return nil
	}
	longest := 1
	for i := range n {
		longest = max(longest, len(members.at(i)))
	}
	width := min(8, (runSize-1)/longest)
	if width < 2 {
		return nil
	}
	d := &digits{width: uint(width), perWord: (63 + width) / width}
	d.places = n/64*d.perWord + (n%64+width-1)/width
	d.runs = make([]run, d.places<<width)
	for place := range d.places {
		first := place/d.perWord*64 + place%d.perWord*width
		fillRuns(d.runs[place<<width:], members, first, min(width, n-first))
	}
	return d
}

// fillRuns writes the runs of a digit that stands for count members, from first on.
func fillRuns(runs []run, members *items, first, count int) {
	for value := uint(1); value < 1<<count; value++ {
		var text [runSize]byte
		length := 0
		for rest := value; rest != 0; rest &= rest - 1 {
			length += copy(text[length:], members.at(first+bits.TrailingZeros(rest)))
		}
		text[runSize-1] = byte(length)
		runs[value] = run{block(text[:]), block(text[blockSize:])}
	}
}

func (d *digits) appendSets(format Format, dst []byte, sets []uint64, words int) []byte {
	for ; len(sets) > 0; sets = sets[words:] {
		n := size(sets[:words])
		dst = slices.Grow(format.openList(dst, n), d.places*runSize)
		for i, word := range sets[:words] {
			dst = d.appendWord(dst, word, i*d.perWord)
		}
		dst = format.closeSolution(dst, n)
	}
	return dst
}

// appendWord needs room in dst for a whole run for each digit.
func (d *digits) appendWord(dst []byte, word uint64, place int) []byte {
	width := d.width & 63
	end, values, runs := len(dst), 1<<width, d.runs
	for at := place << width; word != 0; at, word = at+values, word>>width {
		r := &runs[at+int(word)&(values-1)]
		to := dst[end : end+runSize]
		*(*block)(to), *(*block)(to[blockSize:]) = r[0], r[1]
		end += int(r[1][lengthAt])
	}
	return dst[:end]
}
