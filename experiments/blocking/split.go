package blocking

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/experiments/blocking/internal/rare"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A Rare is what [Split] found for one class, for each arrival of any class.
type Rare struct {
	Lost    float64 // the chance that it is of the class, and is refused inside
	Squares float64 // the sum of the squares of each span of time's part in that
	Ceiling float64 // a steadier estimate of something that Lost cannot exceed

	// Checks are what the estimate is trusted by. If they are nil, its own spans must do.
	Checks *Checks
}

// Checks are further estimates for a class, each with its squares as in [Rare].
type Checks struct {
	Pilot, PilotSquares float64 // the loss again, from other spans of time

	// Closed is the chance that an arrival finds no path for some rate that is at least the class's; 0 if that was not looked at.
	Closed, ClosedSquares float64

	Share float64 // of the class among the arrivals
}

// rule returns the estimator's own form of a strategy that moves nothing.
func (m *Model) rule() (rule rare.Rule, ok bool) {
	name := m.Strategy.Name
	if most := m.moveCap(); name == online.Rearrange && most != nil && *most == 0 {
		name = online.FirstFit
	}
	i := slices.Index([]string{rare.FirstFit: online.FirstFit, rare.BestFit: online.BestFit, rare.LeastLoaded: online.LeastLoaded, rare.Random: online.Random}, name)
	return rare.Rule(i), i >= 0 && m.Strategy.BuiltIn()
}

// CanSplit returns the reason why [Split] does not serve the model, if there is one.
func (m *Model) CanSplit() error {
	_, copyable := m.rule()
	switch f := m.Fabric; {
	case m.Occupancy > 0:
		return errors.New("splitting needs a Poisson load, and at a set occupancy the arrivals depend on the past")
	case m.Holding != nil:
		return errors.New("splitting needs exponential holding times, with which a fabric's calls are all of its state")
	case m.Mix == nil || !slices.Contains(m.NoLoss(), false):
		return m.check()
	case !copyable:
		return fmt.Errorf("splitting copies the fabric and its rule, which it can do for first-fit, best-fit, least-loaded and random, but not for %s on %v, where no theorem rules loss out", m.Strategy.Name, f)
	case m.topology().Parallel() > 1:
		return errors.New("splitting does not model parallel cables")
	case f.Middle > rare.MaxMiddle || f.Switches > rare.MaxSwitches || f.Ports*f.Switches > rare.MaxPorts || m.Mix.Capacity() > rare.MaxCapacity:
		return fmt.Errorf("splitting takes at most %d middle switches, %d switches and %d ports a side, and rates that share a unit of 10⁻⁹ of a link", rare.MaxMiddle, rare.MaxSwitches, rare.MaxPorts)
	}
	return m.check()
}

// Split is [Run] with an unbiased estimate of the losses inside, however rare, from many weighted copies of the
// fabric. Each copy meets a fifth of the model's arrivals, and at least those of 40 holding times.
func Split(ctx context.Context, m *Model, seeds Seeds) (*Tally, error) {
	if err := m.CanSplit(); err != nil {
		return nil, err
	}
	const counting = 0.1 // about the share of the time that the plain runs take
	tally, err := Run(meter.Part(ctx, 0, counting), m, seeds)
	if err != nil {
		return nil, err
	}
	for range tally.Classes {
		tally.Rare = append(tally.Rare, Rare{Checks: &Checks{}})
	}
	random := rand.New(rand.NewPCG(seeds.Traffic, seeds.Timing))
	open, err := m.countCommon(meter.Muted(ctx), tally.Rare, random)
	if err != nil {
		return nil, err
	}
	if err := m.splitOpen(meter.Part(ctx, counting, 1), open, tally.Rare, seeds.Traffic, random); err != nil {
		return nil, err
	}
	for band, share := range m.Mix.Shares() {
		tally.Rare[band].Checks.Share = share
	}
	return tally, nil
}

// splitOpen gives each group of classes an ensemble, the largest first, until the rest are known to count for little.
func (m *Model) splitOpen(ctx context.Context, open []int, found []Rare, patternSeed uint64, random *rand.Rand) error {
	const negligible = 0.1
	groups := m.groups(open)
	for i, group := range groups {
		served := slices.Concat(groups[i:]...)
		var lost, rest float64
		for band, r := range found {
			if slices.Contains(served, band) {
				rest += cmp.Or(float64(r.Checks.Closed*m.Mix.Shares()[band]), r.Ceiling)
			} else {
				lost += r.Lost
			}
		}
		if i > 0 && rest <= negligible*lost {
			break
		}
		arrivals := m.Arrivals / 5
		if lost > 0 {
			arrivals /= 4
		}
		parts, err := m.forSplitting(patternSeed, random.Uint64())
		if err != nil {
			return err
		}
		watched := m.Mix.Bands()[group[0]].Max
		for _, band := range served {
			found[band] = Rare{Checks: &Checks{}}
		}
		ofGroup := meter.Part(ctx, 1-math.Ldexp(1, -2*i), 1-math.Ldexp(1, -2*i-2)) // each may be the last, and gets less effort
		for done, part := range parts {
			e, err := rare.Run(meter.Nth(ofGroup, done, len(parts)), part.Model, watched, arrivals, max(1e-19, lost*1e-5), random.Uint64())
			if err != nil {
				return err
			}
			for _, band := range served {
				found[band].add(e, band, m.Mix, watched, part.share)
			}
		}
	}
	return nil
}

