package cli

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/coppice/coppice/internal/cmdline"
	"github.com/coppice/coppice/pkg/cluster"
	rs "github.com/coppice/coppice/pkg/reversesearch"
	"github.com/coppice/coppice/pkg/wire"
)

// submitFlags are those of a command that may run its jobs on a cluster.
type submitFlags struct {
	clusterFlags
	detach, fresh bool
}

func (f *submitFlags) declare(flags *pflag.FlagSet) {
	section := pflag.NewFlagSet("", pflag.ContinueOnError)
	f.clusterFlags.declare(flags, section)
	// No variable stands in for these: each is meant for one command.
	once := pflag.NewFlagSet("", pflag.ContinueOnError)
	once.BoolVar(&f.detach, "detach", false, "with --nats, print the job's id and leave it with the serving coordinator")
	once.BoolVar(&f.fresh, "fresh", false, "forget any stored progress or result, and compute the job again")
	cmdline.AddSection(flags, "Cluster", once)
}

// errDetached ends, with success, a job that was left to run.
var errDetached = errors.New("detached")

// clustered is the place that has a ledger.
type clustered struct {
	*station
	app   *app
	flags *submitFlags
	job   string // the latest
}

// openCluster returns nil if the flags ask for no cluster.
func (f *runFlags) openCluster(ctx context.Context, a *app) (place, error) {
	flags := &f.cluster
	if err := flags.settle(a); err != nil {
		return nil, err
	}
	switch {
	case flags.detach && flags.URL == "":
		return nil, cmdline.Usagef("--detach leaves the job with a serving coordinator, so it needs --nats")
	case flags.detach && f.timeout > 0:
		return nil, cmdline.Usagef("--timeout needs a command that waits, so it cannot go with --detach")
	case flags.detach && flags.isGiven("http"):
		return nil, cmdline.Usagef("--http needs a command that waits, so it cannot go with --detach")
	case flags.detach:
		flags.http = httpFlags{} // the variable is meant for commands that wait
	case !flags.isCluster() || f.threads == 0 && flags.URL == "" && flags.listen == "":
		return nil, nil
	}
	c := &clustered{station: a.newStation(&flags.Flags, false), app: a, flags: flags}
	page, err := c.joinWithPage(ctx, &flags.clusterFlags, brokerPatience)
	if err == nil && !flags.detach {
		err = c.coordinate(ctx, cluster.CoordinatorOptions{Target: flags.target, AttendedOnly: c.broker != nil})
	}
	if err != nil {
		return nil, errors.Join(err, c.close())
	}
	if flags.listen != "" {
		a.console.Noticef("workers can join with: worker --nats %s", c.broker.URL())
	}
	if page != "" {
		a.console.Noticef("the status page is at %s", page)
	}
	if !flags.detach {
		c.work(f.threads, f.memory)
	}
	return c, nil
}

func (c *clustered) isTemporary() bool { return c.broker != nil && c.flags.state == "" }

func (c *clustered) howToResume() string {
	switch {
	case c.isTemporary():
		return local{}.howToResume()
	case c.broker != nil:
		return fmt.Sprintf("Progress is saved in %s. Run the same command to resume.", c.flags.state)
	}
	return fmt.Sprintf("The broker keeps job %s, and its workers go on unless it is cancelled. Run the same command to resume.", c.job)
}

func (c *clustered) run(ctx context.Context, r request) (outcome, error) {
	spec, err := r.spec()
	if err != nil {
		return outcome{}, err
	}
	c.job = spec.ID()
	submitting, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(c.alive, func() { cancel(context.Cause(c.alive)) })()
	if c.flags.fresh {
		if err := c.conn.Forget(submitting, c.job); err != nil && !errors.Is(err, cluster.ErrNoJob) {
			return outcome{}, err
		}
	}
	began := time.Now()
	run, err := c.conn.Submit(submitting, spec, r.problem, cmdline.Title(c.app.command))
	if err != nil {
		return outcome{}, err
	}
	if c.flags.detach {
		return outcome{}, c.leave(ctx)
	}
	if r.timeout > 0 {
		r.timeout = max(r.timeout-time.Since(began), 1)
	}
	o, err := c.await(ctx, run, r)
	if err != nil && !errors.Is(err, cmdline.ErrReaderGone) {
		err = fmt.Errorf("%w\n%s", err, c.howToResume())
	}
	return o, err
}

