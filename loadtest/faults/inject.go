//go:build unix

package main

import (
	"context"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/coppice/coppice/loadtest/internal/rig"
)

type fault struct {
	name     string
	external bool // it needs a broker outside the coordinator
	inject   func(*trial) error
}

var faults = []fault{
	{"SIGKILL a worker", false, onWorker(func(t *trial, i int) { t.workers[i].Kill(); t.startWorker(i) })},
	{"SIGTERM a worker", false, onWorker(func(t *trial, i int) { t.workers[i].Signal(syscall.SIGTERM); t.startWorker(i) })},
	{"freeze a worker", false, onWorker(func(t *trial, i int) { t.freeze(t.workers[i]) })},
	{"partition a worker", false, onWorker(func(t *trial, i int) { t.cables[i].cut(t.while()) })},
	{"SIGKILL the coordinator", false, func(t *trial) error { t.restartClient(syscall.SIGKILL); return nil }},
	{"SIGTERM the coordinator", false, func(t *trial) error { t.restartClient(syscall.SIGTERM); return nil }},
	{"freeze the coordinator", false, func(t *trial) error { t.freeze(t.client); return nil }},
	{"partition the coordinator", true, func(t *trial) error { t.cables[len(t.workers)].cut(t.while()); return nil }},
	{"start a second coordinator", true, (*trial).startRival},
	{"SIGKILL the broker", true, func(t *trial) error { t.broker.Kill(); return t.startBroker() }},
	{"repeat old reports", true, (*trial).repeatReports},
}

func (t *trial) pick() fault {
	for {
		if f := faults[t.random.IntN(len(faults))]; !f.external || !t.embedded {
			return f
		}
	}
}

func onWorker(strike func(t *trial, i int)) func(*trial) error {
	return func(t *trial) error {
		strike(t, t.random.IntN(len(t.workers)))
		return nil
	}
}

// while is a time that is sometimes longer than a lease.
func (t *trial) while() time.Duration {
	return time.Duration(500+t.random.IntN(7500)) * time.Millisecond
}

func (t *trial) freeze(p *rig.Process) {
	p.Signal(syscall.SIGSTOP)
	time.AfterFunc(t.while(), func() { p.Signal(syscall.SIGCONT) })
}

func (t *trial) restartClient(signal syscall.Signal) {
	t.client.Signal(signal)
	if _, err := t.client.Wait(); err != nil { // otherwise it has finished after all
		t.startClient()
	}
}

func (t *trial) startRival() error {
	if t.rival != nil {
		t.rival.Kill()
	}
	t.rival = t.Start(rig.Coordinator, "serve", "--nats", "nats://"+t.address)
	return nil
}

// repeatReports appends copies of stored reports, as late retries would.
func (t *trial) repeatReports() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := nats.Connect("nats://"+t.address, nats.RetryOnFailedConnect(true), nats.ReconnectWait(50*time.Millisecond), nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer conn.Close()
	js, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	// There may be no report yet, so wait for one, unless the job ends first.
	for !t.repeatSome(ctx, js) && t.outlasts(ctx, 100*time.Millisecond) {
		continue
	}
	return ctx.Err()
}

func (t *trial) repeatSome(ctx context.Context, js jetstream.JetStream) bool {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	const reports = "coppice.ledger.*.report"
	name, err := js.StreamNameBySubject(ctx, reports)
	if err != nil {
		return false
	}
	stream, err := js.Stream(ctx, name)
	if err != nil {
		return false
	}
	repeated := false
	for _, seq := range []uint64{1, stream.CachedInfo().State.LastSeq/2 + 1, stream.CachedInfo().State.LastSeq} {
		if old, err := stream.GetMsg(ctx, seq, jetstream.WithGetMsgSubject(reports)); err == nil {
			_, err = js.Publish(ctx, old.Subject, old.Data)
			repeated = repeated || err == nil
		}
	}
	return repeated
}
