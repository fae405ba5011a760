package reversesearch

import "time"

// A pacer measures the seconds that a real walk spends on a node. Sweep is far
// faster than the sampler's steps and does not count nodes, so the pacer times
// short walks, and has the sampler estimate the nodes that they covered.
type pacer struct {
	*sampler
	encoder  Encoder
	stint    time.Duration // long enough to hide the cost of starting and timing a walk
	deadline time.Duration
	polls    int // calls of Due that take about a stint
}

// A lap is a timed walk.
type lap struct {
	covered   [][]piece
	solutions amount
	time      time.Duration
	finished  bool
}

const (
	stintsPerBudget = 128
	leastStint      = 100 * time.Microsecond
	leastPaces      = 3 // worth overrunning the budget for
	lapWidth        = 4
)

// measurePace returns the mean seconds for each node, around as many of the survey's
// spots as the budget allows.
func (s *sampler) measurePace(from survey, encoder Encoder, budget time.Duration) reading {
	start := threadTime()
	p := pacer{sampler: s, encoder: encoder, stint: max(budget/stintsPerBudget, leastStint), deadline: start + 3*budget, polls: 1}
	s.alarm.set(p.deadline)
	var paces []amount
	var total amount
	for _, i := range s.random.Perm(len(from.spots)) {
		if s.stopped() || len(paces) >= leastPaces && threadTime() > start+budget {
			break
		}
		pace, ok := p.pace(from.spots[i])
		// A page fault or an interrupt can swamp a short lap, but hardly twice.
		if ok && (len(paces) == 0 || pace.share(total)*float64(len(paces)) > 4) {
			if again, ok := p.pace(from.spots[i]); ok && again.share(pace) < 0.5 {
				pace = again
			}
		}
		if ok {
			paces, total = append(paces, pace), total.plus(pace)
		}
	}
	if len(paces) == 0 {
		return vague(from.pace)
	}
	return readingOf(paces).times(reading{one, clockDoubt, clockDoubt})
}

// clockDoubt allows for how a long walk differs from short ones, in its use of the
// processor's caches and in what else the machine is doing.
const clockDoubt = 0.25

// pace returns the seconds for each node around a spot.
func (p *pacer) pace(around spot) (amount, bool) {
	l := p.lapAround(around)
	covered := p.descend(l.covered, lapWidth)
	nodes := covered.nodes
	if l.solutions.value > 0 && covered.solutions.share(nodes) > denseShare {
		nodes = nodes.times(l.solutions.over(covered.solutions))
	}
	return amountOf(l.time.Seconds()).over(nodes), covered.finished && nodes.value > 0
}

// lapAround walks ever larger subtrees that hold a spot, until one takes too long.
func (p *pacer) lapAround(around spot) (best lap) {
	for at, slowGrowth := around.at, 0; ; {
		work := subtreeAt(at)
		if at == around.origin.at {
			work = *around.origin
		}
		l := p.walk(work)
		if !l.finished && l.time < p.stint && !p.stopped() && p.polls < 1<<30 {
			p.polls *= 2
			continue
		}
		if !l.finished {
			// The start of a subtree is a less fair sample than a whole smaller one.
			if best.time < p.stint/8 && len(l.covered) > 0 {
				return l
			}
			return best
		}
		if at == around.origin.at || l.time > p.stint {
			return l
		}
		// Along a path, one level at a time would take quadratic time.
		if slowGrowth++; l.time > 2*best.time {
			slowGrowth = 0
		}
		for i := 0; i <= slowGrowth*slowGrowth/16 && at != around.origin.at; i++ {
			at = at.parent
		}
		best = l
	}
}

// walk times the engine on a piece, for at most the pacer's polls.
func (p *pacer) walk(work piece) lap {
	if !p.goTo(work.at) {
		return lap{}
	}
	*p.top() = level{move: work.at.move, rest: work.rest, pending: work.pending}
	// A sweep may ignore Due, but not the alarm.
	p.alarm.set(min(p.deadline, threadTime()+4*p.stint))
	p.out.alert.Store(true)
	p.out.patience, p.out.output.encoder = p.polls, p.encoder
	start := threadTime()
	l := lap{finished: p.advance(p.out)}
	l.time = threadTime() - start
	p.out.patience, p.out.output.encoder = 0, nil
	l.solutions = amountOfInt(p.out.harvest().Count)
	p.alarm.set(p.deadline)

	if l.finished {
		l.covered = [][]piece{{work}}
	} else {
		l.covered = coveredBefore(work, p.path[work.at.depth+1:])
	}
	for len(p.path)-1 > int(work.at.depth) {
		p.up()
	}
	*p.top() = level{move: work.at.move}
	return l
}

// coveredBefore returns the part of a piece that precedes the end of a path from it.
func coveredBefore(work piece, path []level) [][]piece {
	var covered [][]piece
	for _, l := range path {
		work.until = l.move
		covered = append(covered, []piece{work})
		work = subtreeAt(&site{parent: work.at, move: l.move, depth: work.at.depth + 1})
	}
	return covered
}
