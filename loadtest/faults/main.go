//go:build unix

// Faults runs every problem on real processes, injects seeded faults into them, and
// compares each answer with that of an undisturbed run.
//
//	go run ./loadtest/faults -faults 200 -seed 1
//
// The seed fixes the inputs and the sequence of faults, but not how the processes
// interleave.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/signal"
	"slices"
	"time"

	"github.com/coppice/coppice/loadtest/internal/rig"
)

func main() {
	log.SetFlags(0)
	seed := flag.Uint64("seed", 1, "the seed")
	faults := flag.Int("faults", 200, "inject at least this many")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := campaign(ctx, *seed, *faults, os.Stdout)
	if stop(); err != nil {
		log.Fatalf("seed %d: %v", *seed, err)
	}
}

const (
	faultsPerJob = 12
	jobPatience  = 5 * time.Minute
)

// campaign runs jobs in turn until enough faults have struck running ones.
func campaign(ctx context.Context, seed uint64, faults int, out io.Writer) error {
	r, err := rig.New(ctx, rig.Coordinator, rig.Worker, rig.Broker)
	if err != nil {
		return err
	}
	defer r.Close()
	jobs, err := writeJobs(r, rand.New(rand.NewPCG(seed, 0)))
	if err != nil {
		return err
	}
	tally, struck := map[string]int{}, 0
	for round := 0; struck < faults; round++ {
		t := &trial{
			Rig: r, job: jobs[round%len(jobs)], name: fmt.Sprint("round", round),
			random: rand.New(rand.NewPCG(seed, uint64(round+1))), embedded: round%4 == 2,
		}
		began := time.Now()
		injected, err := t.run(ctx, min(faultsPerJob, faults-struck))
		if err != nil {
			return fmt.Errorf("%s, after %v: %w", t.job.title, injected, err)
		}
		for _, name := range injected {
			tally[name]++
		}
		struck += len(injected)
		fmt.Fprintf(out, "exact  %-24s %2d faults  %4.0f s  %s\n", t.job.title, len(injected), time.Since(began).Seconds(), t.job.want)
	}
	for _, name := range slices.Sorted(maps.Keys(tally)) {
		fmt.Fprintf(out, "%4d  %s\n", tally[name], name)
	}
	fmt.Fprintf(out, "%4d  faults, and no wrong answer\n", struck)
	return nil
}
