// Coverage measures the estimator against known counts: how often an estimate is
// within 20% of the truth, and how often its interval holds the truth.
//
//	go run ./loadtest/coverage --data FOLDER --cases FILE
package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"os"
	"regexp"
	"runtime"
	"time"

	"github.com/spf13/pflag"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

type trial struct {
	data      string
	cases     []string
	match     string
	seeds     uint64
	firstSeed uint64
	budget    time.Duration
	tasks     int
	shortcuts bool
	walkUnder time.Duration

	solutions, seconds tally // of all the cases that were sampled
	exact              int
}

func main() {
	var t trial
	pflag.StringVar(&t.data, "data", ".", "the folder that the cases' files are in")
	pflag.StringArrayVar(&t.cases, "cases", nil, "a file of rows GROUP<tab>count ARGUMENTS<tab>count=N; may be repeated")
	pflag.StringVar(&t.match, "match", "", "only the cases whose arguments match this regular expression")
	pflag.Uint64Var(&t.seeds, "seeds", 20, "estimates of each case")
	pflag.Uint64Var(&t.firstSeed, "first-seed", 1, "the first of the seeds")
	pflag.DurationVar(&t.budget, "budget", 2*time.Second, "CPU time for each estimate")
	pflag.IntVar(&t.tasks, "tasks", 1, "split the tree into this many tasks first, as in a running job")
	pflag.BoolVar(&t.shortcuts, "shortcuts", false, "let the estimator try the problem's shortcuts to an exact count")
	pflag.DurationVar(&t.walkUnder, "walk-under", 0, "check the time too, by walking the cases forecast to take less than this")
	pflag.Parse()
	if err := t.run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "coverage:", err)
		os.Exit(1)
	}
}

func (t *trial) run(ctx context.Context) error {
	match, err := regexp.Compile(t.match)
	if err != nil {
		return err
	}
	cases, err := readCases(t.cases)
	if err != nil {
		return err
	}
	if len(cases) == 0 || t.seeds == 0 {
		return errors.New("nothing to measure: give --cases a file with counts, and --seeds at least 1")
	}
	fmt.Printf("case\tof\ttruth\t%s\n", tallyHeader)
	for _, c := range cases {
		if !match.MatchString(c.arguments) {
			continue
		}
		if err := t.measure(ctx, c); err != nil {
			return fmt.Errorf("%s: %w", c.arguments, err)
		}
	}
	fmt.Printf("all but %d exact runs\tsolutions\t\t%v\nall\tseconds\t\t%v\n", t.exact, &t.solutions, &t.seconds)
	return nil
}

// measure prints a row for a case, unless all of its estimates were exact.
func (t *trial) measure(ctx context.Context, c knownCase) error {
	instance, err := c.load(t.data)
	options := rs.EstimateOptions{Budget: t.budget}
	if err == nil && instance.Walking != nil {
		if t.shortcuts {
			options.Shortcut = instance.Problem
		}
		instance, err = instance.Walking()
	}
	if err != nil {
		return err
	}
	newEngine := func() *rs.Engine { return rs.New(instance.Problem, rs.Options{Threads: 1}) }
	tasks, err := newEngine().Split([]rs.Task{rs.Root()}, t.tasks)
	if err != nil {
		return err
	}
	truth := new(big.Float).SetInt(c.count)
	var solutions tally
	var forecasts []rs.Interval
	for i := range t.seeds {
		options.Seed = t.firstSeed + i
		estimate, err := newEngine().Estimate(ctx, tasks, options)
		if err != nil {
			return err
		}
		if estimate.Exact {
			if t.exact++; estimate.Solutions.Value.Cmp(truth) != 0 {
				return fmt.Errorf("the exact count is %.0f, not %v", estimate.Solutions.Value, c.count)
			}
			continue
		}
		solutions.add(estimate.Solutions, truth)
		t.solutions.add(estimate.Solutions, truth)
		forecasts = append(forecasts, estimate.Seconds)
	}
	if len(forecasts) == 0 {
		return nil
	}
	fmt.Printf("%s\tsolutions\t%.2g\t%v\n", c.arguments, truth, &solutions)
	if forecasts[0].Value.Cmp(big.NewFloat(t.walkUnder.Seconds())) >= 0 {
		return nil
	}
	return t.checkTime(ctx, c, newEngine(), tasks, forecasts)
}

// checkTime walks the case, and prints a row for the forecasts of its CPU time.
func (t *trial) checkTime(ctx context.Context, c knownCase, engine *rs.Engine, tasks []rs.Task, forecasts []rs.Interval) error {
	runtime.GC()
	// With this much time, an estimate is a timed walk.
	walk, err := engine.Estimate(ctx, tasks, rs.EstimateOptions{Budget: 1000 * time.Hour})
	if err != nil {
		return err
	}
	var seconds tally
	for _, forecast := range forecasts {
		seconds.add(forecast, walk.Seconds.Value)
		t.seconds.add(forecast, walk.Seconds.Value)
	}
	fmt.Printf("%s\tseconds\t%.2g\t%v\n", c.arguments, walk.Seconds.Value, &seconds)
	return nil
}
