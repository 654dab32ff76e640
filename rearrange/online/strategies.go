package online

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// The names of the built-in strategies.
const (
	FirstFit    = rearrange.FirstFit
	BestFit     = "best-fit"
	LeastLoaded = rearrange.LeastLoaded
	Random      = "random"
	Rearrange   = "rearrange"
	Pools       = "pools"
)

// Strategies returns the built-in strategies for a live fabric.
func Strategies() []Strategy {
	builtIn := func(name, summary string, start func(Config) Rule) Strategy {
		return Strategy{Name: name, Summary: summary, builtIn: true, Start: func(_ context.Context, c Config) (Rule, error) { return start(c), nil }}
	}
	always := func(rule Rule) func(Config) Rule { return func(Config) Rule { return rule } }
	return []Strategy{
		builtIn(FirstFit, "the lowest middle switch that fits", always(&firstFit{})),
		builtIn(BestFit, "the one that leaves the least room on its two links", always(&bestFit{})),
		builtIn(LeastLoaded, "the one whose fuller link is emptiest", always(&leastLoaded{})),
		builtIn(Random, "any that fits, with equal chance", func(c Config) Rule { return &anyFit{*rand.NewPCG(c.Seed, 0x0411e)} }),
		builtIn(Rearrange, "first-fit, and when nothing fits, move as few live calls as it can", always(&rearranging{&firstFit{}})),
		builtIn(Pools, "a pool for each range of rates: no loss and no move on 5.75n middle switches", newPools),
	}
}

// Lookup returns the built-in strategy of a name, or [Rearrange] for "". That of
// a sizing strategy which is not among [Strategies] gives its [Recoloring].
func Lookup(name string) (Strategy, error) {
	all := Strategies()
	for _, sizing := range rearrange.Strategies(rearrange.Sizing) {
		if sizing.Name != FirstFit {
			all = append(all, recoloringBy(sizing, true))
		}
	}
	var names []string
	for _, s := range all {
		if s.Name == cmp.Or(name, Rearrange) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Strategy{}, suggest.Unknown("strategy", name, names)
}

type firstFit struct{}

func (*firstFit) Choose(o *Offer) (int, error) {
	if len(o.Up) > fewMiddle {
		if middle, ok := o.fabric.firstOpen(o); ok {
			return middle, nil
		}
	}
	// Looking at eight at once costs less than a branch for each, which cannot be predicted.
	const group = 8
	in, out, rate := o.Up, o.Down, o.Rate
	for first := 0; first < len(in); first += group {
		var fits uint64
		for m := min(first+group, len(in)) - 1; m >= first; m-- {
			lacksRoom := uint64((in[m]-rate)|(out[m]-rate)) >> 63 // the sign of either difference
			fits = fits<<1 | (lacksRoom ^ 1)
		}
		if fits != 0 {
			return first + bits.TrailingZeros64(fits), nil
		}
	}
	return Refuse, nil
}

type bestFit struct{}

func (*bestFit) Choose(o *Offer) (int, error) {
	best, least := Refuse, int64(math.MaxInt64)
	for m, room := range o.Up {
		if min(room, o.Down[m]) >= o.Rate && room+o.Down[m] < least {
			best, least = m, room+o.Down[m]
		}
	}
	return best, nil
}

type leastLoaded struct{}

func (*leastLoaded) Choose(o *Offer) (int, error) {
	best, most := Refuse, o.Rate-1
	for m := range o.Up {
		if room := min(o.Up[m], o.Down[m]); room > most {
			best, most = m, room
		}
	}
	return best, nil
}

type anyFit struct{ random rand.PCG }

func (r *anyFit) Choose(o *Offer) (int, error) {
	var fitting uint64
	for m := range o.Up {
		if o.Fits(m) {
			fitting++
		}
	}
	skip := r.random.Uint64() >> 32 * fitting >> 32
	for m := range o.Up {
		if o.Fits(m) {
			if skip == 0 {
				return m, nil
			}
			skip--
		}
	}
	return Refuse, nil
}

// rearranging moves calls where another rule refuses.
type rearranging struct{ Rule }

func (r *rearranging) Choose(o *Offer) (int, error) {
	o.fabric.trackLinks() // from the first call on, so that ties go by the order of arrival
	middle, err := r.Rule.Choose(o)
	if middle == Refuse && err == nil {
		middle = o.MakeRoom()
	}
	return middle, err
}
