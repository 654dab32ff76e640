package maxmin

import (
	"math"
	"math/rand/v2"
	"testing"
)

// fill is progressive filling from nothing.
func fill(capacities []float64, flows map[int32][]Use) map[int32]float64 {
	rates := map[int32]float64{}
	for len(rates) < len(flows) {
		used, weights := make([]float64, len(capacities)), make([]float64, len(capacities))
		for id, uses := range flows {
			rate, isFixed := rates[id]
			for _, use := range uses {
				used[use.Link] += use.Weight * rate
				if !isFixed {
					weights[use.Link] += use.Weight
				}
			}
		}
		tightest, level := int32(0), math.Inf(1)
		for link, weight := range weights {
			if share := (capacities[link] - used[link]) / weight; weight > 0 && share < level {
				tightest, level = int32(link), share
			}
		}
		for id, uses := range flows {
			for _, use := range uses {
				if _, isFixed := rates[id]; !isFixed && use.Link == tightest {
					rates[id] = level
				}
			}
		}
	}
	return rates
}

func TestRatesAreThoseOfProgressiveFilling(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 1))
		variety := 1 + int(seed%3) // with 1, nearly everything ties
		capacities := make([]float64, 4+random.IntN(20))
		for i := range capacities {
			capacities[i] = float64(1 + random.IntN(variety))
		}
		s, flows, told := New(capacities), map[int32][]Use{}, map[int32]float64{}
		for event := range 40 {
			for id := range int32(len(s.flows)) {
				if flows[id] != nil && random.IntN(12) == 0 {
					s.Remove(id)
					delete(flows, id)
				}
			}
			for range random.IntN(5) {
				var uses []Use
				for _, link := range random.Perm(len(capacities))[:1+random.IntN(4)] {
					uses = append(uses, Use{Link: int32(link), Weight: 1 / float64(1+random.IntN(variety))})
				}
				flows[s.Add(uses)] = uses
			}
			for _, id := range s.Settle() {
				told[id], _ = s.Rate(id)
			}
			for id, want := range fill(capacities, flows) {
				if math.Abs(told[id]/want-1) > 1e-9 {
					t.Fatalf("seed %d, event %d: flow %d has rate %v, want %v", seed, event, id, told[id], want)
				}
			}
		}
	}
}

func TestAChangeStopsAtFlowsThatAreHeldElsewhere(t *testing.T) {
	s := New([]float64{1, 10})
	s.Add([]Use{{Link: 0, Weight: 1}, {Link: 1, Weight: 1}})
	s.Add([]Use{{Link: 0, Weight: 1}, {Link: 1, Weight: 1}})
	leaving, staying := s.Add([]Use{{Link: 1, Weight: 1}}), s.Add([]Use{{Link: 1, Weight: 1}})
	s.Settle()
	s.Remove(leaving)
	if changed := s.Settle(); len(changed) != 1 || changed[0] != staying {
		t.Errorf("flows %v changed, want only %d", changed, staying)
	}
}
