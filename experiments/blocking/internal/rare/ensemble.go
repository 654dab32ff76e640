package rare

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/internal/meter"
)

// Tuning, from runs on fabrics from C(2, 2) to C(32, 32), with one rate and with several.
const (
	population = 200  // clones that are shared out by risk, and the most in one bin
	exploring  = 24   // clones that share the weight at or past a rank, where risk asks for no more
	newVisits  = 50   // to a bin, until which its risk is not believed
	tooHeavy   = 1e-3 // to leave to chance, since the ensemble's whole weight would wander
)

// A replication is cut into spans of time, to see whether a few bursts make up its estimate.
// Those of the pilot come first, and are only for judging the rest.
const (
	Batches      = 20
	PilotBatches = 8
)

// A Sum is a chance for each arrival, and the sum of the squares of each batch's part in it.
type Sum struct{ Value, Squares float64 }

func (s *Sum) add(part float64) {
	s.Value += part
	s.Squares += float64(part * part)
}

// An Estimate is what one ensemble found.
type Estimate struct {
	Lost, Pilot []Sum // by band: the chance of a loss inside

	// Closed is the chance that an arrival's switches have no path for the watched rate, whatever their ports say.
	// No call of that rate or below is lost otherwise.
	Closed Sum

	// Ceiling is the chance that some pair of switches is as near to blocking as the ensemble came steadily.
	// Blocking is no likelier than that, for the watched rate or any below it. OwnCeiling also asks that
	// the pair's ports be near to taking a call of that very rate, and so is lower.
	Ceiling, OwnCeiling float64
}

type ensemble struct {
	*gauge
	lightest float64
	stride   int // arrivals in a stage
	horizon  int // stages in a holding time

	scarce   []int // the bands that get forks
	isScarce []bool
	waits    bool // the load is light enough for forks

	clones, spare   []*clone
	bins            map[place]*bin
	known, filled   []*bin    // in order of discovery; those with clones now
	risk            float64   // what learn returned; 0 until some loss has been seen
	stages, learned int       // so far, and when it last did
	atRank, past    []float64 // the weight at each rank over all stages, and its mean at or past each in one

	// In this batch.
	lost          []float64 // the score of each band
	closed        float64
	levels, ranks []float64 // the weight at each count of closed middle switches, and at each rank
}

// Run estimates the losses of the calls of a watched rate and below. Every clone meets so many arrivals,
// and at least those of 40 holding times. None is split below the lightest weight, which keeps the depth finite.
func Run(ctx context.Context, m *Model, watched, arrivals int64, lightest float64, seed uint64) (*Estimate, error) {
	e := newEnsemble(m, watched, lightest, seed)
	if err := e.run(ctx, 10*e.horizon); err != nil {
		return nil, err
	}
	perBatch := max(2*e.horizon, int(arrivals)/e.stride/Batches)
	pilot, err := e.measure(meter.Part(ctx, 0, 0.2), PilotBatches, perBatch/2)
	if err != nil {
		return nil, err
	}
	found, err := e.measure(meter.Part(ctx, 0.2, 1), Batches, perBatch)
	if err != nil {
		return nil, err
	}
	found.Pilot = pilot.Lost
	return found, nil
}

func newEnsemble(m *Model, watched int64, lightest float64, seed uint64) *ensemble {
	e := &ensemble{gauge: newGauge(newRunner(m, watched, rand.NewPCG(seed, 0x5911))), lightest: lightest, bins: map[place]*bin{}}
	e.lost, e.levels = make([]float64, len(e.bands)), make([]float64, m.Middle+1)
	// In a stage, about one arrival of some size meets a given pair of switches.
	e.stride = max(1, int(0.4*float64(m.Switches)*max(1, 0.5/m.Mix.Mean())))
	e.horizon = max(8, int(m.Rate)/e.stride)
	e.waits = m.Rate < unlikelyWait*float64(2*m.Middle)
	e.findScarce()
	first := e.empty()
	e.advance(first, max(1000, int(20*m.Rate))) // after which e⁻²⁰ of the empty start remains
	e.calibrate(first, max(20_000, int(20*m.Rate)), e.stride)
	e.ranks = make([]float64, e.highestRank()+1)
	e.atRank, e.past = slices.Clone(e.ranks), slices.Clone(e.ranks)
	e.clones = []*clone{first}
	return e
}

// measure runs so many batches of so many stages.
func (e *ensemble) measure(ctx context.Context, batches, perBatch int) (*Estimate, error) {
	found := &Estimate{Lost: make([]Sum, len(e.bands))}
	stages := float64(batches * perBatch)
	var levels, ranks [][]float64 // of each batch
	for batch := range batches {
		meter.Of(ctx)(float64(batch) / float64(batches))
		e.closed = 0
		clear(e.lost)
		clear(e.levels)
		clear(e.ranks)
		if err := e.run(ctx, perBatch); err != nil {
			return nil, err
		}
		for band, lost := range e.lost {
			found.Lost[band].add(lost / stages)
		}
		found.Closed.add(e.closed / stages)
		levels, ranks = append(levels, slices.Clone(e.levels)), append(ranks, slices.Clone(e.ranks))
	}
	found.Ceiling, found.OwnCeiling = ceiling(levels)/stages, ceiling(ranks)/stages
	return found, nil
}

// ceiling returns the weight at or past the highest level that many batches had a part in.
func ceiling(reached [][]float64) float64 {
	past := make([]float64, len(reached))
	for level := len(reached[0]) - 1; ; level-- {
		var sum, squares float64
		for batch := range reached {
			past[batch] += reached[batch][level]
			sum, squares = sum+past[batch], squares+float64(past[batch]*past[batch])
		}
		if level == 0 || sum > 0 && sum*sum >= Batches/3*squares {
			return sum
		}
	}
}

func (e *ensemble) run(ctx context.Context, stages int) error {
	for range stages {
		e.stages++
		if e.stages%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		} else if e.stages >= max(4*e.horizon, 2*e.learned) {
			e.risk, e.learned = learn(e.known, e.stages, e.horizon), e.stages
		}
		for _, c := range e.clones {
			e.stage(c)
		}
		e.clones = e.clones[:0]
		e.tally()
		for _, b := range e.filled {
			e.resample(b)
		}
		e.filled = e.filled[:0]
	}
	return nil
}

// tally brings past up to date.
func (e *ensemble) tally() {
	sum := 0.0
	for rank := len(e.past) - 1; rank >= 0; rank-- {
		sum += e.atRank[rank]
		e.past[rank] = sum / float64(e.stages)
	}
}

// sort scores a clone, and puts it in its bin. It has such a part of the weight with which it began the stage.
func (e *ensemble) sort(c *clone, part float64) {
	rank, blocked := e.findNearest(c)
	p := e.placeOf(c)
	e.ranks[rank] += c.weight
	e.atRank[rank] += c.weight
	b := c.bin
	if b == nil || b.place != p {
		b = e.bins[p]
	}
	if b == nil {
		b = &bin{place: p, rank: rank}
		e.bins[p], e.known = b, append(e.known, b)
	}
	b.visits++
	if blocked {
		lost, closed := e.score(c, c.weight, e.lost)
		b.score += lost
		e.closed += float64(c.weight * closed)
		e.levels[e.Middle] += c.weight
	} else {
		e.levels[p.closed] += c.weight
	}
	if c.bin != nil {
		c.bin.leave(b, part)
	}
	if len(b.clones) == 0 {
		e.filled = append(e.filled, b)
	}
	c.bin, b.clones, b.weight = b, append(b.clones, c), b.weight+c.weight
}
