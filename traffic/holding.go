package traffic

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// A Holding is a distribution of how long a call lasts. Each one here has mean 1.
type Holding struct {
	draw func(*rand.PCG) float64

	// met draws the whole length of a call that is live at a random moment, which
	// favors long calls in proportion to their length.
	met func(*rand.PCG) float64

	err error
}

// impossible returns a holding time that has an error, and draws only NaN.
func impossible(err error) *Holding {
	nan := func(*rand.PCG) float64 { return math.NaN() }
	return &Holding{nan, nan, err}
}

// Err says why no distribution has the settings that were asked for. Such a
// Holding draws only NaN, and the simulator refuses it.
func (h *Holding) Err() error {
	if h == nil {
		return nil
	}
	return h.err
}

// Draw returns the length of a new call.
func (h *Holding) Draw(random *rand.PCG) float64 { return h.draw(random) }

// Remaining returns what is left of a call that is live at a random moment.
func (h *Holding) Remaining(random *rand.PCG) float64 {
	return float64(aboveZero(random) * h.met(random))
}

// aboveZero is uniform in (0, 1].
func aboveZero(random *rand.PCG) float64 { return 1 - unit(random.Uint64()) }

// Interarrival returns the time to the next event of a Poisson process of rate 1.
func Interarrival(random *rand.PCG) float64 { return -log(aboveZero(random)) }

// Exponential returns the memoryless holding time.
func Exponential() *Holding {
	return &Holding{draw: Interarrival, met: func(random *rand.PCG) float64 { return Interarrival(random) + Interarrival(random) }}
}

// Deterministic returns the holding time that is always 1.
func Deterministic() *Holding {
	one := func(*rand.PCG) float64 { return 1 }
	return &Holding{draw: one, met: one}
}

// Lognormal returns times whose logarithm has the standard deviation sigma.
func Lognormal(sigma float64) *Holding {
	if !(sigma >= 0) || math.IsInf(sigma, 0) {
		return impossible(fmt.Errorf("a lognormal's sigma of %v is not a number from 0 up", sigma))
	}
	shifted := func(shift float64) func(*rand.PCG) float64 {
		return func(random *rand.PCG) float64 { return exp(float64(sigma * (normal(random) + shift))) }
	}
	return &Holding{draw: shifted(float64(-sigma / 2)), met: shifted(float64(sigma / 2))}
}

// normal is Marsaglia's polar method.
func normal(random *rand.PCG) float64 {
	for {
		x, y := float64(2*unit(random.Uint64()))-1, float64(2*unit(random.Uint64()))-1
		if s := float64(x*x) + float64(y*y); s > 0 && s < 1 {
			return float64(x * math.Sqrt(-2*log(s)/s))
		}
	}
}

// ParetoHolding returns heavy-tailed times. A shape of 1 or less has no mean, and gives a [Holding.Err].
func ParetoHolding(shape float64) *Holding {
	if !(shape > 1) || math.IsInf(shape, 0) {
		return impossible(fmt.Errorf("a Pareto holding time needs a shape above 1, not %v", shape))
	}
	withTail := func(tail float64) func(*rand.PCG) float64 {
		const longest = 600 // as a logarithm: forever, and still finite
		return func(random *rand.PCG) float64 {
			return (shape - 1) / shape * exp(min(Interarrival(random)/tail, longest))
		}
	}
	return &Holding{draw: withTail(shape), met: withTail(shape - 1)}
}
