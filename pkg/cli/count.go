package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

type counter struct {
	*app
	run    runFlags
	method string
	bySize bool
}

func (a *app) countCommand() *cobra.Command {
	c := &counter{app: a}
	cmd := &cobra.Command{
		Use:   "count PROBLEM FILE",
		Short: "Count the solutions exactly",
		Long: `Count the solutions exactly, and print the number alone: a line for each object
in the file. A count that did not finish is never printed as a bare number.`,
	}
	flags := cmd.PersistentFlags()
	flags.BoolVar(&c.bySize, "by-size", false, "count the solutions of each size too")
	declareMethod(flags, &c.method)
	c.run.declare(flags)
	return a.forEachProblem(cmd, c.countAll, "--by-size --json", "--timeout 10m")
}

func (c *counter) goal() rs.Goal {
	if c.bySize {
		return rs.CountBySize
	}
	return rs.Count
}

func (c *counter) countAll(ctx context.Context, s subject) error {
	return c.run.within(ctx, c.app, func(where place) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		scout, out := newScout(c, where), &lineBuffer{app: c.app}
		s.ahead = maxAhead
		answered := 0
		for t, err := range readAll(ctx, c.run.bound(s.source), scout.tickets(ctx, s)) {
			if err == nil && answered > 0 && c.run.expired() {
				err = c.run.unfinished(ctx, where, fmt.Sprintf("only the first %d objects are counted", answered))
			}
			if err == nil {
				err = c.answer(ctx, where, scout, t, out)
			}
			if err != nil && !errors.Is(err, errDetached) {
				return cmp.Or(out.flush(), err)
			}
			answered++
		}
		return out.flush()
	})
}

// answer prints the result of a ticket, running its job if the scout has not.
func (c *counter) answer(ctx context.Context, where place, scout *scout, t *ticket, out *lineBuffer) error {
	if <-t.ready; t.line != "" {
		return out.add(t.line)
	}
	if err := out.flush(); err != nil {
		return err
	}
	r, start := t.request, time.Now()
	r.timeout = c.run.timeLeft()
	o, err := where.run(ctx, r)
	took := time.Since(start)
	scout.ran(took)
	if err == nil && (o.complete || c.json) {
		if t.line, err = c.resultLine(r, o, took); err == nil {
			err = c.printf("%s", t.line)
		}
	}
	if err == nil && !o.complete {
		return c.run.unfinished(ctx, where, o.Count.String()+" solutions counted so far")
	}
	return err
}

func (c *counter) resultLine(r request, o outcome, took time.Duration) (string, error) {
	if c.json {
		return tallyLine(r, o, took)
	}
	return countText(o.Result, c.bySize) + "\n", nil
}

func countText(result rs.Result, bySize bool) string {
	if !bySize {
		return result.Count.String()
	}
	var table strings.Builder
	for _, size := range slices.Sorted(maps.Keys(result.BySize)) {
		fmt.Fprintf(&table, "%d\t%v\n", size, result.BySize[size])
	}
	return table.String() + "total\t" + result.Count.String()
}

// A tally is the JSON result of a count, or of a listing sent to a file.
type tally struct {
	Job      string     `json:"job"`
	Count    string     `json:"count"`
	Complete bool       `json:"complete"`
	BySize   sizeCounts `json:"by_size,omitzero"`
	Seconds  float64    `json:"seconds"`
	Tasks    int        `json:"tasks"`
	Steals   int        `json:"steals"`
}

func tallyLine(r request, o outcome, took time.Duration) (string, error) {
	spec, err := r.spec()
	if err != nil {
		return "", err
	}
	t := tally{
		Job: spec.ID(), Count: o.Count.String(), Complete: o.complete,
		Seconds: float64(took.Microseconds()) / 1e6, Tasks: o.tasks, Steals: o.steals,
	}
	if r.goal == rs.CountBySize {
		t.BySize = sizeCounts{}
		maps.Copy(t.BySize, o.BySize)
	}
	line, err := json.Marshal(t)
	return string(line) + "\n", err
}

// sizeCounts marshal as decimal strings, in the numeric order of their sizes.
type sizeCounts map[int]*big.Int

func (s sizeCounts) MarshalJSON() ([]byte, error) {
	var fields []string
	for _, size := range slices.Sorted(maps.Keys(s)) {
		fields = append(fields, fmt.Sprintf(`"%d":"%v"`, size, s[size]))
	}
	return []byte("{" + strings.Join(fields, ",") + "}"), nil
}
