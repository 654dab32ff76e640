package rare

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The estimate is unbiased because this holds. A bias here is too small to show against exact values.
func TestResamplingKeepsEachClonesExpectedWeight(t *testing.T) {
	const rounds = 20_000
	weights := []float64{0.9, 0.005, 0.02, 0.04, 0.035}
	e := &ensemble{gauge: &gauge{runner: &runner{random: rand.NewPCG(1, 1)}}}
	means := make([]float64, len(weights))
	for range rounds {
		b := &bin{weight: 1}
		for i, weight := range weights {
			b.clones = append(b.clones, &clone{weight: weight, room: []int32{int32(i)}})
		}
		e.clones = nil
		e.resample(b)
		for _, c := range e.clones {
			means[c.room[0]] += c.weight / rounds
		}
	}
	for i, want := range weights {
		if math.Abs(means[i]-want) > 0.001 {
			t.Errorf("clone %d has a mean weight of %v, want %v", i, means[i], want)
		}
	}
}
