package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/coppice/coppice/pkg/cluster"
	"github.com/coppice/coppice/pkg/wire"
)

func (a *app) statusCommand() *cobra.Command {
	return a.onJob(&cobra.Command{
		Use:   "status [JOB]",
		Short: "Show the jobs and workers of a broker or a state folder",
		Long: `Show the jobs and workers of a broker or a state folder. JOB is a job's id, or the
start of one. With --json, each job is an object on a line of its own.`,
		Example: a.examples("status --nats nats://127.0.0.1:4222", "status 3f9a --state ./state --json"),
		Args:    arguments(0, 1, "at most a job's id"),
	}, brokerPatience, func(ctx context.Context, conn *cluster.Conn, id string) error {
		status, err := conn.Status(ctx, strings.Fields(id)...)
		if err != nil {
			return err
		}
		for _, stranger := range status.Strangers {
			a.console.Warnf("cannot understand worker %s", printable(stranger))
		}
		if !a.json {
			return a.printf("%s", statusText(status))
		}
		for _, job := range status.Jobs {
			if err := a.printJSON(newJobReport(job)); err != nil {
				return err
			}
		}
		return nil
	})
}

// A jobReport is the JSON form of a job's status.
type jobReport struct {
	Job            string     `json:"job"`
	Title          string     `json:"title"`
	State          wire.Phase `json:"state"`
	Reason         string     `json:"reason,omitempty"`
	Count          string     `json:"count"`
	Complete       bool       `json:"complete"`
	BySize         sizeCounts `json:"by_size,omitzero"`
	Submitted      time.Time  `json:"submitted"`
	Tasks          int64      `json:"tasks"`
	OpenTasks      int        `json:"open_tasks"`
	Steals         int64      `json:"steals"`
	Workers        int        `json:"workers"`
	CPUSeconds     float64    `json:"cpu_seconds"`
	Share          *float64   `json:"share_done,omitempty"`
	CPUSecondsLeft *float64   `json:"cpu_seconds_left,omitempty"`
}

func newJobReport(job wire.JobStatus) jobReport {
	result := job.Result.Unpack()
	report := jobReport{
		Job: job.ID, Title: job.Title, State: job.Phase, Reason: job.Reason,
		Count: result.Count.String(), Complete: isWhole(job), BySize: result.BySize,
		Submitted: time.UnixMilli(job.Submitted).UTC(), Tasks: job.Tally.Reports + int64(job.Open), OpenTasks: job.Open,
		Steals: job.Tally.Steals, Workers: job.Workers, CPUSeconds: job.Tally.Busy.Seconds(),
	}
	if job.Outlook != nil {
		report.Share, report.CPUSecondsLeft = &job.Outlook.Share, &job.Outlook.CPUSeconds
	}
	return report
}

// isWhole is false, too, for a listing that ended at its limit.
func isWhole(job wire.JobStatus) bool { return job.Phase == wire.Done && job.Open == 0 }

func statusText(status *wire.Status) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "JOB\tSTATE\tSOLUTIONS\tWORKERS\tTITLE")
	for _, job := range status.Jobs {
		state := string(job.Phase)
		if job.Outlook != nil {
			state += fmt.Sprintf(" %.0f%%", min(100*job.Outlook.Share, 99))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\n", job.ID, state, solutionsText(job), job.Workers, printable(job.Title))
	}
	_ = table.Flush() // a strings.Builder does not fail
	for _, job := range status.Jobs {
		if job.Reason != "" {
			fmt.Fprintf(&text, "%s %s: %s\n", job.ID, job.Phase, printable(job.Reason))
		}
	}
	if status.Coordinator == "" {
		return text.String() + "\nNo coordinator is serving.\n"
	}
	fmt.Fprintf(&text, "\nCoordinator %s; workers %d, threads %d, desired workers %d\n", status.Coordinator, status.Fleet, status.Threads, status.Desired)
	return text.String()
}

func solutionsText(job wire.JobStatus) string {
	switch count := job.Result.Unpack().Count.String(); {
	case job.Result.Best != nil:
		return "-" // a search for the best; its own command shows the result
	case isWhole(job):
		return count
	default:
		return "at least " + count
	}
}

// printable keeps others' text from moving the cursor, or breaking a line.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}