// add takes in what an ensemble found on a part of the fabric, as if the parts' bursts came together.
func (r *Rare) add(e *rare.Estimate, band int, mix *traffic.Mix, watched int64, partShare float64) {
	add := func(value, squares *float64, sum rare.Sum, share float64) {
		spread := math.Sqrt(*squares) + float64(share*math.Sqrt(sum.Squares))
		*value, *squares = *value+float64(share*sum.Value), spread*spread
	}
	share, ceiling := partShare*mix.Shares()[band], e.Ceiling
	if mix.Bands()[band].Min == watched {
		ceiling = min(ceiling, e.OwnCeiling)
	}
	r.Ceiling += float64(share * ceiling)
	add(&r.Lost, &r.Squares, e.Lost[band], partShare)
	add(&r.Checks.Pilot, &r.Checks.PilotSquares, e.Pilot[band], partShare)
	add(&r.Checks.Closed, &r.Checks.ClosedSquares, e.Closed, partShare)
}

// countCommon estimates by plain counting the classes that are often lost, and returns the others that can be.
// One run picks them and another counts, so that the choice biases nothing.
func (m *Model) countCommon(ctx context.Context, found []Rare, random *rand.Rand) (open []int, err error) {
	const often = 100
	if !slices.Contains(m.NoLoss(), false) {
		return nil, nil
	}
	longer := *m
	longer.Arrivals *= 5
	var runs [2]*Tally
	for i := range runs {
		if runs[i], err = Run(ctx, &longer, Seeds{random.Uint64(), random.Uint64(), random.Uint64()}); err != nil {
			return nil, err
		}
	}
	for band, none := range m.NoLoss() {
		picked, lost := float64(runs[0].Classes[band].FabricLost), float64(runs[1].Classes[band].FabricLost)/float64(longer.Arrivals)
		if pilot := picked / float64(longer.Arrivals); picked >= often {
			found[band] = Rare{lost, lost * lost / rare.Batches, lost, &Checks{Pilot: pilot, PilotSquares: pilot * pilot / rare.PilotBatches}}
		} else if !none {
			open = append(open, band)
		}
	}
	return open, nil
}

// groups shares some classes among a few ensembles, the largest first. That one has an ensemble to itself.
func (m *Model) groups(open []int) [][]int {
	const mostOthers = 4
	if open == nil {
		return nil
	}
	bands := m.Mix.Bands()
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(bands[b].Max, bands[a].Max) })
	return slices.AppendSeq([][]int{open[:1]}, slices.Chunk(open[1:], max(1, (len(open)-2+mostOthers)/mostOthers)))
}

// A part is some of a fabric that no other part affects, and its share of the arrivals.
type part struct {
	*rare.Model
	share float64
}

// forSplitting keeps the pattern's own draws, such as a permutation, and has arrivals that owe nothing to the plain run's.
func (m *Model) forSplitting(patternSeed, seed uint64) ([]part, error) {
	f := m.Fabric
	source, err := m.source(patternSeed)
	if err != nil {
		return nil, err
	}
	source.Reseed(seed)
	rule, _ := m.rule()
	topology, links := m.topology(), make([]int32, 2*f.Switches*f.Middle)
	for link := range links {
		vertex, middle := link/f.Middle, int32(link%f.Middle)
		sw := fabric.Switch{Side: fabric.Side(vertex / f.Switches), Index: int32(vertex % f.Switches)}
		links[link] = int32(topology.Capacity(sw, middle, 0))
	}
	whole := &rare.Model{Ports: f.Ports, Switches: f.Switches, Middle: f.Middle, Links: links, Rule: rule, Hunt: m.Hunt, Mix: m.Mix, Source: source, Rate: m.rate()}
	if m.Pattern.Shape != traffic.Permutation {
		return []part{{whole, 1}}, nil
	}
	return pairsOf(whole, seed)
}

// pairsOf takes a fabric under a permutation apart: each ingress and its egress are one of their own, and those that are cabled alike need one ensemble.
func pairsOf(whole *rare.Model, seed uint64) (parts []part, err error) {
	r, one := whole.Switches, *whole
	one.Switches, one.Rate = 1, whole.Rate/float64(r)
	if one.Source, err = traffic.NewSource(fabric.Fabric{Ports: one.Ports, Switches: 1, Middle: one.Middle}, traffic.Pattern{}, one.Mix, seed); err != nil {
		return nil, err
	}
	for pair := range r * r {
		share := whole.Source.Share(int32(pair/r), int32(pair%r))
		if share == 0 {
			continue
		}
		one.Links = slices.Concat(whole.Links[pair/r*one.Middle:][:one.Middle], whole.Links[(r+pair%r)*one.Middle:][:one.Middle])
		if alike := slices.IndexFunc(parts, func(p part) bool { return slices.Equal(p.Links, one.Links) }); alike >= 0 {
			parts[alike].share += share
		} else {
			parts = append(parts, part{new(one), share})
		}
	}
	return parts, nil
}
