package dashboard

import (
	"math/big"
	"strings"
	"time"

	"github.com/coppice/coppice/pkg/partition"
	"github.com/coppice/coppice/pkg/wire"
)

// A statusReport is the JSON form of a reading.
type statusReport struct {
	Coordinator string         `json:"coordinator"`
	Fleet       int            `json:"fleet"`
	Threads     int            `json:"threads"`
	Desired     *int           `json:"desired_workers,omitempty"`
	Rate        float64        `json:"solutions_per_second"`
	Jobs        []jobReport    `json:"jobs"`
	Workers     []workerReport `json:"workers"`
	Strangers   []string       `json:"unreadable_workers,omitempty"`
}

// A jobReport keeps to the names of `status --json`.
type jobReport struct {
	Job            string         `json:"job"`
	Title          string         `json:"title"`
	State          wire.Phase     `json:"state"`
	Reason         string         `json:"reason,omitempty"`
	Complete       bool           `json:"complete"`
	SeeksBest      bool           `json:"seeks_best,omitempty"`
	Count          string         `json:"count,omitempty"`
	BySize         map[int]string `json:"by_size,omitempty"`
	Rate           float64        `json:"solutions_per_second"`
	Submitted      time.Time      `json:"submitted"`
	Tasks          int64          `json:"tasks"`
	OpenTasks      int            `json:"open_tasks"`
	Steals         int64          `json:"steals"`
	Workers        int            `json:"workers"`
	CPUSeconds     float64        `json:"cpu_seconds"`
	Share          *float64       `json:"share_done,omitempty"`
	CPUSecondsLeft *float64       `json:"cpu_seconds_left,omitempty"`
	SecondsLeft    *float64       `json:"seconds_left,omitempty"`
}

type workerReport struct {
	Name    string  `json:"name"`
	Threads int     `json:"threads"`
	Job     string  `json:"job,omitempty"`
	Load    float64 `json:"load"`
	Tasks   int64   `json:"tasks"`
	Steals  int64   `json:"steals"`
	Busy    float64 `json:"cpu_seconds"`
	Uptime  float64 `json:"uptime_seconds"`
}

func (r reading) report() statusReport {
	s := r.status
	report := statusReport{
		Coordinator: s.Coordinator, Fleet: s.Fleet, Threads: s.Threads, Rate: r.rate(), Strangers: s.Strangers,
		Jobs: make([]jobReport, len(s.Jobs)), Workers: make([]workerReport, len(s.Workers)),
	}
	if !s.Loading {
		report.Desired = &s.Desired
	}
	for i, job := range s.Jobs {
		report.Jobs[i] = r.describe(job)
	}
	for i, w := range s.Workers {
		report.Workers[i] = workerReport{
			Name: w.Name, Threads: w.Threads, Job: w.Job, Load: r.loads[w.Name],
			Tasks: w.Load.Tasks, Steals: w.Load.Steals, Busy: w.Load.Busy.Seconds(), Uptime: w.Load.Uptime.Seconds(),
		}
	}
	return report
}

func (r reading) describe(job wire.JobStatus) jobReport {
	report := jobReport{
		Job: job.ID, Title: job.Title, State: job.Phase, Reason: job.Reason, SeeksBest: seeksBest(job),
		Complete:  job.Phase == wire.Done && job.Open == 0, // a listing may be done at its limit
		Submitted: time.UnixMilli(job.Submitted).UTC(), Rate: r.paces[job.ID].rate, Workers: job.Workers,
		Tasks: job.Tally.Reports + int64(job.Open), OpenTasks: job.Open, Steals: job.Tally.Steals, CPUSeconds: job.Tally.Busy.Seconds(),
	}
	if r.hasCount(job) {
		report.Count, report.BySize = decimal(job.Result.Count), map[int]string{}
		for _, s := range job.Result.Sizes {
			report.BySize[s.Size] = decimal(s.Count)
		}
	}
	if job.Outlook != nil {
		report.Share, report.CPUSecondsLeft = &job.Outlook.Share, &job.Outlook.CPUSeconds
	}
	if left, known := secondsLeft(job); known {
		report.SecondsLeft = &left
	}
	return report
}

func decimal(bigEndian []byte) string { return new(big.Int).SetBytes(bigEndian).String() }

func (r reading) hasCount(job wire.JobStatus) bool { return !r.status.Abridged && !seeksBest(job) }

// seeksBest spots a maximisation, whose count means nothing. A partition has no Best
// until it beats its first guess, but its title starts with its command.
func seeksBest(job wire.JobStatus) bool {
	return job.Result.Best != nil || strings.HasPrefix(job.Title, partition.Kind+" ")
}

// secondsLeft supposes that a job keeps the threads it has.
func secondsLeft(job wire.JobStatus) (seconds float64, known bool) {
	if job.Outlook == nil || job.Threads == 0 {
		return 0, false
	}
	return job.Outlook.CPUSeconds / float64(job.Threads), true
}
