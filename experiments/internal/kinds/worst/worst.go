// Package worst is the kind of experiment that searches for each strategy's worst calls.
package worst

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	hunter "github.com/closfab/closfab/rearrange/worst"
	"github.com/closfab/closfab/traffic/callfile"
)

func sheet() kind.Sheet[*hunter.Case] {
	used := kind.Count("middle_used", func(c *hunter.Case) int { return c.MiddleUsed })
	lower := kind.Count("lower_bound", func(c *hunter.Case) int { return c.LowerBound })
	tried := kind.Count("tried", func(c *hunter.Case) int { return int(c.Tried) })
	return kind.Sheet[*hunter.Case]{
		Measures: []kind.Value[*hunter.Case]{
			used, lower, kind.Count("upper_bound", func(c *hunter.Case) int { return c.UpperBound }), kind.Whether("optimal", (*hunter.Case).Optimal),
			kind.Count("calls", func(c *hunter.Case) int { return len(c.Calls.Calls) }),
			kind.Count("switches_used", func(c *hunter.Case) int { return max(c.Calls.Switches()) }),
			kind.Whether("minimal", func(c *hunter.Case) bool { return c.Minimal }), tried,
		},
		Statistics: []kind.Statistic{used.Max().As("middle_max"), used.Mean().As("middle_mean"), used.Min().As("middle_min"), lower.Max(), tried.Mean()},
	}
}

// Kind returns the kind.
func Kind() *kind.Kind {
	// Melen–Turner has no worst case, since more small calls always make it worse, and the search for best is nearly that for exact.
	schema := config.Schema{Name: "worst", OnRequest: []string{rearrange.MelenTurner, rearrange.Best}, Takes: config.Routing, New: func() config.Setup { return &setup{} }}
	for _, s := range rearrange.Strategies(rearrange.Sizing) {
		schema.Strategies = append(schema.Strategies, s.Name)
	}
	return &kind.Kind{
		Schema: schema, Columns: sheet().Columns(), WriteCalls: writeCalls, Rematch: rematch,
		Figures: kind.Figures{Charts: charts, Finding: finding, Brief: brief, Pairs: figure.Contest{Column: "middle_mean", Trial: figure.Column("middle_used")}.Pairs,
			Question: "How many middle switches can each strategy be made to use, against the known bounds?",
			Caption:  "The most middle switches that each strategy was made to use. In the bounds, n is the ports on an edge switch.\n" + figure.BoundsInWords},
	}
}

type setup struct{ hunter.Options }

func (u *setup) Keys(s *config.Settings) []config.Key {
	return []config.Key{
		{Path: "steps", Default: "1000000000", Parse: config.Whole(&u.Steps, 1, 1e15), Column: "steps", Reach: config.ShapesTrial},
		{Path: "fabric.ports", Default: "8", Parse: config.Whole(&s.Fabric.Ports, 1, hunter.MaxPorts), Column: "ports"},
		{Path: "fabric.switches", Parse: config.Whole(&s.Fabric.Switches, 1, hunter.MaxSwitches), Column: "switches"},
		{Path: "traffic.rates", Parse: config.Rates(&u.Rates)},
	}
}

func (u *setup) Check(c *config.Config, p *config.Point) error {
	u.Ports, u.Switches = p.Fabric.Ports, p.Fabric.Switches
	if err := u.Options.Check(); err != nil {
		return c.Errorf("traffic.rates", "%w", err)
	}
	return nil
}

func (*setup) Ready(*config.Point, *workload.Workload) error { return nil }

func (*setup) Calls(kind.Trial) (*fabric.CallSet, error) {
	return nil, errors.New("kind worst finds other calls for each strategy; a run writes them to its folder")
}

// A record is the measures, the units in a link, and then these numbers for each call.
const numbersInACall = 5

func optionsOf(t kind.Trial, s kind.Strategy) hunter.Options {
	opts := t.Setup.(*setup).Options
	opts.Strategy, opts.Own, opts.Seed = s.Name, s.Routing, t.Seed("search")
	return opts
}

func (*setup) Prepare(t kind.Trial) (kind.Measure, error) {
	return func(ctx context.Context, s kind.Strategy) (kind.Record, error) {
		found, err := hunter.Search(ctx, optionsOf(t, s))
		if err != nil {
			return nil, err
		}
		return recordOf(found), nil
	}, nil
}

// rematch keeps a strategy's own worst calls, unless those of another search are worse for it.
func rematch(ctx context.Context, t kind.Trial, s kind.Strategy, own kind.Record, others []kind.Record) (kind.Record, error) {
	worstSoFar, err := caseOf(own)
	if err != nil {
		return nil, err
	}
	count := func(c *hunter.Case) int {
		if s.Name == rearrange.Exact {
			return c.LowerBound
		}
		return c.MiddleUsed
	}
	for _, other := range others {
		found, err := caseOf(other)
		if err == nil {
			found, err = hunter.Score(ctx, optionsOf(t, s), found)
		}
		if err != nil {
			return nil, err
		}
		if count(found) > count(worstSoFar) {
			found.Tried = worstSoFar.Tried
			worstSoFar, own = found, recordOf(found)
		}
	}
	return own, nil
}

func recordOf(found *hunter.Case) kind.Record {
	record := append(sheet().Record(found), float64(found.Calls.Capacity))
	for i, c := range found.Calls.Calls {
		record = append(record, float64(c.Ingress), float64(c.Egress), float64(c.Rate), float64(found.IngressPort[i]), float64(found.EgressPort[i]))
	}
	return record
}

func split(record kind.Record) (measures, calls kind.Record, err error) {
	count := len(sheet().Measures)
	if len(record) <= count || (len(record)-count-1)%numbersInACall != 0 {
		return nil, nil, kind.ErrDamaged
	}
	return record[:count], record[count:], nil
}

// caseOf returns a record's calls, and the figures that a rematch goes by.
func caseOf(record kind.Record) (*hunter.Case, error) {
	measures, numbers, err := split(record)
	if err != nil {
		return nil, err
	}
	figure := func(name string) int { return int(measures[slices.Index(sheet().Columns().Trial, name)]) }
	found := &hunter.Case{MiddleUsed: figure("middle_used"), LowerBound: figure("lower_bound"), Tried: int64(figure("tried"))}
	found.Calls = &fabric.CallSet{Capacity: int64(numbers[0])}
	for c := range slices.Chunk(numbers[1:], numbersInACall) {
		found.Calls.Calls = append(found.Calls.Calls, fabric.Call{Ingress: int32(c[0]), Egress: int32(c[1]), Rate: int64(c[2])})
		found.IngressPort, found.EgressPort = append(found.IngressPort, int32(c[3])), append(found.EgressPort, int32(c[4]))
	}
	return found, nil
}

func writeCalls(w io.Writer, record kind.Record) error {
	found, err := caseOf(record)
	if err != nil {
		return err
	}
	return callfile.WritePorts(w, found.Calls, found.IngressPort, found.EgressPort)
}

func (*setup) NewSummary(*config.Point, string) kind.Summary { return summary{sheet().NewSummary()} }

type summary struct{ kind.Summary }

func (s summary) Add(record kind.Record) ([]string, error) {
	measures, _, err := split(record)
	if err != nil {
		return nil, err
	}
	return s.Summary.Add(measures)
}
