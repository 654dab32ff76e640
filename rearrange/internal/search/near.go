package search

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/network"
)

// Homes pose the problem of moving the fewest edges.
type Homes struct {
	Routes network.Routes // Unrouted for an edge that may go anywhere at no cost
	Limits []int64
	Start  network.Routes // to search from; the homes if nil
	Pinned []int32        // edges that must stay at home
	Quick  bool           // to stop after a few tries for each edge that moves
	Enough int            // moves at which the search may stop
}

// Moves counts the edges that some routes take away from home.
func (h Homes) Moves(routes network.Routes) (moves int) {
	for e, home := range h.Routes {
		if home != network.Unrouted && home != routes[e] {
			moves++
		}
	}
	return moves
}

// Near returns routes within the limits that move few edges, or nil if it finds none.
func (c *Cabled) Near(h Homes) network.Routes {
	if routes := c.Net.FitRest(c.Graph, h.Routes, h.Limits); routes != nil {
		return routes
	}
	c.Seed++
	if c.Workers <= 1 {
		return c.near(h)
	}
	found := onEveryWorker(&c.Local, c.Budget, func(worker int, seed uint64, budget *Budget) (network.Routes, bool) {
		own := *c
		own.Budget, own.Seed = budget, seed
		if worker > 0 {
			own.Improved = nil
		}
		routes := own.near(h)
		return routes, routes != nil && h.Moves(routes) <= h.Enough
	})
	if len(found) == 0 {
		return nil
	}
	return slices.MinFunc(found, func(a, b network.Routes) int { return h.Moves(a) - h.Moves(b) })
}

func (c *Cabled) near(h Homes) network.Routes {
	start := h.Start
	if start == nil {
		start = h.Routes
	}
	r := &homing{rerouter: newRerouter(c.Graph, c.Net, start, h.Limits, c.Seed)}
	r.home, r.held, r.away = h.Routes, make([]bool, len(start)), h.Moves(r.routes)
	for _, e := range h.Pinned {
		r.held[e] = true
		r.move(step{e, h.Routes[e]})
	}
	if !r.placeRest(c.Budget) {
		return nil
	}
	// The longer no routes are found, the less a move counts.
	r.moveCost = moveCost * r.typical
	for patience := c.patience(); !r.run(c.Budget.part(patience)); patience = min(2*patience, math.MaxInt64/4) {
		r.moveCost /= 2
		if !c.Budget.spend(1) {
			return nil
		}
	}
	return r.shorten(c, h)
}
