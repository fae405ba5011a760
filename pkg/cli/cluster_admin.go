package cli

import (
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/coppice/coppice/internal/cmdline"
	"github.com/coppice/coppice/internal/connect"
	"github.com/coppice/coppice/pkg/cluster"
	"github.com/coppice/coppice/pkg/cluster/broker"
	"github.com/coppice/coppice/pkg/wire"
)

// onJob completes a command about stored jobs. It calls run with a connection and,
// if the command was given the start of a job's id, the whole id.
func (a *app) onJob(cmd *cobra.Command, run func(ctx context.Context, conn *cluster.Conn, id string) error) *cobra.Command {
	var flags brokerFlags
	section := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.declare(cmd.Flags(), section)
	connect.FromEnvironment(section)
	cmdline.AddSection(cmd.Flags(), "Connection", section)
	if cmd.Args == nil {
		cmd.Args = arguments(1, 1, "a job's id, or the start of one")
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx, id := cmd.Context(), ""
		s := a.newStation(&flags.Flags, false)
		defer func() { err = errors.Join(err, s.close()) }()
		if err = s.visit(ctx, &flags); err == nil && len(args) > 0 {
			id, err = s.conn.Find(ctx, args[0])
		}
		if err == nil {
			err = run(ctx, s.conn, id)
		}
		if errors.Is(err, cluster.ErrNoJob) {
			return cmdline.Usage(err)
		}
		return err
	}
	return cmd
}

// visit connects to a broker elsewhere, or to that of a state folder, running or not.
func (s *station) visit(ctx context.Context, f *brokerFlags) error {
	if f.settle(); f.URL != "" {
		options, err := f.Remote()
		if err != nil {
			return err
		}
		options.Patience = brokerPatience / 5
		return s.connect(ctx, options)
	}
	if f.state == "" {
		return cmdline.Usagef("say where the jobs are: --nats URL, or --state DIR")
	} else if !broker.IsFolder(f.state) {
		return cmdline.Usagef("%s is not a state folder", f.state)
	}
	options, err := f.Identity()
	if err != nil {
		return err
	}
	options.Patience = brokerPatience / 5
	if probe, err := broker.DialFolder(f.state); err == nil {
		_ = probe.Close()
		options.URL, options.Dial = f.state, func() (net.Conn, error) { return broker.DialFolder(f.state) }
	} else if s.broker, err = startBroker(broker.Options{Dir: f.state, Log: s.log}); err != nil {
		return err
	}
	return s.connect(ctx, options)
}

func (a *app) cancelCommand() *cobra.Command {
	return a.onJob(&cobra.Command{
		Use:     "cancel JOB",
		Short:   "Stop a job, and keep its progress",
		Long:    "Stop a job, and keep its progress. The command that started it resumes it.",
		Example: a.examples("cancel 3f9a --nats nats://127.0.0.1:4222"),
	}, func(ctx context.Context, conn *cluster.Conn, id string) error {
		status, err := conn.Status(ctx, id)
		if err != nil {
			return err
		}
		if phase := status.Jobs[0].Phase; phase != wire.Running {
			return a.confirm(id, string(phase), "was already "+string(phase))
		}
		if err := conn.Cancel(ctx, id, "by request"); err != nil {
			return err
		}
		return a.confirm(id, string(wire.Cancelled), "is cancelled")
	})
}

func (a *app) forgetCommand() *cobra.Command {
	return a.onJob(&cobra.Command{
		Use:     "forget JOB",
		Short:   "Delete a job's progress, result and output from the broker",
		Long:    "Delete a job's progress, result and output from the broker. A running job stops.",
		Example: a.examples("forget 3f9a --state ./state"),
	}, func(ctx context.Context, conn *cluster.Conn, id string) error {
		if err := conn.Forget(ctx, id); err != nil {
			return fmt.Errorf("cannot forget job %s: %w", id, err)
		}
		return a.confirm(id, "forgotten", "is forgotten")
	})
}

func (a *app) confirm(id, state, words string) error {
	if a.json {
		return a.printJSON(map[string]string{"job": id, "state": state})
	}
	a.console.Noticef("job %s %s", id, words)
	return nil
}
