// Package blocking is the kind of experiment that asks how many calls that come and go are lost, and how many must move.
package blocking

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	simulator "github.com/closfab/closfab/experiments/blocking"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// Kind returns the kind.
func Kind() *kind.Kind {
	schema := config.Schema{Name: "blocking", Takes: config.Live, OnRequest: []string{online.Pools}, New: func() config.Setup { return &setup{} }}
	schema.Unsuited = func(strategy string, valueOf func(string) string) bool {
		return strategy == online.Rearrange && valueOf("estimator") == splitting
	}
	for _, s := range online.Strategies() {
		schema.Strategies = append(schema.Strategies, s.Name)
	}
	schema.Newer = colorers()
	schema.Strategies, schema.OnRequest = append(schema.Strategies, schema.Newer...), append(schema.OnRequest, schema.Newer...)
	return &kind.Kind{Schema: schema, Columns: columns(), Figures: kind.Figures{
		Charts: charts, Finding: finding, Brief: brief, Target: targets, Pairs: contest.Pairs,
		Question: "How many calls does each strategy lose inside the fabric, and how many middle switches does it need?",
		Caption:  "Fabric blocking with each strategy, and its 95% interval; < marks an upper limit.",
	}}
}

// colorers are the sizing strategies that recolor a live fabric.
func colorers() (names []string) {
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		if s.Name != online.FirstFit {
			names = append(names, s.Name)
		}
	}
	return names
}

const (
	splitting        = "splitting"
	mostForSplitting = 64 // middle switches
)

type setup struct {
	arrivals, warmup   int64 // the warm-up is config.Unset for the default
	steps              int64
	maxMoves           int // config.Unset for no cap
	verify, hunt       bool
	load, occupancy    *big.Rat
	holding, estimator string
	sigma, shape       *big.Rat
}

func (u *setup) Keys(s *config.Settings) []config.Key {
	const trial = config.ShapesTrial
	holding := func(name string) func() bool { return func() bool { return s.Drawn() && u.holding == name } }
	return slices.Concat([]config.Key{
		{Path: "arrivals", Default: "100000", Parse: config.Whole(&u.arrivals, 1, 1e14), Column: "arrivals", Applies: s.Drawn, Reach: trial},
		{Path: "warmup", Default: "auto", Parse: config.WholeOr(&u.warmup, "auto", 1e14), Column: "warmup", Reach: trial},
		{Path: "max_moves", Default: "unlimited", Parse: config.WholeOr(&u.maxMoves, "unlimited", math.MaxInt32), Column: "max_moves", Reach: trial},
		{Path: "steps", Default: fmt.Sprint(online.DefaultSteps), Parse: config.Whole(&u.steps, 1, 1e15), Column: "steps", Reach: trial},
	}, s.PrecisionKeys(), []config.Key{
		{Path: "estimator", Default: "plain", Parse: config.OneOf(&u.estimator, "estimator", "plain", splitting), Column: "estimator", Reach: trial},
		{Path: "verify", Default: "false", Parse: config.Boolean(&u.verify), Reach: trial},
		s.PortsKey(nil), s.SwitchesKey(s.Drawn), s.AutoMiddleKey(),
	}, s.CableKeys(), []config.Key{
		s.PatternKey(),
		{Path: "traffic.load", Default: "0.7", Parse: config.Positive(&u.load, 1000), Column: "load", Shown: true,
			Applies: func() bool { return s.Drawn() && u.occupancy == nil }},
		{Path: "traffic.occupancy", Parse: config.Positive(&u.occupancy, 1), Column: "occupancy", Shown: true, Applies: s.Drawn, Replaces: "traffic.load"},
		{Path: "traffic.hunt", Default: "false", Parse: config.Boolean(&u.hunt), Column: "hunt", Applies: s.Drawn, Reach: trial},
		{Path: "traffic.holding", Default: "exponential", Parse: config.OneOf(&u.holding, "holding time", "exponential", "deterministic", "lognormal", "pareto"),
			Column: "holding", Applies: s.Drawn, Reach: trial},
		{Path: "traffic.holding_sigma", Default: "1", Parse: config.Positive(&u.sigma, 3), Column: "holding_sigma", Applies: holding("lognormal"), Reach: trial},
		{Path: "traffic.holding_shape", Default: "2.5", Parse: config.Between(&u.shape, 1, 100), Column: "holding_shape", Applies: holding("pareto"), Reach: trial},
	}, s.HotspotKeys(), s.SourceKeys())
}

