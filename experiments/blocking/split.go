package blocking

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/experiments/blocking/internal/rare"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
)

// A Rare is what [Split] found for one class, for each arrival of any class.
type Rare struct {
	Lost    float64 // the chance that it is of the class, and is refused inside
	Squares float64 // the sum of the squares of each span of time's part in that
	Ceiling float64 // a steadier estimate of something that Lost cannot exceed
}

// rule returns the estimator's own form of a strategy that moves nothing.
func (m *Model) rule() (rule rare.Rule, ok bool) {
	name := m.Strategy.Name
	if name == online.Rearrange && m.MaxMoves == None {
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
	case m.Cabling != nil && m.Cabling.Parallel() > 1:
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
	tally, err := Run(ctx, m, seeds)
	if err != nil {
		return nil, err
	}
	tally.Rare = make([]Rare, len(tally.Classes))
	random := rand.New(rand.NewPCG(seeds.Traffic, seeds.Timing))
	open, err := m.countCommon(ctx, tally.Rare, random)
	if err != nil {
		return nil, err
	}
	for _, group := range m.groups(open) {
		// Classes that are far rarer than those before them count for little, and get less effort.
		arrivals, lightest := m.Arrivals/5, 1e-19
		for _, earlier := range tally.Rare {
			if earlier.Ceiling > 0 {
				arrivals, lightest = m.Arrivals/20, max(lightest, earlier.Lost*1e-6)
			}
		}
		model, err := m.forSplitting(seeds.Traffic, random.Uint64())
		if err != nil {
			return nil, err
		}
		found, err := rare.Run(ctx, model, group, arrivals, lightest, random.Uint64())
		if err != nil {
			return nil, err
		}
		for _, band := range group {
			tally.Rare[band] = Rare{found.Lost[band], found.Squares[band], found.Ceiling * m.Mix.Shares()[band]}
		}
	}
	return tally, nil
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
		if lost := float64(runs[1].Classes[band].FabricLost) / float64(longer.Arrivals); runs[0].Classes[band].FabricLost >= often {
			found[band] = Rare{lost, lost * lost / rare.Batches, lost}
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

// forSplitting keeps the pattern's own draws, such as a permutation, and has arrivals that owe nothing to the plain run's.
func (m *Model) forSplitting(patternSeed, seed uint64) (*rare.Model, error) {
	f := m.Fabric
	source, err := m.source(patternSeed)
	if err != nil {
		return nil, err
	}
	source.Reseed(seed)
	rule, _ := m.rule()
	links := slices.Repeat([]int32{int32(m.Mix.Capacity())}, 2*f.Switches*f.Middle)
	for link := 0; m.Cabling != nil && link < len(links); link++ {
		v := link / f.Middle
		links[link] = int32(m.Cabling.Capacity(fabric.Switch{Side: fabric.Side(v / f.Switches), Index: int32(v % f.Switches)}, int32(link%f.Middle), 0))
	}
	return &rare.Model{Ports: f.Ports, Switches: f.Switches, Middle: f.Middle, Links: links, Rule: rule, Mix: m.Mix, Source: source, Rate: m.rate()}, nil
}
