package kinds

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/simulate"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/traffic"
)

// A blocking trial's values are these three, and then seven for each band.
const (
	movesValue = iota
	mostMovesValue
	occupancyValue
	bandValues
)

// The values of a band. Rates are in links.
const (
	bandMin = iota
	bandMax
	bandOffered
	bandPortLost
	bandFabricLost
	bandOfferedRate
	bandLostRate
	valuesPerBand
)

// shareDigits is how precisely the result files give an estimated proportion.
const shareDigits = 6

var lossColumns = []string{
	"blocking", "blocking_low", "blocking_high",
	"port_blocking", "port_blocking_low", "port_blocking_high",
	"fabric_blocking", "fabric_blocking_low", "fabric_blocking_high",
}

// ClassColumns are the columns of classes.csv that follow the strategy.
func ClassColumns() []string {
	return slices.Concat([]string{"class", "rate_min", "rate_max", "offered", "offered_share", "admitted_share"}, lossColumns)
}

// blocking asks how many calls that come and go are lost, and how many must move.
func blocking() *Kind {
	return &Kind{
		Name: config.Blocking, signature: "fabric_blocking",
		Caption:      "Fabric blocking with each strategy; < marks a 95% upper limit where no loss was seen.",
		Prepare:      prepareBlocking,
		TrialColumns: []string{"offered", "port_lost", "fabric_lost", "offered_rate", "lost_rate", "moves", "moves_max", "occupancy_reached"},
		TrialCells: func(values []float64) ([]string, error) {
			if len(values) <= bandValues || (len(values)-bandValues)%valuesPerBand != 0 {
				return nil, errDamaged
			}
			total := sumBands(values)
			return format(digits, slices.Concat(total[bandOffered:], values[:bandValues])...), nil
		},
		SummaryColumns: slices.Concat([]string{"trials", "offered", "port_lost", "fabric_lost"}, lossColumns, []string{
			"bandwidth_blocking", "bandwidth_blocking_low", "bandwidth_blocking_high",
			"moves_mean", "moves_max", "occupancy_reached", "rate_mean", "lee_estimate", "jacobaeus_estimate",
		}),
		NewSummary: func(p *config.Point) Summary { return &blockingSummary{point: p} },
		charts:     blockingCharts, Finding: blockingFinding, Brief: blockingBrief,
	}
}

func prepareBlocking(w *Workload, p *config.Point, trial int) (Measure, error) {
	return func(ctx context.Context, strategy string) ([]float64, error) {
		m := model(p, trial, strategy)
		var tally *simulate.Tally
		var err error
		if p.FromFile() {
			ingresses, egresses := w.trace.Calls.Switches()
			m.Fabric.Switches = max(ingresses, egresses)
			tally, err = simulate.Replay(ctx, m, w.trace.Calls, w.spans)
		} else {
			w.noteRounding(p)
			tally, err = simulate.Run(ctx, m)
		}
		if _, ok := errors.AsType[*simulate.UnreachableError](err); ok {
			err = w.config.Errorf("traffic.occupancy", "%w (%s on %v)", err, strategy, p.Fabric)
		}
		if err != nil {
			return nil, err
		}
		link := float64(tally.Capacity)
		values := []float64{float64(tally.Moves), float64(tally.MostMoves), tally.Occupancy}
		for _, b := range tally.Bands {
			values = append(values, float64(b.Min)/link, float64(b.Max)/link,
				float64(b.Offered), float64(b.PortLost), float64(b.FabricLost), b.OfferedRate/link, b.LostRate/link)
		}
		if total := sumBands(values); p.Occupancy != nil && total[bandOfferedRate] < 0.6*p.Mix.Mean()*total[bandOffered] {
			w.tell("mix", fmt.Sprintf("traffic.occupancy: at %g so few large calls find ports that the mean rate offered is under 60%% of the mix's, "+
				"which can lower blocking; classes.csv has the shares reached", config.Float(p.Occupancy)))
		}
		return values, nil
	}, nil
}