func (u *setup) Check(c *config.Config, p *config.Point) error {
	if !p.Drawn() && !p.FromFile() {
		return c.Errorf("traffic.pattern", "%s is a fixed call set, so it makes no arrivals", p.Pattern.Name)
	}
	if err := c.CheckTraffic(p); err != nil {
		return err
	}
	if err := u.checkSplitting(p); err != nil {
		return c.Errorf("estimator", "%w", err)
	}
	recolorer := slices.IndexFunc(p.Strategies, func(name string) bool {
		return slices.Contains(p.Recoloring, name) || slices.Contains(colorers(), name) && !p.IsOwn(name)
	})
	if recolorer < 0 {
		c.WarnUnlessRuns(p, "max_moves", online.Rearrange)
	} else if !p.Ideal() {
		return c.Errorf("strategies", "%s recolors the fabric, which needs one whole link for each pair of switches; on real cables, use rearrange", p.Strategies[recolorer])
	}
	c.WarnUnlessRuns(p, "steps", rearrange.Best, rearrange.Exact)
	f := p.Fabric
	if most := min(1, float64((f.Middle-p.FailedMiddle)*p.Parallel)/float64(f.Ports)); p.Links == "" && p.Drawn() && u.occupancy != nil && config.Float(u.occupancy) >= most {
		return c.Errorf("traffic.occupancy", "%s cannot be reached: with %d ports and %d middle switches it stays below %.4g",
			fabric.FormatRate(u.occupancy), f.Ports, f.Middle, most)
	}
	return nil
}

// MiddleRange is where fabric.middle: auto looks. On as many as pools needs, no strategy that packs its calls should lose one.
func (u *setup) MiddleRange(p *config.Point) (least, most int) {
	least, most = p.FailedMiddle+1, p.FailedMiddle+online.PoolsNeed(p.Fabric.Ports)
	if u.occupancy != nil { // so that the links can carry it
		least += int(config.Float(u.occupancy) * float64(p.Fabric.Ports) / float64(p.Parallel))
	}
	if u.estimator == splitting {
		most = min(most, mostForSplitting)
	}
	return min(least, most), most
}

// checkSplitting refuses before any trial what the estimator would refuse in one.
func (u *setup) checkSplitting(p *config.Point) error {
	switch {
	case u.estimator != splitting:
		return nil
	case p.FromFile():
		return errors.New("splitting needs Poisson arrivals, and a trace has only one past")
	case p.Parallel > 1:
		return errors.New("splitting does not model parallel cables")
	}
	m := u.modelOn(p, p.Fabric)
	for _, name := range p.Strategies {
		var err error
		if m.Strategy, err = online.Lookup(name); err != nil || p.IsOwn(name) {
			m.Strategy = online.Strategy{Name: name}
		}
		if err := m.CanSplit(); err != nil {
			return err
		}
	}
	return nil
}

// maySplit reports whether a config of plain simulation, which may be nil, would run with estimator: splitting.
func maySplit(c *config.Config) bool {
	return c != nil && !slices.ContainsFunc(c.Points, func(p *config.Point) bool {
		u := *p.Setup.(*setup)
		u.estimator = splitting
		isOutOfRange := p.AutoMiddle && p.Fabric.Middle > mostForSplitting
		return !isOutOfRange && u.checkSplitting(p) != nil
	})
}

// Shortened cuts the arrivals down to some that take a moment.
func (u *setup) Shortened() (kind.Setup, float64) {
	short := *u
	if u.estimator == splitting {
		short.arrivals = min(u.arrivals, 20_000)
	} else {
		short.arrivals = min(u.arrivals, 500_000)
	}
	return &short, float64(u.arrivals) / float64(short.arrivals)
}

func (u *setup) Ready(p *config.Point, w *workload.Workload) error {
	if !p.FromFile() {
		if p.Trials == 1 && !p.Adaptive() {
			w.Tell("trials", "trials: one replication shows no spread, so the interval around any loss runs from 0 to 1")
		}
		w.NoteRounding(p)
		return nil
	}
	trace, err := w.Trace()
	if err == nil && int64(len(trace.Spans)) <= max(0, u.warmup) {
		err = fmt.Errorf("the trace has %d calls, so none is left after a warmup of %d", len(trace.Spans), max(0, u.warmup))
	}
	if err != nil {
		return w.Errorf("traffic.file", "%w", err)
	}
	return nil
}

// Bytes implements [kind.Sizer].
func (*setup) Bytes(p *config.Point, w *workload.Workload) (float64, string) {
	const eachCall, eachCable = 260, 50
	if !p.Drawn() {
		return 0, ""
	}
	calls, cables := eachCall*w.CallsExpected(p), eachCable*w.CablesExpected(p)
	if cables > calls {
		return calls + cables, "fabric.middle"
	}
	return calls + cables, "fabric.ports"
}