func (c *clustered) leave(ctx context.Context) (err error) {
	if _, err := c.conn.Fleet(ctx); err != nil {
		c.app.console.Warnf("no coordinator is serving there, so the job waits for one")
	}
	if c.app.json {
		err = c.app.printJSON(map[string]string{"job": c.job})
	} else {
		err = c.app.printf("%s\n", c.job)
	}
	if err != nil {
		return err
	}
	return errDetached
}

// stopGrace is how long a stopping job may take to collect its workers' last reports.
const stopGrace = 4 * time.Second

var errStopped = errors.New("stopped")

func (c *clustered) await(ctx context.Context, run wire.Run, r request) (outcome, error) {
	waiting, abandon := context.WithCancelCause(c.alive)
	defer abandon(nil)
	// stop may come from any goroutine, and more than once.
	stop := func(reason string) {
		time.AfterFunc(stopGrace, func() { abandon(errStopped) })
		_ = c.conn.Cancel(waiting, run.Job, reason) // unrecorded, the job just runs on
	}
	if r.timeout > 0 {
		defer time.AfterFunc(r.timeout, func() { stop("timeout") }).Stop()
	}
	defer context.AfterFunc(ctx, func() {
		if c.broker == nil {
			abandon(errStopped) // others may be waiting for the job
		} else {
			stop("interrupted")
		}
	})()

	limit := &limiter{request: r, left: r.limit, reached: func() {}}
	watch := cluster.Watch{Sink: r.sink, Discard: c.isTemporary(), Progress: c.relay(r)}
	if r.limit > 0 {
		watch.Sink = limit.pass
	}
	standing, err := c.conn.Wait(waiting, run, watch)
	if errors.Is(err, cmdline.ErrReaderGone) {
		stop("its reader closed the pipe")
	}
	if err != nil && !errors.Is(err, errStopped) {
		return outcome{}, err
	}
	if standing.Phase == wire.Failed {
		return outcome{}, fmt.Errorf("job %s failed: %s", run.Job, standing.Reason)
	}
	o := outcome{
		Result: standing.Result.Unpack(), open: standing.Rest,
		// With an error, the last report may have been folded but not listed.
		complete: len(standing.Rest) == 0 && (err == nil || r.goal != rs.List),
		tasks:    int(standing.Tally.Reports) + standing.Open, steals: int(standing.Tally.Steals),
	}
	if o.limited = r.limit > 0 && limit.left == 0; o.limited {
		listed := new(big.Int).SetUint64(r.limit)
		o.complete, o.Count = o.complete && o.Count.Cmp(listed) == 0, listed
	}
	return o, nil
}

// standstill is how long a job must stand still before the user is told why.
const standstill = 2 * time.Second

// relay passes a job's progress on, and says why if there is none.
func (c *clustered) relay(r request) func(cluster.Standing) {
	var reason string
	var since time.Time
	var tell *sync.Once
	return func(s cluster.Standing) {
		if s.Reason != reason {
			reason, since, tell = s.Reason, time.Now(), new(sync.Once)
		}
		if s.Phase != wire.Running {
			return
		}
		if reason != "" && time.Since(since) >= standstill {
			tell.Do(func() { c.app.console.Noticef("job %s: %s", s.ID, reason) })
		}
		if r.progress != nil {
			r.progress(snapshot{Result: s.Result.Unpack(), open: s.Rest, workers: s.Workers, threads: s.Threads, steals: int(s.Tally.Steals)})
		}
	}
}