func model(p *config.Point, trial int, strategy string) *simulate.Model {
	if strategy == "rearrange" && p.MaxMoves == 0 {
		strategy = "first-fit" // which it is, when nothing may move
	}
	return &simulate.Model{
		Fabric: p.Fabric, Strategy: strategy, MaxMoves: max(0, p.MaxMoves), Verify: p.Verify,
		Pattern: p.TrafficPattern(), Mix: p.Mix,
		Holding: map[string]*traffic.Holding{
			"deterministic": traffic.Deterministic(),
			"lognormal":     traffic.Lognormal(config.Float(p.Sigma)),
			"pareto":        traffic.ParetoHolding(config.Float(p.Shape)),
		}[p.Holding],
		Load: config.Float(p.Load), Occupancy: config.Float(p.Occupancy), Arrivals: p.Arrivals, Warmup: p.Warmup,
		TrafficSeed: p.Stream(trial, "traffic"), TimingSeed: p.Stream(trial, "timing"), StrategySeed: p.Stream(trial, "strategy"),
	}
}

func sumBands(values []float64) (total [valuesPerBand]float64) {
	for i, value := range values[bandValues:] {
		total[i%valuesPerBand] += value
	}
	return total
}

// losses are the three proportions of calls, in the order of lossColumns.
type losses struct{ all, port, fabric stats.Proportion }

func (l *losses) add(band []float64) {
	offered, accepted := band[bandOffered], band[bandOffered]-band[bandPortLost]
	l.all.Add(band[bandPortLost]+band[bandFabricLost], offered, offered)
	l.port.Add(band[bandPortLost], offered, offered)
	l.fabric.Add(band[bandFabricLost], accepted, accepted)
}

func (l *losses) admitted() float64 { return l.all.Chances - l.all.Hits }

type class struct {
	losses
	min, max float64
}

type blockingSummary struct {
	point *config.Point
	losses
	bandwidth                   stats.Proportion
	classes                     []class
	moves, mostMoves, occupancy stats.Sample
}

func (s *blockingSummary) Add(values []float64) {
	total := sumBands(values)
	s.add(total[:])
	s.bandwidth.Add(total[bandLostRate], total[bandOfferedRate], total[bandOffered])
	s.moves.Add(values[movesValue])
	s.mostMoves.Add(values[mostMovesValue])
	s.occupancy.Add(values[occupancyValue])
	for i, band := range slices.Collect(slices.Chunk(values[bandValues:], valuesPerBand)) {
		if i == len(s.classes) {
			s.classes = append(s.classes, class{min: band[bandMin], max: band[bandMax]})
		}
		s.classes[i].add(band)
		s.bandwidth.Weigh(band[bandMax], band[bandLostRate], band[bandPortLost]+band[bandFabricLost])
	}
}

// estimates returns each proportion and its limits. A trace has no replications,
// so its calls have to count as independent.
func (s *blockingSummary) estimates(proportions ...*stats.Proportion) []string {
	var cells []string
	for _, p := range proportions {
		low, high := p.Interval()
		if s.point.FromFile() {
			low, high = p.IndependentInterval()
		}
		cells = append(cells, format(shareDigits, p.Value(), low, high)...)
	}
	return cells
}

func (s *blockingSummary) Cells() []string {
	lee, jacobaeus := math.NaN(), math.NaN()
	if only := s.classes[0]; len(s.classes) == 1 && only.min == only.max && only.min > 0.5 && s.point.Pattern.Name == "uniform" {
		busy := s.occupancy.Mean() / only.min
		lee, jacobaeus = leeEstimate(s.point.Fabric, busy), jacobaeusEstimate(s.point.Fabric, busy)
	}
	return slices.Concat(
		format(digits, float64(s.moves.Count), s.all.Chances, s.port.Hits, s.fabric.Hits),
		s.estimates(&s.all, &s.port, &s.fabric, &s.bandwidth),
		format(shareDigits, s.moves.Sum/max(1, s.admitted()), s.mostMoves.Max, s.occupancy.Mean(), s.bandwidth.Chances/s.all.Chances, lee, jacobaeus))
}

func (s *blockingSummary) Classes() [][]string {
	var rows [][]string
	for i := range s.classes {
		c := &s.classes[i]
		rows = append(rows, slices.Concat(
			format(digits, float64(i+1), c.min, c.max, c.all.Chances),
			format(shareDigits, c.all.Chances/s.all.Chances, c.admitted()/max(1, s.admitted())),
			s.estimates(&c.all, &c.port, &c.fabric)))
	}
	return rows
}

// Precise holds when half the interval of fabric blocking is within the wanted share of its value.
func (s *blockingSummary) Precise() bool {
	low, high := s.fabric.Interval()
	return (high-low)/2 <= config.Float(s.point.Precision)*s.fabric.Value()
}
