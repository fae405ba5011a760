package reversesearch

import (
	"context"
	"runtime"
	"time"
)

// SampleSolutions is the sampling part of Estimate, limited by work alone, so that
// no test of it depends on the machine's speed.
func (e *Engine) SampleSolutions(tasks []Task, seed uint64, work int64) (Interval, error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	s := &sampler{probe: e.newProbe(context.Background(), seed)}
	defer s.alarm.close()
	pieces, err := piecesOf(s.at, tasks)
	if err != nil {
		return Interval{}, err
	}
	return readingOf(s.survey(pieces, work, time.Hour).solutions).interval(), s.err
}
