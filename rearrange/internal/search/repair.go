package search

import (
	"math"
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

// A repairer removes all overload from a state by guided local search. Each
// round picks an overloaded link and makes the best move of one of its edges to
// another color, alone or in exchange for an edge there. Where nothing helps,
// the link's urgency rises until its overload is worth pushing on to a
// neighbor, so overload travels along alternating chains until it finds room.
//
// Products are converted to float64 to forbid fused multiply-add, so that every
// processor makes the same moves.
type repairer struct {
	*state
	random    *rand.PCG
	typical   float64
	surcharge int64
}

// repair returns a coloring within the palette and capacity that starts from
// the given one, or nil if the budget ends first.
func repair(g *graph.Graph, start graph.Coloring, palette int, capacity int64, seed uint64, budget *Budget) graph.Coloring {
	g = fold(g, palette)
	if g == nil || !budget.spend(4*len(g.Edges)+g.Vertices*palette) {
		return nil
	}
	r := repairer{state: newState(g, start, palette, capacity), random: rand.NewPCG(seed, uint64(palette)), typical: typicalWeight(g)}
	r.setPhase(0)
	for e, color := range r.colors {
		if color == graph.Uncolored {
			r.put(int32(e), r.cheapestColor(g.Edges[e]))
			if !budget.spend(palette) {
				return nil
			}
		}
	}
	for phase := 1; ; phase++ {
		for range coolEvery * len(r.links) {
			if len(r.overloaded) == 0 {
				return r.colors
			}
			if !budget.spend(r.relieve(int(r.overloaded[r.below(len(r.overloaded))]))) {
				return nil
			}
		}
		r.setPhase(phase)
		r.kick()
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

func (r *repairer) setPhase(phase int) {
	r.surcharge = int64(surcharges[phase%len(surcharges)] * r.typical)
	for i := range r.links {
		r.links[i].urgency = (r.links[i].urgency + 1) / 2
	}
}

// kick makes one move at random, since on a small graph the best moves can go round in a circle.
func (r *repairer) kick() {
	if len(r.overloaded) > 0 {
		members := r.members[r.overloaded[r.below(len(r.overloaded))]]
		r.move(members[r.below(len(members))].edge, r.below(r.palette))
	}
}

func (r *repairer) below(n int) int { return int(r.random.Uint64() >> 32 * uint64(n) >> 32) }

// cost is the penalty of a link once it carries extra more.
func (r *repairer) cost(l link, extra int64) float64 {
	over := l.excess + extra
	return float64(l.urgency * float64((over+r.surcharge)&onesIfPositive(over)))
}

// onesIfPositive is a mask that stands in for a branch, which could not be predicted.
func onesIfPositive(x int64) int64 { return -x >> 63 }

// change is the rise in penalty when weight passes from one link to another.
func (r *repairer) change(from, to link, weight int64) float64 {
	return r.cost(from, -weight) - r.cost(from, 0) + (r.cost(to, weight) - r.cost(to, 0))
}

func (r *repairer) cheapestColor(e graph.Edge) int {
	best, least := 0, math.Inf(1)
	for color := range r.palette {
		u, v := r.links[r.index(e.U, color)], r.links[r.index(e.V, color)]
		if rise := r.cost(u, e.Weight) - r.cost(u, 0) + (r.cost(v, e.Weight) - r.cost(v, 0)); rise < least {
			best, least = color, rise
		}
	}
	return best
}

// sample returns a random run of at most sampleSize members of a link.
func (r *repairer) sample(i int) []member {
	members := r.members[i]
	if spare := len(members) - sampleSize; spare > 0 {
		first := min(max(r.below(len(members)+sampleSize-1)-sampleSize+1, 0), spare)
		return members[first : first+sampleSize]
	}
	return members
}

const noEdge = -1

// An exchange sends edge out to a color, and brings edge back from there.
type exchange struct {
	rise      float64
	out, back int32
	color     int
	ties      int
}

// consider keeps the better exchange, and any of equals with equal chance.
func (r *repairer) consider(best *exchange, rise float64, out, back int32, color int) {
	if rise < best.rise {
		best.ties = 0
	}
	best.ties++
	if best.ties == 1 || r.below(best.ties) == 0 {
		*best = exchange{rise, out, back, color, best.ties}
	}
}

// relieve makes the best exchange at an overloaded link that does no harm, and
// returns the steps that it took.
func (r *repairer) relieve(hot int) (steps int) {
	home := hot % r.palette
	row, here, leaving := hot-home, r.links[hot], r.sample(hot)
	best := exchange{out: noEdge}
	var farRise [sampleSize]float64 // of each leaving edge, at its far end
	for color := range r.palette {
		if color == home {
			continue
		}
		there := r.links[row+color]
		before := r.cost(here, 0) + r.cost(there, 0)
		for i, out := range leaving {
			farRise[i] = r.change(r.links[r.index(out.far, home)], r.links[r.index(out.far, color)], out.weight)
			if rise := r.cost(here, -out.weight) + r.cost(there, out.weight) - before + farRise[i]; rise <= best.rise {
				r.consider(&best, rise, out.edge, noEdge, color)
			}
		}
		returning := r.sample(row + color)
		for _, back := range returning {
			farHome, farThere := r.links[r.index(back.far, home)], r.links[r.index(back.far, color)]
			backRise := r.change(farThere, farHome, back.weight)
			for i, out := range leaving {
				net, rise := out.weight-back.weight, farRise[i]+backRise
				if out.far == back.far {
					if net == 0 {
						continue
					}
					rise = r.change(farHome, farThere, net)
				}
				rise += r.cost(here, -net) + r.cost(there, net) - before
				if rise <= best.rise {
					r.consider(&best, rise, out.edge, back.edge, color)
				}
			}
		}
		steps += (len(leaving) + 1) * (len(returning) + 1)
	}
	if best.rise == 0 {
		r.links[hot].urgency += urgencyStep
	}
	if best.out != noEdge {
		r.move(best.out, best.color)
		if best.back != noEdge {
			r.move(best.back, home)
		}
	}
	return steps + sampleSize
}
