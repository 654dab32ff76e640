package search

import (
	"math"
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A repairer removes all overload from a coloring. Each round picks an overloaded
// link and makes the best move of one of its edges to another color, alone or in
// exchange for an edge there. Link v*palette+c is color c at v.
type repairer struct {
	guide
	palette int
	colors  graph.Coloring
}

// newRepairer takes over the edges of start that have a color within the palette.
func newRepairer(g *graph.Graph, start graph.Coloring, palette int, capacity int64, seed uint64) *repairer {
	r := &repairer{newGuide(g, g.Vertices*palette, rand.NewPCG(seed, uint64(palette))), palette, graph.NewColoring(len(g.Edges))}
	for i := range r.links {
		r.links[i] = link{excess: -capacity, urgency: 1}
	}
	for v, degree := range g.Degree {
		r.reserve(v*palette, palette, degree)
	}
	for e, color := range start {
		if color != graph.Uncolored && int(color) < palette {
			r.put(int32(e), int(color))
		}
	}
	return r
}

func (r *repairer) index(v int32, color int) int { return int(v)*r.palette + color }

func (r *repairer) linksOf(edge int32) [2]int {
	e, color := r.edges[edge], int(r.colors[edge])
	return [2]int{r.index(e.U, color), r.index(e.V, color)}
}

func (r *repairer) put(edge int32, color int) {
	r.colors[edge] = int32(color)
	r.join(edge, r.linksOf(edge))
}

func (r *repairer) move(edge int32, color int) {
	r.leave(edge, r.linksOf(edge))
	r.put(edge, color)
}

// repair returns a coloring within the palette and capacity that starts from
// the given one, or nil if the budget ends first.
func repair(g *graph.Graph, start graph.Coloring, palette int, capacity int64, seed uint64, budget *Budget) graph.Coloring {
	g = fold(g, palette)
	if g == nil || !budget.spend(4*len(g.Edges)+g.Vertices*palette) {
		return nil
	}
	r := newRepairer(g, start, palette, capacity, seed)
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
			if !budget.spend(r.relieve(r.randomOverloaded())) {
				return nil
			}
		}
		r.setPhase(phase)
		r.kick()
	}
}

// kick makes one move at random, since on a small graph the best moves can go round in a circle.
func (r *repairer) kick() {
	if len(r.overloaded) > 0 {
		members := r.members[r.randomOverloaded()]
		r.move(members[r.below(len(members))].edge, r.below(r.palette))
	}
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
