package rare

import (
	"context"
	"math/rand/v2"
	"slices"
)

// Tuning, from runs on fabrics from C(3, 3) to C(8, 8), with one rate and with three.
const (
	population = 200 // clones that are shared out by risk, and the most in one bin
	exploring  = 8   // clones in a bin of which little is known
	newVisits  = 50  // until which that is so
)

// Batches is how many spans of time a replication is cut into, to see whether a few bursts make up its estimate.
const Batches = 20

// An Estimate is what one ensemble found, for each arrival.
type Estimate struct {
	Lost    []float64 // by band: the chance of a loss inside
	Squares []float64 // the sum of the squares of each batch's part in that

	// Ceiling is the chance that some pair of switches is as near to blocking as the ensemble came steadily.
	// Blocking is no likelier than that.
	Ceiling float64
}

type ensemble struct {
	*gauge
	lightest float64
	stride   int // arrivals in a stage

	clones, spare   []*clone
	bins            map[place]*bin
	known, filled   []*bin  // in order of discovery; those with clones now
	risk            float64 // what learn returned; 0 until some loss has been seen
	stages, learned int     // so far, and when it last did
	found           Estimate
	lost, levels    []float64 // in this batch: the score of each band, and the weight at each count of closed middle switches
}

// Run estimates the losses of some bands, over so many arrivals of every clone.
// None is split below the lightest weight, which keeps the depth finite.
func Run(ctx context.Context, m *Model, bands []int, arrivals int64, lightest float64, seed uint64) (*Estimate, error) {
	var watched int64
	for _, band := range bands {
		watched = max(watched, m.Mix.Bands()[band].Max)
	}
	e := &ensemble{gauge: newGauge(newRunner(m, watched, rand.NewPCG(seed, 0x5911)), bands), lightest: lightest, bins: map[place]*bin{}, levels: make([]float64, m.Middle+1)}
	e.found.Lost, e.found.Squares, e.lost = make([]float64, len(e.bands)), make([]float64, len(e.bands)), make([]float64, len(e.bands))
	// In a stage, about one arrival of some size meets a given pair of switches.
	e.stride = max(1, int(0.4*float64(m.Switches)*max(1, 0.5/m.Mix.Mean())))
	first := e.empty()
	e.advance(first, max(1000, int(20*m.Rate))) // after which e⁻²⁰ of the empty start remains
	e.calibrate(first, max(20_000, int(20*m.Rate)), e.stride)
	e.clones = []*clone{first}

	horizon := max(8, int(m.Rate)/e.stride) // the stages in a holding time
	perBatch := max(2*horizon, int(arrivals)/e.stride/Batches)
	if err := e.run(ctx, max(3*perBatch, 10*horizon), horizon); err != nil {
		return nil, err
	}
	stages, reached := float64(Batches*perBatch), make([][]float64, Batches)
	for batch := range Batches {
		clear(e.levels)
		clear(e.lost)
		if err := e.run(ctx, perBatch, horizon); err != nil {
			return nil, err
		}
		for band, lost := range e.lost {
			part := lost / stages
			e.found.Lost[band], e.found.Squares[band] = e.found.Lost[band]+part, e.found.Squares[band]+float64(part*part)
		}
		reached[batch] = slices.Clone(e.levels)
	}
	e.found.Ceiling = ceiling(reached) / stages
	return &e.found, nil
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

func (e *ensemble) run(ctx context.Context, stages, horizon int) error {
	for range stages {
		e.stages++
		if e.stages%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		} else if e.stages >= max(4*horizon, 2*e.learned) {
			e.risk, e.learned = learn(e.known, e.stages, horizon), e.stages
		}
		for _, c := range e.clones {
			e.advance(c, e.stride)
			e.sort(c)
		}
		e.clones = e.clones[:0]
		for _, b := range e.filled {
			e.resample(b)
		}
		e.filled = e.filled[:0]
	}
	return nil
}

// sort scores a clone, and puts it in its bin.
func (e *ensemble) sort(c *clone) {
	p, blocked := e.locate(c)
	b := c.bin
	if b == nil || b.place != p {
		b = e.bins[p]
	}
	if b == nil {
		b = &bin{place: p}
		e.bins[p], e.known = b, append(e.known, b)
	}
	b.visits++
	if blocked {
		b.score += e.score(c, c.weight, e.lost)
		e.levels[e.Middle] += c.weight
	} else {
		e.levels[p.closed] += c.weight
	}
	if c.bin != nil {
		c.bin.leave(b)
	}
	if len(b.clones) == 0 {
		e.filled = append(e.filled, b)
	}
	c.bin, b.clones, b.weight = b, append(b.clones, c), b.weight+c.weight
}

// resample brings a bin's clones near to one weight, and keeps the bin's own. A heavy clone is split
// evenly. Light ones are merged, and each survives with a chance in proportion to its weight.
func (e *ensemble) resample(b *bin) {
	wanted := float64(exploring)
	if e.risk > 0 && b.visits > newVisits {
		wanted = min(max(population*b.weight*b.risk/e.risk, 1), population)
	}
	target := b.weight / wanted
	var merged *clone
	for _, c := range b.clones {
		switch {
		case c.weight >= 2*target:
			e.split(c, int(c.weight/target+0.5))
		case c.weight > target/2:
			e.clones = append(e.clones, c)
		case merged == nil:
			merged = c
		default:
			sum := merged.weight + c.weight
			if e.chance()*sum < c.weight {
				merged, c = c, merged
			}
			merged.weight, e.spare = sum, append(e.spare, c)
			if sum > target*0.75 {
				e.clones, merged = append(e.clones, merged), nil
			}
		}
	}
	if merged != nil {
		e.clones = append(e.clones, merged)
	}
	b.stay, b.clones, b.weight = b.stay+b.weight, b.clones[:0], 0
}

func (e *ensemble) split(c *clone, parts int) {
	if c.weight < e.lightest {
		parts = 1
	}
	c.weight /= float64(parts)
	e.clones = append(e.clones, c)
	for range parts - 1 {
		var twin *clone
		if last := len(e.spare) - 1; last >= 0 {
			twin, e.spare = e.spare[last], e.spare[:last]
		} else {
			twin = &clone{}
		}
		twin.copyOf(c)
		e.clones = append(e.clones, twin)
	}
}
