//go:build containers

package deploy_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestContainers is `make cluster-test`.
func TestContainers(t *testing.T) {
	s := &scenario{project: startProject(t), began: time.Now()}
	s.calibrate()
	s.surviveFaults()
	s.autoscale()
	s.stopGracefully()
}

// A scenario walks the independent sets of cycles, whose numbers have a closed form
// and grow by the golden ratio with each vertex.
type scenario struct {
	*project
	began    time.Time
	vertices int
	job      string
	seconds  float64 // of one worker's time, that the last job took
}

func (s *scenario) logf(format string, args ...any) {
	s.t.Helper()
	s.t.Logf("%4.0f s  %s", time.Since(s.began).Seconds(), fmt.Sprintf(format, args...))
}

// calibrate finds how fast this machine is, so that the job outlasts the faults by little.
func (s *scenario) calibrate() {
	for n := 30; s.seconds < 1; n += 3 {
		s.submit(n)
		s.finish()
	}
}

// submitLasting submits a job of about so many seconds of one worker's time.
func (s *scenario) submitLasting(seconds float64) {
	s.submit(s.vertices + int(math.Round(math.Log(seconds/s.seconds)/math.Log(math.Phi))))
}

func (s *scenario) surviveFaults() {
	s.submitLasting(120)
	s.during("scaled to 4 workers", func() { s.scale(4) })
	s.during("killed a worker", func() {
		s.scale(4)
		if victim := s.busyWorker(); victim != "" {
			s.run("docker", "kill", victim)
			s.awaitFleet(3)
		}
	})
	s.during("cut a worker off until it was given up, and let it back", func() {
		if victim := s.busyWorker(); victim != "" {
			s.run("docker", "network", "disconnect", s.name+"_default", victim)
			s.await("the worker to be missed", func(now status) bool { return now.Fleet == 2 })
			s.run("docker", "network", "connect", s.name+"_default", victim)
			s.awaitFleet(3)
		}
	})
	s.during("scaled to 2 workers", func() { s.scale(2) })
	for _, service := range []string{"broker", "coordinator"} {
		s.during("killed and restarted the "+service, func() {
			container := s.containers(service)[0]
			s.run("docker", "kill", container)
			s.run("docker", "start", container)
			s.awaitFleet(2)
		})
	}
	s.finish()
	s.logf("%s", s.run(s.coordinator("verify", s.job, "--share", "0")...))
}

// during injects a fault, and requires the job to run both before and after. Should
// the job end too soon, its count is checked and a larger one gets the fault.
func (s *scenario) during(what string, fault func()) {
	for {
		if s.advances() {
			if fault(); s.advances() {
				s.logf("%s; the job runs on", what)
				return
			}
		}
		s.finish()
		s.submit(s.vertices + 1)
	}
}

// advances waits for the job's count to rise, and reports whether it is still running.
func (s *scenario) advances() bool {
	before := s.await("the job to be known", func(now status) bool { return now.job(s.job).State != "" }).job(s.job)
	return s.await("the job to advance", func(now status) bool {
		job := now.job(s.job)
		return job.State != "" && (job.State != "running" || job.Count != before.Count)
	}).job(s.job).State == "running"
}

func (s *scenario) scale(size int) {
	if len(s.containers("worker")) != size {
		s.run(s.scaling(fmt.Sprint(size))...)
	}
	s.awaitFleet(size)
}

// busyWorker returns the container of a worker on the job, or "" if the job has ended.
func (s *scenario) busyWorker() (container string) {
	s.await("a busy worker", func(now status) bool {
		if i := slices.IndexFunc(now.Workers, func(w workerStatus) bool { return w.Job == s.job }); i >= 0 {
			container, _, _ = strings.Cut(now.Workers[i].Name, "-") // a name starts with the host's
		}
		return container != "" || now.job(s.job).State != "running"
	})
	return container
}

