package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/zap"
)

// CoordinatorOptions configure Coordinate.
type CoordinatorOptions struct {
	// Open lets the coordinator estimate the work that jobs have left. If it is nil,
	// the status has no outlook, and the desired fleet is 0 or 1.
	Open Opener
	// Target is the time in which a job should finish, for the desired fleet size.
	// Zero means ten minutes.
	Target time.Duration
	// AttendedOnly leaves a stored job alone until a client waits for it.
	AttendedOnly bool
	// Ready, if set, is called once some coordinator is leading.
	Ready func()
}

const (
	defaultTarget = 10 * time.Minute
	standbyPoll   = 500 * time.Millisecond
)

var errOutranked = errors.New("another coordinator leads")

// Coordinate schedules the broker's jobs until ctx ends. While another coordinator
// does so, this one stands by.
//
// The election is only thrift. A coordinator sends hints, appends to ledgers, and
// deletes what a finished ledger proves dead, so two at once do no harm.
func (c *Conn) Coordinate(ctx context.Context, options CoordinatorOptions) error {
	if options.Target <= 0 {
		options.Target = defaultTarget
	}
	ready := func() {
		if options.Ready != nil {
			options.Ready()
			options.Ready = nil
		}
	}
	replicas, err := c.prepare(ctx)
	for standing := false; err == nil; standing = true {
		if c.leaderAnswers(ctx) {
			if !standing {
				c.log.Info("another coordinator is serving; standing by")
			}
			ready()
		} else if err = c.lead(ctx, options, replicas, ready); errors.Is(err, errOutranked) {
			c.log.Info("standing by", zap.Error(err))
		} else {
			break
		}
		err = sleep(ctx, standbyPoll)
	}
	if ctx.Err() != nil {
		return nil //nolint:nilerr // it was asked to stop
	}
	return err
}

// leaderAnswers reports true, too, while the broker is away: there is nothing to lead.
func (c *Conn) leaderAnswers(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, leaderTimeout)
	defer cancel()
	_, err := c.nats.RequestWithContext(ctx, leaderSubject, nil)
	return err == nil || errors.Is(err, nats.ErrReconnectBufExceeded)
}
