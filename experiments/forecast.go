package experiments

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/closfab/closfab/experiments/internal/kind"
)

// A Forecast is how long the trials that are left should take.
type Forecast struct {
	Time    time.Duration
	Jobs    int
	AtLeast bool // some trial outlasted the sample, or is a program's, which is not run for this
	MayGrow bool // the number of trials is not fixed
}

// Forecast times a sample of the trials for a few seconds, and records nothing. The status is from [Experiment.Status].
func (e *Experiment) Forecast(ctx context.Context, opts Options, status *Status) (*Forecast, error) {
	const mostSamples, enough, longest = 48, 3 * time.Second, 2 * time.Second
	opts.Notify = nil
	r, err := e.newRunner(opts, 0)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Jobs: min(r.jobs, max(1, status.Left)), MayGrow: r.Adaptive(), AtLeast: len(r.Programs) > 0}
	var cells [][2]int
	for point, p := range status.Points {
		for strategy, c := range r.contenders {
			if p.Left > 0 && c.unchanged == nil {
				cells = append(cells, [2]int{point, strategy})
			}
		}
	}
	// Cells are taken in a scattered order, so that any number of them covers the sweep.
	scatter := func(cell [2]int) uint32 { return uint32(cell[0])*0x9e3779b9 + uint32(cell[1])*0x6a09e667 }
	slices.SortFunc(cells, func(a, b [2]int) int { return cmp.Compare(scatter(a), scatter(b)) })
	var seconds, sampled float64
	for start := time.Now(); int(sampled) < min(len(cells), mostSamples) && time.Since(start) < enough; sampled++ {
		took, cut, err := r.timeTrial(ctx, cells[int(sampled)], longest)
		if err != nil {
			return nil, err
		}
		seconds, f.AtLeast = seconds+took, f.AtLeast || cut
	}
	f.Time = time.Duration(min(seconds/max(1, sampled)*float64(status.Left)/float64(f.Jobs), 1e9) * float64(time.Second))
	return f, nil
}

func (r *runner) timeTrial(ctx context.Context, cell [2]int, longest time.Duration) (seconds float64, cut bool, err error) {
	point := r.Points[cell[0]]
	setup, parts := kind.SetupOf(point), 1.0
	if s, ok := setup.(kind.Shortener); ok {
		setup, parts = s.Shortened()
	}
	limited, stop := context.WithTimeout(ctx, longest)
	defer stop()
	measure, err := setup.Prepare(kind.Trial{Point: point, Workload: r.workload})
	start := time.Now()
	if err == nil {
		_, err = measure(limited, r.contenders[cell[1]].Strategy)
	}
	if cut = limited.Err() != nil; errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	return time.Since(start).Seconds() * parts, cut, cmp.Or(ctx.Err(), err)
}
