package reversesearch

// A span is the moves from, from+step, from+2·step and so on, where step is a
// power of two.
//
// Halving a span deals its moves out alternately. That is fair both where
// siblings' subtrees are alike and where they shrink geometrically; cutting a
// range in the middle is fair only in the first case.
type span struct{ from, step Move }

const moveLimit Move = 1 << 63

var (
	noChild    = span{}
	everyChild = span{from: 0, step: 1}
)

func spanOf(from, step Move) span {
	if from >= moveLimit {
		return noChild
	}
	return span{from, step}
}

func only(m Move) span { return span{m, moveLimit} }

func (s span) tail() span { return spanOf(s.from+s.step, s.step) }

// settled skips ahead until from names a child of the walker's node.
func (s span) settled(w Walker) span {
	for s != noChild {
		m, ok := w.Next(s.from)
		if !ok {
			return noChild
		}
		if m < s.from || m >= moveLimit {
			panic("Next returned a move below its argument, or of 1<<63 or more")
		}
		short := (s.from - m) & (s.step - 1)
		if s = spanOf(m+short, s.step); short == 0 {
			break
		}
	}
	return s
}

// halves deals a settled span into two. The second is empty only if the span
// holds a single child.
func (s span) halves(w Walker) (first, second span) {
	if s.tail().settled(w) == noChild {
		return only(s.from), noChild
	}
	for second == noChild {
		second = spanOf(s.from+s.step, 2*s.step).settled(w)
		s.step *= 2
	}
	return s, second
}
