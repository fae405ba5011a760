package cluster

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"go.uber.org/zap"

	"github.com/coppice/coppice/pkg/wire"
)

func (l *leader) sendOffers(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case offer := <-l.offers:
			if err := l.sendOffer(ctx, offer); err != nil && !isTaken(err) {
				l.conn.log.Debug("cannot queue a task", zap.Error(err))
				signal(l.requeue)
			}
		}
	}
}

// sendOffer tries once: the scheduler repeats an offer that nobody takes.
func (l *leader) sendOffer(ctx context.Context, offer *wire.Assignment) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	data, err := l.conn.fit(ctx, dataSubject(offer.Claim.Run, spillShelf), wire.Encode(offer))
	if err == nil {
		_, err = l.conn.js.Publish(ctx, taskPrefix+string(offer.Claim.Task), data, jetstream.WithExpectLastSequencePerSubject(0))
	}
	return err
}

// keepQueue puts the queue back whenever a restart of the broker has taken it away.
func (l *leader) keepQueue(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-l.requeue:
		case <-time.After(surveyInterval):
		}
		once, cancel := context.WithTimeout(ctx, requestTimeout)
		if err := l.conn.ensureQueue(once, l.replicas); err != nil {
			l.conn.log.Debug("cannot check the task queue", zap.Error(err))
		}
		cancel()
	}
}
