package reversesearch

import "math/rand/v2"

// A site is the address of a node. Sites share their ancestors, so that a walker
// can go from one to another by the shortest way.
type site struct {
	parent     *site
	move       Move
	depth      int32
	unverified bool // it comes from a task, and may not be in the tree
	pooled     bool // it lies in memory that the next pass reuses
}

// kept returns the same address, in memory of its own.
func (s *site) kept() *site {
	if !s.pooled {
		return s
	}
	return &site{parent: s.parent.kept(), move: s.move, depth: s.depth}
}

// A piece is some children of one node with all that lies below them, and perhaps
// the node itself.
type piece struct {
	at      *site
	rest    span
	until   Move // children from this move on are left out
	pending bool
}

func subtreeAt(s *site) piece { return piece{at: s, rest: everyChild, until: moveLimit, pending: true} }

// piecesOf returns the work in the tasks, by depth.
func piecesOf(root *site, tasks []Task) ([][]piece, error) {
	var pieces [][]piece
	sites := map[site]*site{}
	for _, task := range tasks {
		path, err := decodeTask(task)
		if err != nil {
			return nil, err
		}
		at := root
		for depth, l := range trimmed(path) {
			if depth > 0 {
				child := site{parent: at, move: l.move, depth: int32(depth), unverified: true}
				if at = sites[child]; at == nil {
					at = new(child)
					sites[child] = at
				}
			}
			if depth == len(pieces) {
				pieces = append(pieces, nil)
			}
			if l.hasWork() {
				pieces[depth] = append(pieces[depth], piece{at: at, rest: l.rest, until: moveLimit, pending: l.pending})
			}
		}
	}
	return pieces, nil
}

// A probe looks at single nodes, anywhere in the tree.
type probe struct {
	*cursor
	out    *Collector
	alarm  *alarm
	random *rand.Rand
	at     *site
	work   int64 // done so far, in units that depend on no clock
	visits int64
	err    error

	descent  []*site
	branches []branch
}

// The work of a call of Next is 1.
const (
	stepWork  = 6 // Down and Up
	visitWork = 8 // Visit, and the sampler's own bookkeeping
)

func (p *probe) stopped() bool { return p.err != nil || p.alarm.rung() }

func (p *probe) climb() {
	p.up()
	p.at = p.at.parent
}

// goTo moves the walker to a site. If it cannot, the probe has stopped.
func (p *probe) goTo(target *site) bool {
	p.descent = p.descent[:0]
	for target != p.at {
		if target.depth > p.at.depth {
			p.descent, target = append(p.descent, target), target.parent
		} else {
			p.climb()
		}
	}
	for i := len(p.descent) - 1; i >= 0 && !p.stopped(); i-- {
		s := p.descent[i]
		if s.unverified {
			if p.err = p.checkChild(s.move); p.err != nil {
				break
			}
			s.unverified = false
		}
		p.down(level{move: s.move})
		p.at = s
		p.work += stepWork
	}
	return !p.stopped()
}

// visit returns the solutions that the current node owns, and whether a walk would
// go on below it.
func (p *probe) visit() (solutions amount, open bool) {
	p.work += visitWork
	p.visits++
	if p.bounder != nil && !p.out.Improves(p.bounder.Bound()) {
		return amount{}, false
	}
	p.walker.Visit(p.out)
	if len(p.out.excess) > 0 {
		return amountOfInt(p.out.harvest().Count), true
	}
	var sum float64
	for _, n := range p.out.counts {
		sum += float64(n)
	}
	clear(p.out.counts)
	return amountOf(sum), true
}

// A branch is a child that stands for some number of its siblings, itself included.
type branch struct {
	move   Move
	weight float64
}

const (
	listedChildren = 1024 // children that are all found, before sampling starts
	strideChildren = 128  // children sampled before the rate halves again
)

// children returns the current node's children in a span and before a move, or an
// unbiased sample if they are many. The next call reuses the slice.
func (p *probe) children(s span, until Move) []branch {
	p.branches = p.branches[:0]
	s = p.list(s, until, listedChildren, 1)
	if s == noChild {
		return p.branches
	}
	// Cut what follows into windows of about one child, and list one in every stride.
	first, found := p.branches[0].move, float64(listedChildren)
	for stride := Move(2); s != noChild && s.from < until && !p.stopped(); stride *= 2 {
		window := max(1, Move(float64((s.from-first)/s.step)/found)) * s.step
		stride = min(stride, moveLimit/window) // so that no sum below overflows
		before := len(p.branches)
		for len(p.branches) < before+strideChildren && s != noChild && s.from < until && !p.stopped() {
			start := s.from + window*p.random.Uint64N(stride)
			p.list(spanOf(start, s.step), min(start+window, until), -1, float64(stride))
			s = spanOf(s.from+window*stride, s.step).settled(p.walker)
			p.work++
		}
		found += float64(len(p.branches)-before) * float64(stride)
	}
	return p.branches
}

// list adds to the branches until it has added limit, and returns what is left.
func (p *probe) list(s span, until Move, limit int, weight float64) span {
	for ; ; limit-- {
		p.work++
		if s = s.settled(p.walker); s == noChild || s.from >= until || p.stopped() {
			return noChild
		}
		if limit == 0 {
			return s
		}
		p.branches = append(p.branches, branch{s.from, weight})
		s = s.tail()
	}
}
