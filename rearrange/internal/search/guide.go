package search

import (
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// Tuning, from runs on port-filled, planted and bin-packing cases.
const (
	UrgencyStep = 0.3 // added to a link that no move relieves
	CoolEvery   = 8   // rounds for each link, between halvings of the urgency
	SampleSize  = 8   // edges of one link that a round considers
)

// surcharges are what any overload costs beyond its size, in typical edge
// weights. A high one gathers the overload into few links, a low one wears it
// down; no one value suits all traffic, so the search takes them in turn.
var surcharges = [...]float64{0.4, 0.15, 1}

// A Guide is edges on links, and the price of their overload.
//
// Products are converted to float64 to forbid fused multiply-add, so that every
// processor makes the same moves.
type Guide struct {
	state
	Typical   float64 // weight of an edge
	Surcharge int64
	random    *rand.PCG
}

// NewGuide returns a guide with no edge on any link. The caller sets each link's excess and urgency.
func NewGuide(g *graph.Graph, links int, random *rand.PCG) Guide {
	typical := typicalWeight(g)
	return Guide{
		state:     newState(g.Edges, links),
		Typical:   typical,
		Surcharge: int64(surcharges[0] * typical),
		random:    random,
	}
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

// SetPhase takes a phase's surcharge, and cools every urgency halfway to 1.
func (g *Guide) SetPhase(phase int) {
	g.Surcharge = int64(surcharges[phase%len(surcharges)] * g.Typical)
	for i := range g.Links {
		g.Links[i].Urgency = (g.Links[i].Urgency + 1) / 2
	}
}

// Below returns a random number from 0 to n−1.
func (g *Guide) Below(n int) int { return int(g.random.Uint64() >> 32 * uint64(n) >> 32) }

// Cost is the penalty of a link once it carries extra more.
func (g *Guide) Cost(l Link, extra int64) float64 {
	over := l.Excess + extra
	return float64(l.Urgency * float64((over+g.Surcharge)&onesIfPositive(over)))
}

// onesIfPositive is a mask that stands in for a branch, which could not be predicted.
func onesIfPositive(x int64) int64 { return -x >> 63 }

// Change is the rise in penalty when weight passes from one link to another.
func (g *Guide) Change(from, to Link, weight int64) float64 {
	return g.Cost(from, -weight) - g.Cost(from, 0) + (g.Cost(to, weight) - g.Cost(to, 0))
}

// Sample returns a random run of at most SampleSize members of a link.
func (g *Guide) Sample(i int) []Member {
	members := g.Members[i]
	if spare := len(members) - SampleSize; spare > 0 {
		first := min(max(g.Below(len(members)+SampleSize-1)-SampleSize+1, 0), spare)
		return members[first : first+SampleSize]
	}
	return members
}

// RandomOverloaded returns one of the overloaded links.
func (g *Guide) RandomOverloaded() int { return int(g.Overloaded[g.Below(len(g.Overloaded))]) }
