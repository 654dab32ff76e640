package rare

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The estimate is unbiased because this holds. A bias here is too small to show against exact values.
func TestResamplingKeepsEachClonesExpectedWeight(t *testing.T) {
	const rounds = 40_000
	weights := []float64{0.9, 0.005, 0.02, 0.04, 0.035}
	for _, c := range []struct{ scale, past float64 }{{1, 1}, {1e-6, 3e-6}, {1e-6, 3e-5}} { // the last two leave some to chance
		e := &ensemble{gauge: &gauge{runner: &runner{random: rand.NewPCG(1, 1)}}, past: []float64{c.past}}
		means := make([]float64, len(weights))
		for range rounds {
			b := &bin{weight: c.scale}
			for i, weight := range weights {
				b.clones = append(b.clones, &clone{weight: weight * c.scale, room: []int32{int32(i)}})
			}
			e.clones = nil
			e.resample(b)
			for _, kept := range e.clones {
				means[kept.room[0]] += kept.weight / c.scale / rounds
			}
		}
		for i, want := range weights {
			if math.Abs(means[i]-want) > 0.02*math.Sqrt(want*c.past/c.scale/exploring) {
				t.Errorf("%+v: clone %d has a mean weight of %v, want %v", c, i, means[i], want)
			}
		}
	}
}
