// Package collective is the kind of experiment that asks how long training jobs take.
package collective

import (
	"context"
	"errors"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/traffic"
)

// Kind returns the kind.
func Kind() *kind.Kind {
	columns := sheet().Columns()
	columns.Summary = append(columns.Summary, "finish_p95")
	columns.Classes, columns.ClassesFile = jobColumns(), folder.JobsFile
	return &kind.Kind{
		Schema:  config.Schema{Name: "collective", Strategies: timing.Strategies(), Takes: config.Routing, New: func() config.Setup { return &setup{} }},
		Columns: columns,
		Figures: kind.Figures{
			Charts: charts, Finding: finding, Brief: brief, Pairs: contest.Pairs, Timeline: timeline,
			Question: "How long does one step take under each way of routing it?",
			Caption:  "Mean time until every job has finished, in ms.",
		},
	}
}

// The values of traffic.placement.
const (
	packed   = "packed"
	atRandom = "random"
)

type setup struct {
	queuePairs, server    int
	speed, latency, bytes float64
	rails                 bool
	placement             string
	jobs                  []config.Job

	hasLatency bool // from the user
}

func (u *setup) Keys(s *config.Settings) []config.Key {
	const trial = config.ShapesTrial
	return slices.Concat([]config.Key{
		{Path: "queue_pairs", Default: "1", Parse: config.Whole(&u.queuePairs, 1, timing.MaxQueuePairs), Column: "queue_pairs", Shown: true, Reach: trial},
		s.PortsKey(func() bool { return s.Links == "" || s.PortsGiven }), s.SwitchesKey(nil), s.MiddleKey(),
	}, s.PodKeys(), s.CableKeys(), []config.Key{
		{Path: "fabric.speed", Parse: config.Speed(&u.speed), Column: "speed", Reach: trial},
		{Path: "fabric.latency", Parse: config.Seconds(&u.latency), Column: "latency", Reach: trial},
		{Path: "fabric.server", Default: "1", Parse: config.Whole(&u.server, 1, 1<<20), Column: "server"},
		{Path: "fabric.rails", Default: "false", Parse: config.Boolean(&u.rails), Column: "rails", Reach: trial},
		{Path: "traffic.placement", Default: packed, Parse: config.OneOf(&u.placement, "placement", packed, atRandom), Column: "placement", Shown: true},
		{Path: "traffic.bytes", Parse: config.Bytes(&u.bytes), Column: "bytes", Applies: u.lacksBytes, Reach: trial},
		{Path: "traffic.jobs", Parse: config.Jobs(&u.jobs)},
	})
}

func hasNoBytes(p traffic.Phase) bool { return p.Collective != "" && p.Bytes == 0 }

func (u *setup) lacksBytes() bool {
	return slices.ContainsFunc(u.jobs, func(job config.Job) bool { return slices.ContainsFunc(job.Phases, hasNoBytes) })
}

func (u *setup) Check(c *config.Config, p *config.Point) error {
	switch {
	case u.jobs == nil:
		return c.Errorf("traffic.jobs", "is missing; closfab init training writes an example")
	case u.lacksBytes() && u.bytes == 0:
		return c.Errorf("traffic.jobs", "a collective has no bytes, so give it some, or give traffic.bytes")
	case u.speed == 0 && p.Links == "":
		return c.Errorf("fabric.speed", "is missing; give that of every cable, as in 400G")
	}
	c.WarnUnlessRuns(p, "queue_pairs", timing.ECMP, timing.Best)
	u.hasLatency = c.Given("fabric.latency")
	if u.speed > 0 {
		p.Read.Capacity = config.InGigabits(u.speed) // for cables that fabric.links gives no speed
	}
	if err := c.CheckTraffic(p); err != nil || p.Links != "" {
		return err
	}
	if _, err := u.place(p.Fabric.Ports*p.Fabric.Switches, p.Fabric.Ports, 0); err != nil {
		return c.Errorf("traffic.jobs", "%w", err)
	}
	return nil
}

// Bytes implements [kind.Sizer].
func (u *setup) Bytes(p *config.Point, w *workload.Workload) (bytes float64, key string) {
	const eachConnection, eachPart, eachPartInFlight = 130, 50, 550
	_, jobs, _ := u.draw(kind.Trial{Point: p, Workload: w}) // Ready reports any error
	for _, job := range jobs {
		schedules, _ := job.Schedules()
		var mostAtOnce float64
		for _, s := range schedules {
			atOnce := float64(len(job.Hosts)) * float64(s.Fan)
			mostAtOnce = max(mostAtOnce, atOnce)
			bytes += atOnce * float64(s.Rounds) * float64(eachConnection+eachPart*u.queuePairs)
		}
		bytes += mostAtOnce * float64(eachPartInFlight*u.queuePairs)
	}
	return bytes, "traffic.jobs"
}

func (*setup) Calls(kind.Trial) (*fabric.CallSet, error) {
	return nil, errors.New("kind collective has flows, and no calls")
}

func (u *setup) Prepare(t kind.Trial) (kind.Measure, error) {
	on, jobs, err := u.draw(t)
	if err != nil {
		return nil, err
	}
	var simulation *timing.Simulation // made for the first strategy, since that takes a context
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		if simulation == nil {
			const ideal = 0.25 // about the share of the time that its run on one switch takes
			if simulation, err = timing.OfJobs(meter.Part(ctx, 0, ideal), on, jobs); err != nil {
				return nil, blameFailures(t, err)
			}
			ctx = meter.Part(ctx, ideal, 1)
		}
		opts := timing.Options{Strategy: s.Name, QueuePairs: u.queuePairs, Seed: t.Seed("strategy")}
		if s.Routing != nil {
			opts.Strategy, opts.Planner = timing.Best, s.Routing
		}
		result, err := simulation.Run(ctx, opts)
		if err != nil {
			return nil, err
		}
		return recordOf(result), nil
	}, nil
}

func blameFailures(t kind.Trial, err error) error {
	if _, noPath := errors.AsType[*timing.NoPathError](err); !noPath {
		return err
	}
	key := "fabric.links"
	if t.FailedLinks > 0 {
		key = "fabric.failed_links"
	} else if t.FailedMiddle > 0 {
		key = "fabric.failed_middle"
	}
	return t.Workload.Errorf(key, "trial %d would never finish: %w", t.Number+1, err)
}
