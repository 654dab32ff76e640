package paths

import "math"

// Cheapest returns the working route whose links cost least in all, between edge switches that some route joins.
func (r *Router) Cheapest(from, to int32, cost func(link int32) float64) Route {
	ups, crosses := r.uplinks(from, r.towardEdge(to))
	if crosses {
		return r.cheapestOver(ups, to, cost)
	}
	best, least := Local(), math.Inf(1)
	for _, up := range ups {
		for _, down := range r.above[low][to] {
			if down.far != up.far || !r.works(down.down()) {
				continue
			}
			if sum := cost(up.up()) + cost(down.down()); sum < least {
				best, least = Route{up.up(), None, None, down.down()}, sum
			}
		}
	}
	return best
}

// cheapestOver finds the cheapest way down from each top switch, and then the cheapest way up to one.
func (r *Router) cheapestOver(ups []port, to int32, cost func(link int32) float64) Route {
	for top := range r.atTop {
		r.atTop[top] = math.Inf(1)
	}
	defer clear(r.atTop)
	for _, down := range r.above[low][to] {
		if !r.works(down.down()) {
			continue
		}
		last := cost(down.down())
		for _, back := range r.above[high][down.far] {
			if !r.works(back.down()) {
				continue
			}
			if sum := cost(back.down()) + last; sum < r.atTop[back.far] {
				r.atTop[back.far], r.viaTop[back.far] = sum, [2]int32{back.down(), down.down()}
			}
		}
	}
	best, least := Local(), math.Inf(1)
	for _, up := range ups {
		first := cost(up.up())
		for _, over := range r.above[high][up.far] {
			if !r.works(over.up()) {
				continue
			}
			if sum := first + cost(over.up()) + r.atTop[over.far]; sum < least {
				rest := r.viaTop[over.far]
				best, least = Route{up.up(), over.up(), rest[0], rest[1]}, sum
			}
		}
	}
	return best
}
