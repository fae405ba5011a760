package cli

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coppice/coppice/pkg/problems"
)

// A file may hold millions of small objects, which are not worth sharing between
// threads. While its jobs prove short, each is tried on one thread, beside the next.
const (
	shortJob     = 50 * time.Millisecond
	longestTrial = time.Second
	maxAhead     = 1024 // results that wait for an earlier one
)

// A ticket is an object's place in the order of results.
type ticket struct {
	request request
	ready   chan struct{} // closed once the line is set, or the job is left to the place
	line    string
}

// A scout runs ahead of a count, and answers the jobs that are short.
type scout struct {
	*counter
	here  local
	slots chan struct{} // one for each thread; none on a cluster
	short atomic.Bool
	turn  chan struct{} // held by the ticket that is left to the place
}

func newScout(c *counter, where place) *scout {
	s := &scout{counter: c, turn: make(chan struct{}, 1)}
	if here, ok := where.(watched).place.(local); ok {
		s.here, s.slots = local{threads: 1, memory: here.memory / int64(here.threads)}, make(chan struct{}, here.threads)
	}
	return s
}

// tickets is the loader of a count.
func (s *scout) tickets(ctx context.Context, of subject) func(problems.Input) iter.Seq2[*ticket, error] {
	return func(in problems.Input) iter.Seq2[*ticket, error] {
		return func(yield func(*ticket, error) bool) {
			for instance, err := range of.loader(s.method)(in) {
				t := &ticket{request: newRequest(of.kind, instance, s.goal()), ready: make(chan struct{})}
				if err == nil {
					err = s.issue(ctx, t)
				}
				if !yield(t, err) || err != nil {
					return
				}
			}
		}
	}
}

// issue starts a trial, or leaves the ticket to the place. It waits for whichever it
// needs, so that few instances are in memory at once.
func (s *scout) issue(ctx context.Context, t *ticket) error {
	needed, trial := s.turn, s.short.Load()
	if trial {
		needed = s.slots
	}
	select {
	case needed <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	if trial {
		go s.try(ctx, t)
	} else {
		close(t.ready)
	}
	return nil
}

func (s *scout) try(ctx context.Context, t *ticket) {
	defer close(t.ready)
	defer func() { <-s.slots }()
	r, start := t.request, time.Now()
	if r.timeout = longestTrial; s.run.timeout > 0 {
		r.timeout = min(r.timeout, s.run.timeLeft())
	}
	// The place will meet any error again, and report it.
	if o, err := s.here.run(ctx, r); err == nil && o.complete {
		if t.line, err = s.resultLine(r, o, time.Since(start)); err == nil {
			t.request = request{}
			return
		}
	}
	s.short.Store(false)
}

// ran notes how long the place took over a ticket.
func (s *scout) ran(took time.Duration) {
	s.short.Store(s.slots != nil && took < shortJob)
	select {
	case <-s.turn:
	default:
	}
}

// A lineBuffer prints many results in one write, and holds none for long.
type lineBuffer struct {
	app *app

	mu    sync.Mutex
	lines []byte
	err   error
}

func (b *lineBuffer) add(line string) error {
	const delay, size = 50 * time.Millisecond, 64 << 10
	b.mu.Lock()
	if len(b.lines) == 0 {
		time.AfterFunc(delay, func() { _ = b.flush() }) // the next call reports it
	}
	b.lines = append(b.lines, line...)
	full, err := len(b.lines) >= size, b.err
	b.mu.Unlock()
	if full {
		return b.flush()
	}
	return err
}

func (b *lineBuffer) flush() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.lines) > 0 && b.err == nil {
		b.err = b.app.printf("%s", b.lines)
	}
	b.lines = b.lines[:0]
	return b.err
}
