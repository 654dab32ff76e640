package network

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A packing is the room that a greedy router has left.
type packing struct {
	*Network
	room []int64 // on each cable
	most []int64 // on any one cable of each bundle
}

func (n *Network) newPacking(room []int64) *packing {
	p := &packing{n, room, make([]int64, len(n.bundles)-1)}
	for b := range p.most {
		p.update(int32(b))
	}
	return p
}

func (p *packing) update(bundle int32) {
	p.most[bundle] = 0
	for _, room := range p.room[p.bundles[bundle]:p.bundles[bundle+1]] {
		p.most[bundle] = max(p.most[bundle], room)
	}
}

// snuggest returns the cable of a bundle with the least room that is enough.
func (p *packing) snuggest(bundle int32, weight int64) int32 {
	best := int32(-1)
	for c := p.bundles[bundle]; c < p.bundles[bundle+1]; c++ {
		if p.room[c] >= weight && (best < 0 || p.room[c] < p.room[best]) {
			best = c
		}
	}
	return best
}

// nextFit returns the lowest bundle of near, from one on, that has room as its match at far does; or -1.
func (p *packing) nextFit(near, far, from int32, weight int64) int32 {
	own := p.most[from:p.rows[near+1]]
	if p.complete {
		other := p.most[from+p.rows[far]-p.rows[near]:][:len(own)]
		for i, room := range own {
			if min(room, other[i]) >= weight {
				return from + int32(i)
			}
		}
		return -1
	}
	for i, room := range own {
		if room >= weight && p.most[p.search(far, p.leadsTo[from+int32(i)])] >= weight {
			return from + int32(i)
		}
	}
	return -1
}

// Fit routes the edges in some order, or heaviest first if that is nil, each on the lowest middle switch that has
// room or, if tightest, on the one that leaves the least. It returns nil if none has.
func (n *Network) Fit(g *graph.Graph, order []int32, tightest bool) Routes {
	return n.newPacking(slices.Clone(n.Capacity)).fit(g, slices.Repeat(Routes{Unrouted}, len(g.Edges)), order, tightest)
}

// FitRest is [Network.Fit] within some limits, around the edges that have routes. It returns nil if those are past the limits.
func (n *Network) FitRest(g *graph.Graph, routes Routes, limits []int64) Routes {
	room := n.Loads(g, routes)
	for c, load := range room {
		room[c] = limits[c] - load
		if room[c] < 0 {
			return nil
		}
	}
	return n.newPacking(room).fit(g, slices.Clone(routes), nil, true)
}

func (p *packing) fit(g *graph.Graph, routes Routes, order []int32, tightest bool) Routes {
	n := p.Network
	for i := range int32(len(g.Edges)) {
		if order != nil {
			i = order[i]
		}
		if routes[i] != Unrouted {
			continue
		}
		weight := g.Edges[i].Weight
		end, near, far := n.SparserEnd(g.Edges[i])
		best, least := p.nextFit(near, far, n.rows[near], weight), int64(math.MaxInt64)
		if best < 0 {
			return nil
		}
		for b := best; tightest && b >= 0; b = p.nextFit(near, far, b+1, weight) {
			if room := p.room[p.snuggest(b, weight)] + p.room[p.snuggest(n.find(far, n.leadsTo[b]), weight)]; room < least {
				best, least = b, room
			}
		}
		for side, b := range [2]int32{best, n.find(far, n.leadsTo[best])} {
			cable := p.snuggest(b, weight)
			routes[i][side^end] = cable
			p.room[cable] -= weight
			p.update(b)
		}
	}
	return routes
}

// Spread routes the edges in some order, each where the fuller of its two cables
// ends up least full. Every edge has a route.
func (n *Network) Spread(ctx context.Context, g *graph.Graph, order []int32) Routes {
	return n.spread(ctx, g, slices.Repeat(Routes{Unrouted}, len(g.Edges)), order)
}

