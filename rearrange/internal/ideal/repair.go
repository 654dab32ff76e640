package ideal

import (
	"math"
	"math/rand/v2"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A repairer removes all overload from a coloring. Each round picks an overloaded
// link and makes the best move of one of its edges to another color, alone or in
// exchange for an edge there. Link v*palette+c is color c at v.
type repairer struct {
	search.Guide
	palette int
	colors  graph.Coloring
}

// newRepairer takes over the edges of start that have a color within the palette.
func newRepairer(g *graph.Graph, start graph.Coloring, palette int, capacity int64, seed uint64) *repairer {
	r := &repairer{
		Guide:   search.NewGuide(g, g.Vertices*palette, rand.NewPCG(seed, uint64(palette))),
		palette: palette,
		colors:  graph.NewColoring(len(g.Edges)),
	}
	for i := range r.Links {
		r.Links[i] = search.Link{Excess: -capacity, Urgency: 1}
	}
	for v, degree := range g.Degree {
		r.Reserve(v*palette, palette, degree)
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
	e, color := r.Edges[edge], int(r.colors[edge])
	return [2]int{r.index(e.U, color), r.index(e.V, color)}
}

func (r *repairer) put(edge int32, color int) {
	r.colors[edge] = int32(color)
	r.Join(edge, r.linksOf(edge))
}

func (r *repairer) move(edge int32, color int) {
	r.Leave(edge, r.linksOf(edge))
	r.put(edge, color)
}

// repair returns a coloring within the palette and capacity that starts from
// the given one, or nil if the budget ends first.
func repair(g *graph.Graph, start graph.Coloring, palette int, capacity int64, seed uint64, budget *search.Budget) graph.Coloring {
	g = fold(g, palette)
	if g == nil || !budget.Spend(4*len(g.Edges)+g.Vertices*palette) {
		return nil
	}
	r := newRepairer(g, start, palette, capacity, seed)
	for e, color := range r.colors {
		if color == graph.Uncolored {
			r.put(int32(e), r.cheapestColor(g.Edges[e]))
			if !budget.Spend(palette) {
				return nil
			}
		}
	}
	// From here on every edge has a color within the palette, so only overload is left.
	for phase := 1; ; phase++ {
		for range search.CoolEvery * len(r.Links) {
			if len(r.Overloaded) == 0 {
				return r.colors
			}
			if !budget.Spend(r.relieve(r.RandomOverloaded())) {
				return nil
			}
		}
		r.SetPhase(phase)
		r.kick()
	}
}

// kick makes one move at random, since on a small graph the best moves can go round in a circle.
func (r *repairer) kick() {
	if len(r.Overloaded) > 0 {
		members := r.Members[r.RandomOverloaded()]
		r.move(members[r.Below(len(members))].Edge, r.Below(r.palette))
	}
}

func (r *repairer) cheapestColor(e graph.Edge) int {
	best, least := 0, math.Inf(1)
	for color := range r.palette {
		u, v := r.Links[r.index(e.U, color)], r.Links[r.index(e.V, color)]
		rise := r.Cost(u, e.Weight) - r.Cost(u, 0) + (r.Cost(v, e.Weight) - r.Cost(v, 0))
		if rise < least {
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
	if best.ties == 1 || r.Below(best.ties) == 0 {
		*best = exchange{rise, out, back, color, best.ties}
	}
}

// relieve makes the best exchange at an overloaded link that does no harm, and
// returns the steps that it took.
func (r *repairer) relieve(hot int) (steps int) {
	home := hot % r.palette
	row, here, leaving := hot-home, r.Links[hot], r.Sample(hot)
	best := exchange{out: noEdge}
	var farRise [search.SampleSize]float64 // of each leaving edge, at its far end
	for color := range r.palette {
		if color == home {
			continue
		}
		there := r.Links[row+color]
		before := r.Cost(here, 0) + r.Cost(there, 0)
		for i, out := range leaving {
			farRise[i] = r.Change(r.Links[r.index(out.Far, home)], r.Links[r.index(out.Far, color)], out.Weight)
			rise := r.Cost(here, -out.Weight) + r.Cost(there, out.Weight) - before + farRise[i]
			if rise <= best.rise {
				r.consider(&best, rise, out.Edge, noEdge, color)
			}
		}
		returning := r.Sample(row + color)
		for _, back := range returning {
			farHome, farThere := r.Links[r.index(back.Far, home)], r.Links[r.index(back.Far, color)]
			backRise := r.Change(farThere, farHome, back.Weight)
			for i, out := range leaving {
				net, rise := out.Weight-back.Weight, farRise[i]+backRise
				if out.Far == back.Far {
					if net == 0 {
						continue
					}
					rise = r.Change(farHome, farThere, net)
				}
				rise += r.Cost(here, -net) + r.Cost(there, net) - before
				if rise <= best.rise {
					r.consider(&best, rise, out.Edge, back.Edge, color)
				}
			}
		}
		steps += (len(leaving) + 1) * (len(returning) + 1)
	}
	if best.rise == 0 {
		r.Links[hot].Urgency += search.UrgencyStep
	}
	if best.out != noEdge {
		r.move(best.out, best.color)
		if best.back != noEdge {
			r.move(best.back, home)
		}
	}
	return steps + search.SampleSize
}
