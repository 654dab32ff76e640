package traffic

import (
	"math"
	"math/rand/v2"
)

// A Holding draws how long a call lasts. Each one here has mean 1.
type Holding func(*rand.PCG) float64

// Exponential is the memoryless holding time.
func Exponential(random *rand.PCG) float64 { return -log(1 - unit(random.Uint64())) }

// Deterministic is always 1.
func Deterministic(*rand.PCG) float64 { return 1 }

// Lognormal returns times whose logarithm has the standard deviation sigma.
func Lognormal(sigma float64) Holding {
	return func(random *rand.PCG) float64 {
		for { // Marsaglia's polar method
			x, y := float64(2*unit(random.Uint64()))-1, float64(2*unit(random.Uint64()))-1
			if s := float64(x*x) + float64(y*y); s > 0 && s < 1 {
				normal := float64(x * math.Sqrt(-2*log(s)/s))
				return exp(float64(sigma * (normal - float64(sigma/2))))
			}
		}
	}
}

// ParetoHolding returns heavy-tailed times. The shape is above 1.
func ParetoHolding(shape float64) Holding {
	return func(random *rand.PCG) float64 {
		return (shape - 1) / shape * pow(1-unit(random.Uint64()), -1/shape)
	}
}