// orNone turns a key, whose 0 is none, into a model's setting, whose 0 is the default.
func orNone(value int64) int64 {
	switch value {
	case config.Unset:
		return 0
	case 0:
		return simulator.None
	}
	return value
}

func (u *setup) model(t kind.Trial) *simulator.Model {
	m := u.modelOn(t.Point, t.Workload.Fabric(t.Point))
	if t.Activity != nil {
		m.Settling = func(reached float64) { t.Activity(fmt.Sprintf("settling: occupancy %.3f of %g", reached, m.Occupancy)) }
	}
	return m
}

func (u *setup) modelOn(p *config.Point, f fabric.Fabric) *simulator.Model {
	m := &simulator.Model{
		Splitting: u.estimator == splitting, Fabric: f, Verify: u.verify, Hunt: u.hunt, Pattern: p.TrafficPattern(), Mix: p.Mix,
		Load: config.Float(u.load), Occupancy: config.Float(u.occupancy), Arrivals: u.arrivals, Warmup: orNone(u.warmup), Steps: u.steps,
	}
	if u.maxMoves != config.Unset {
		m.MoveCap = new(u.maxMoves)
	}
	switch u.holding {
	case "deterministic":
		m.Holding = traffic.Deterministic()
	case "lognormal":
		m.Holding = traffic.Lognormal(config.Float(u.sigma))
	case "pareto":
		m.Holding = traffic.ParetoHolding(config.Float(u.shape))
	}
	return m
}

func seeds(t kind.Trial) simulator.Seeds {
	return simulator.Seeds{Traffic: t.Seed("traffic"), Timing: t.Seed("timing"), Strategy: t.Seed("strategy")}
}

func (u *setup) Calls(t kind.Trial) (*fabric.CallSet, error) {
	if t.FromFile() {
		return t.Workload.Calls(t.Point, t.Number)
	}
	if u.occupancy != nil {
		t.Workload.Tell("offers", "traffic.occupancy: the calls offered depend on the ports' state, so these are only of the same pattern and mix")
	}
	return u.model(t).Calls(seeds(t))
}

func (u *setup) Prepare(t kind.Trial) (kind.Measure, error) {
	return func(ctx context.Context, s kind.Strategy) (record kind.Record, err error) {
		m := u.model(t)
		if s.Live != nil {
			m.Strategy = *s.Live
		} else if m.Strategy, err = online.Lookup(s.Name); err != nil {
			return nil, err
		}
		tally, err := simulate(ctx, t, m)
		if _, ok := errors.AsType[*simulator.UnreachableError](err); ok {
			err = t.Workload.Errorf("traffic.occupancy", "%w (%s on %v)", err, s.Name, t.Fabric)
		}
		if err != nil {
			return nil, err
		}
		if total := tally.Total(); t.Drawn() && u.occupancy != nil && total.OfferedRate < 0.6*t.Mix.Mean()*float64(total.Offered) {
			t.Workload.Tell("mix", fmt.Sprintf("traffic.occupancy: at %g so few large calls find ports that the mean rate offered is under 60%% of the mix's, "+
				"which can lower blocking; classes.csv has the shares reached", m.Occupancy))
		}
		return recordOf(tally), nil
	}, nil
}

func simulate(ctx context.Context, t kind.Trial, m *simulator.Model) (_ *simulator.Tally, err error) {
	if !t.FromFile() {
		// Loads are whole units, so rounding a cable down to those refuses no call that fits.
		if m.Cabling, err = t.Workload.Topology(t.Point, t.Number, &fabric.CallSet{Capacity: t.Mix.Capacity()}, nil); err != nil {
			return nil, err
		}
		if m.Splitting {
			return simulator.Split(ctx, m, seeds(t))
		}
		return simulator.Run(ctx, m, seeds(t))
	}
	trace, err := t.Workload.Trace()
	if err != nil {
		return nil, err
	}
	ingresses, egresses := trace.Calls.Switches()
	m.Fabric.Switches = max(ingresses, egresses)
	if m.Cabling, err = t.Workload.Topology(t.Point, t.Number, trace.Calls, trace.Cabling); err != nil {
		return nil, err
	}
	return simulator.Replay(ctx, m, seeds(t), trace.Calls, trace.Spans)
}

func (u *setup) NewSummary(p *config.Point, strategy string) kind.Summary {
	m := u.modelOn(p, p.Fabric)
	s := &summary{pooled: simulator.Summary{Independent: p.FromFile()}, point: p, splits: u.estimator == splitting, isCold: m.StartsCold()}
	if builtIn, err := online.Lookup(strategy); err == nil && !p.IsOwn(strategy) && p.Drawn() && p.Ideal() {
		m.Strategy = builtIn
		s.pooled.NoLoss = m.NoLoss()
	}
	return s
}
