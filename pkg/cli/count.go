package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/coppice/coppice/pkg/problems"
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

func (c *counter) countAll(ctx context.Context, s subject) error {
	return c.run.within(ctx, c.app, func(where place) error {
		for instance, err := range readAll(ctx, s.source, s.loader(c.method)) {
			if err == nil {
				err = c.count(ctx, where, s, instance)
			}
			if err != nil && !errors.Is(err, errDetached) {
				return err
			}
		}
		return nil
	})
}

func (c *counter) count(ctx context.Context, where place, s subject, instance problems.Instance) error {
	r := newRequest(s.kind, instance, rs.Count)
	if c.bySize {
		r.goal = rs.CountBySize
	}
	r.timeout = c.run.timeLeft()
	start := time.Now()
	o, err := where.run(ctx, r)
	if err != nil {
		return err
	}
	if c.json {
		err = c.printTally(r, o, time.Since(start))
	} else if o.complete {
		err = c.printf("%s\n", countText(o.Result, c.bySize))
	}
	if err == nil && !o.complete {
		return c.run.unfinished(ctx, where, "there are at least "+o.Count.String()+" solutions")
	}
	return err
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

func (a *app) printTally(r request, o outcome, took time.Duration) error {
	spec, err := r.spec()
	if err != nil {
		return err
	}
	t := tally{
		Job: spec.ID(), Count: o.Count.String(), Complete: o.complete,
		Seconds: float64(took.Microseconds()) / 1e6, Tasks: o.tasks, Steals: o.steals,
	}
	if r.goal == rs.CountBySize {
		t.BySize = sizeCounts{}
		maps.Copy(t.BySize, o.BySize)
	}
	return a.printJSON(t)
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