func (s *scenario) autoscale() {
	const least, most = 1, 3
	scaler := s.command(s.coordinator(append([]string{
		"autoscale", "--min", fmt.Sprint(least), "--max", fmt.Sprint(most), "--cooldown", "3s", "--",
	}, s.scaling("{n}")...)...)...)
	var log strings.Builder
	scaler.Stdout, scaler.Stderr, scaler.WaitDelay = &log, &log, 10*time.Second
	if err := scaler.Start(); err != nil {
		s.t.Fatal(err)
	}
	defer func() {
		_ = scaler.Process.Signal(syscall.SIGTERM)
		if err := scaler.Wait(); scaler.ProcessState.ExitCode() != 143 || s.t.Failed() {
			s.t.Errorf("the autoscaler ended with %v:\n%s", err, &log)
		}
	}()
	s.awaitFleet(least)
	s.logf("the autoscaler holds the idle fleet at %d", least)

	s.submitLasting(25)
	s.during(fmt.Sprintf("the autoscaler grew the fleet to %d", most), func() {
		s.await("the fleet to grow", func(now status) bool { return now.Fleet == most || now.job(s.job).State != "running" })
	})
	s.finish()
	s.awaitFleet(least)
	s.logf("the autoscaler returned the fleet to %d", least)
}

func (s *scenario) stopGracefully() {
	// The status is 143 after a SIGTERM that was heeded, and 137 after a kill.
	for _, stop := range [][2]string{{"worker", "143"}, {"coordinator", "143"}, {"broker", "0"}} {
		container := s.containers(stop[0])[0]
		for s.inspect(container, ".State.Health.Status") == "starting" {
			time.Sleep(time.Second)
		}
		health := s.inspect(container, ".State.Health.Status")
		s.run("docker", "stop", container)
		if status := s.inspect(container, ".State.ExitCode"); health != "healthy" || status != stop[1] {
			s.t.Errorf("the %s was %s, and stopped with status %s; want healthy and %s", stop[0], health, status, stop[1])
		}
	}
	s.logf("each service was healthy, and stopped in good order")
}

func (s *scenario) inspect(container, field string) string {
	return s.run("docker", "inspect", "--format", "{{"+field+"}}", container)
}

func (s *scenario) counting(flags ...string) []string {
	var edges strings.Builder
	for v := range s.vertices {
		fmt.Fprintln(&edges, v, (v+1)%s.vertices)
	}
	path := filepath.Join(s.t.TempDir(), fmt.Sprintf("cycle%d.edges", s.vertices))
	if err := os.WriteFile(path, []byte(edges.String()), 0o600); err != nil {
		s.t.Fatal(err)
	}
	return s.coordinator(append([]string{"count", "degenerate", path, "-k", "0", "--method", "walk", "--by-size"}, flags...)...)
}

func (s *scenario) submit(vertices int) {
	s.vertices = vertices
	s.job = s.run(s.counting("--detach", "--fresh")...)
}

// finish waits for the job, and checks its counts.
func (s *scenario) finish() {
	job := s.await("the job to end", func(now status) bool { return !slices.Contains([]string{"", "running"}, now.job(s.job).State) }).job(s.job)
	if job.State != "done" {
		s.t.Fatalf("the job is %s: %s", job.State, job.Reason)
	}
	var got struct {
		Count    string
		Complete bool
		BySize   map[int64]string `json:"by_size"`
	}
	if err := json.Unmarshal([]byte(s.run(s.counting("--json", "--threads", "0")...)), &got); err != nil {
		s.t.Fatal(err)
	}
	n, total := int64(s.vertices), new(big.Int)
	for k := range n/2 + 1 {
		// Kaplansky's lemma: there are n/(n-k) C(n-k, k) ways to pick k non-neighbours on a cycle.
		want := new(big.Int).Binomial(n-k, k)
		want.Mul(want, big.NewInt(n)).Div(want, big.NewInt(n-k))
		if total.Add(total, want); got.BySize[k] != want.String() {
			s.t.Errorf("cycle of %d: %s sets of size %d, want %s", n, got.BySize[k], k, want)
		}
	}
	if !got.Complete || got.Count != total.String() {
		s.t.Fatalf("cycle of %d: count %s (complete: %v), want %s", n, got.Count, got.Complete, total)
	}
	s.seconds = job.CPUSeconds
	s.logf("the cycle of %d has %s independent sets, as it should (%.1f s of workers' time)", n, got.Count, s.seconds)
}