// SpreadRest is [Network.Spread] around the edges that have routes.
func (n *Network) SpreadRest(ctx context.Context, g *graph.Graph, routes Routes) Routes {
	return n.spread(ctx, g, slices.Clone(routes), nil)
}

// spread gives each edge only a glance at its cables once the context is done.
func (n *Network) spread(ctx context.Context, g *graph.Graph, routes Routes, order []int32) Routes {
	loads, perUnit := make([]float64, len(n.Capacity)), make([]float64, len(n.Capacity))
	for c, load := range n.Loads(g, routes) {
		loads[c], perUnit[c] = float64(load), 1/float64(n.Capacity[c])
	}
	for i := range int32(len(g.Edges)) {
		if order != nil {
			i = order[i]
		}
		if routes[i] != Unrouted {
			continue
		}
		weight := float64(g.Edges[i].Weight)
		end, near, far := n.SparserEnd(g.Edges[i])
		first, last := n.At(near)
		// Of routes whose fuller cable ties, the one whose other cable is emptier wins.
		best, fuller, emptier := Unrouted, math.Inf(1), 0.0
		from, looks := first, last-first
		if ctx.Err() != nil && looks > graph.Glance {
			from, looks = first+rand.Int32N(looks), graph.Glance
		}
		for seen, c := int32(0), from; seen < looks || best == Unrouted && seen < last-first; seen, c = seen+1, c+1 {
			if c == last {
				c = first
			}
			here := float64((loads[c] + weight) * perUnit[c])
			if here > fuller {
				continue
			}
			for d, stop := n.Between(far, n.MiddleOf[c]); d < stop; d++ {
				there := float64((loads[d] + weight) * perUnit[d])
				if there <= fuller && (here < fuller && there < fuller || min(here, there) < emptier) {
					best[end], best[1-end], fuller, emptier = c, d, max(here, there), min(here, there)
				}
			}
		}
		routes[i] = best
		loads[best[0]] += weight
		loads[best[1]] += weight
	}
	return routes
}

// Hashed gives each edge one of its routes at random, as an ideal ECMP hash does.
// It ignores capacities. Every edge has a route.
func (n *Network) Hashed(g *graph.Graph, seed uint64) Routes {
	random, routes := rand.New(rand.NewPCG(seed, 0xec39)), make(Routes, len(g.Edges))
	widest := int32(1)
	for b := range n.leadsTo {
		widest = max(widest, n.bundles[b+1]-n.bundles[b])
	}
	for _, i := range g.Arrival() {
		end, near, far := n.SparserEnd(g.Edges[i])
		first, last := n.At(near)
		for { // a draw that names no cable is thrown away, so every route is as likely
			c := first + random.Int32N(last-first)
			d, stop := n.Between(far, n.MiddleOf[c])
			d += random.Int32N(widest)
			if d < stop {
				routes[i][end], routes[i][1-end] = c, d
				break
			}
		}
	}
	return routes
}

// Widest returns the most that one route of an edge can carry within the limits: 0
// if it has none. It stops looking once that is enough.
func (n *Network) Widest(e graph.Edge, limits []int64, enough int64) (widest int64) {
	_, near, far := n.SparserEnd(e)
	for c, last := n.At(near); c < last && widest < enough; c++ {
		for d, stop := n.Between(far, n.MiddleOf[c]); d < stop; d++ {
			widest = max(widest, min(limits[c], limits[d]))
		}
	}
	return widest
}

// Roomiest returns an edge's route whose cables are both open and have the most to spare, or [Unrouted].
func (n *Network) Roomiest(e graph.Edge, spare func(cable int32) (room int64, isOpen bool)) Route {
	best, most := Unrouted, int64(math.MinInt64)
	end, near, far := n.SparserEnd(e)
	for c, last := n.At(near); c < last; c++ {
		here, ok := spare(c)
		for d, stop := n.Between(far, n.MiddleOf[c]); ok && d < stop; d++ {
			if there, ok := spare(d); ok && min(here, there) > most {
				best[end], best[1-end], most = c, d, min(here, there)
			}
		}
	}
	return best
}
