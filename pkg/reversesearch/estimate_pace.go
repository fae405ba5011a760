package reversesearch

import "time"

// A spot is a node drawn from all those in the tasks with equal chance.
type spot struct {
	at     *site
	origin *piece
}

// spots draws n nodes from a pass, in proportion to their weights when looked at.
func (s *sampler) spots(from pass, n int) []spot {
	var spots []spot
	position := s.random.Float64()
	for _, particles := range from.depths {
		for i := range particles {
			p := &particles[i]
			for position += float64(n) * p.seen.share(from.nodes); position >= 1; position-- {
				spots = append(spots, spot{&p.site, p.origin})
			}
		}
	}
	return spots
}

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
	covered  [][]piece
	time     time.Duration
	finished bool
}

const lapWidth = 8

// pace returns the seconds for each node around a spot. It walks ever larger
// subtrees that hold the spot, until one takes too long.
func (p *pacer) pace(around spot) (amount, bool) {
	var best lap
	for at, climb := around.at, 1; ; {
		work := subtreeAt(at)
		if at == around.origin.at {
			work = *around.origin
		}
		l := p.walk(work)
		if !l.finished && l.time < p.stint && !p.stopped() && p.polls < 1<<30 {
			p.polls *= 2
			continue
		}
		// The start of a subtree is a less fair sample than a whole smaller one.
		if l.finished || best.time < p.stint/8 && len(l.covered) > 0 {
			if l.time < 2*best.time {
				climb += 1 + climb/2
			}
			best = l
		}
		if !l.finished || at == around.origin.at || l.time > p.stint {
			break
		}
		for i := 0; i < climb/4+1 && at != around.origin.at; i++ {
			at = at.parent
		}
	}
	covered := p.descend(best.covered, lapWidth)
	return amountOf(best.time.Seconds()).over(covered.nodes), covered.finished && covered.nodes.value > 0
}

// walk times the engine on a piece, for at most the pacer's polls.
func (p *pacer) walk(work piece) lap {
	if !p.goTo(work.at) {
		return lap{}
	}
	*p.top() = level{move: work.at.move, rest: work.rest, pending: work.pending}
	// A sweep may ignore Due, but not the alarm.
	p.alarm.set(min(p.deadline, threadTime()+16*p.stint))
	p.out.alert.Store(true)
	p.out.patience, p.out.output.encoder = p.polls, p.encoder
	start := threadTime()
	l := lap{finished: p.advance(p.out)}
	l.time = threadTime() - start
	p.out.patience, p.out.output.encoder = 0, nil
	p.out.harvest()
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
