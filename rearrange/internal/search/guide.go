package search

import (
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Tuning, from runs on port-filled, planted and bin-packing cases.
const (
	urgencyStep = 0.3 // added to a link that no move relieves
	coolEvery   = 8   // rounds for each link, between halvings of the urgency
	sampleSize  = 8   // edges of one link that a round considers
)

// surcharges are what any overload costs beyond its size, in typical edge
// weights. A high one gathers the overload into few links, a low one wears it
// down; no one value suits all traffic, so the search takes them in turn.
var surcharges = [...]float64{0.4, 0.15, 1}

// A guide prices overload for guided local search. Where no move relieves a link,
// its urgency rises until its overload is worth pushing on to a neighbor, so
// overload travels along alternating chains until it finds room.
//
// Products are converted to float64 to forbid fused multiply-add, so that every
// processor makes the same moves.
type guide struct {
	state
	random    *rand.PCG
	typical   float64
	surcharge int64
}

func newGuide(g *graph.Graph, links int, random *rand.PCG) guide {
	typical := typicalWeight(g)
	return guide{state: newState(g.Edges, links), random: random, typical: typical, surcharge: int64(surcharges[0] * typical)}
}

// typicalWeight is the weight of the edge that carries a random unit of traffic.
func typicalWeight(g *graph.Graph) float64 {
	var sum, squares float64
	for _, e := range g.Edges {
		sum += float64(e.Weight)
		squares += float64(float64(e.Weight) * float64(e.Weight))
	}
	return squares / sum
}

func (r *guide) setPhase(phase int) {
	r.surcharge = int64(surcharges[phase%len(surcharges)] * r.typical)
	for i := range r.links {
		r.links[i].urgency = (r.links[i].urgency + 1) / 2
	}
}

func (r *guide) below(n int) int { return int(r.random.Uint64() >> 32 * uint64(n) >> 32) }

// cost is the penalty of a link once it carries extra more.
func (r *guide) cost(l link, extra int64) float64 {
	over := l.excess + extra
	return float64(l.urgency * float64((over+r.surcharge)&onesIfPositive(over)))
}

// onesIfPositive is a mask that stands in for a branch, which could not be predicted.
func onesIfPositive(x int64) int64 { return -x >> 63 }

// change is the rise in penalty when weight passes from one link to another.
func (r *guide) change(from, to link, weight int64) float64 {
	return r.cost(from, -weight) - r.cost(from, 0) + (r.cost(to, weight) - r.cost(to, 0))
}

// sample returns a random run of at most sampleSize members of a link.
func (r *guide) sample(i int) []member {
	members := r.members[i]
	if spare := len(members) - sampleSize; spare > 0 {
		first := min(max(r.below(len(members)+sampleSize-1)-sampleSize+1, 0), spare)
		return members[first : first+sampleSize]
	}
	return members
}

// randomOverloaded returns one of the overloaded links.
func (r *guide) randomOverloaded() int { return int(r.overloaded[r.below(len(r.overloaded))]) }
