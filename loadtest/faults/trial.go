//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/coppice/coppice/loadtest/internal/rig"
)

// A trial is one job on a cluster of its own.
type trial struct {
	*rig.Rig
	job      *job
	name     string
	random   *rand.Rand
	embedded bool // the broker is in the coordinator, and dies with it

	address string
	broker  *rig.Process
	client  *rig.Process
	rival   *rig.Process // a second coordinator
	workers [3]*rig.Process
	cables  [4]*cable // one for each worker, and the client's
}

func (t *trial) listing() string { return filepath.Join(t.Dir, t.name+".txt.zst") }

func (t *trial) place() []string {
	if t.embedded {
		return []string{"--state", filepath.Join(t.Dir, t.name)}
	}
	return []string{"--nats", t.cables[len(t.workers)].url()}
}

func (t *trial) startClient() {
	flags := append(t.place(), "--threads", "0")
	if t.embedded {
		flags = append(flags, "--listen", t.address)
	}
	t.client = t.Start(rig.Coordinator, t.job.command(t.listing(), flags...)...)
}

func (t *trial) startWorker(i int) {
	t.workers[i] = t.Start(rig.Worker, "--nats", t.cables[i].url(), "--threads", fmt.Sprint(1+i%2), "--slice", "50ms")
}

func (t *trial) startBroker() (err error) {
	if !t.embedded {
		t.broker, err = t.StartBroker(t.name, t.address)
	}
	return err
}

// run returns the faults that struck while the job was running.
func (t *trial) run(ctx context.Context, most int) (injected []string, err error) {
	if t.job.want == "" {
		if _, t.job.want, err = t.job.summary(t.Start(rig.Coordinator, t.job.command(t.listing())...), t.listing()); err != nil {
			return nil, err
		}
	}
	if t.address, err = rig.FreeAddress(); err != nil {
		return nil, err
	}
	for i := range t.cables {
		if t.cables[i], err = newCable(t.address); err != nil {
			return nil, err
		}
		defer t.cables[i].listener.Close()
	}
	defer os.RemoveAll(filepath.Join(t.Dir, t.name))
	defer t.KillAll()
	if err := t.startBroker(); err != nil {
		return nil, err
	}
	for i := range t.workers {
		t.startWorker(i)
	}
	t.startClient()

	ctx, cancel := context.WithTimeout(ctx, jobPatience)
	defer cancel()
	for t.outlasts(ctx, 100*time.Millisecond+time.Duration(t.random.IntN(400))*time.Millisecond) {
		if len(injected) == most {
			continue
		}
		fault := t.pick()
		if err := fault.inject(t); err != nil {
			return injected, err
		}
		injected = append(injected, fault.name)
	}
	if ctx.Err() != nil {
		t.client.Kill()
		_, said := t.client.Wait()
		return injected, errors.Join(errors.New("the job is stuck"), said)
	}
	return injected, t.check()
}

// outlasts waits, and reports whether the job is still running.
func (t *trial) outlasts(ctx context.Context, d time.Duration) bool {
	select {
	case <-t.client.Done:
	case <-ctx.Done():
	case <-time.After(d):
		return true
	}
	return false
}

func (t *trial) check() error {
	id, got, err := t.job.summary(t.client, t.listing())
	if err != nil {
		return err
	} else if got != t.job.want {
		return fmt.Errorf("wrong answer %s, want %s", got, t.job.want)
	}
	place := []string{"--nats", "nats://" + t.address}
	if t.embedded {
		place = t.place()
	}
	_, err = t.Start(rig.Coordinator, append([]string{"verify", id, "--share", "0.05"}, place...)...).Wait()
	return err
}
