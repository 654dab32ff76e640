// Package reroute finds routes that take few edges from their old ones, their homes: by local search in [Near], and by
// complete search in [Prover]. [Moves.Plan] then puts the moves in a safe order, on two tiers or on three.
package reroute

import (
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// Homes pose the problem of moving the fewest edges.
type Homes struct {
	Graph  *graph.Graph
	Net    *network.Network
	Routes network.Routes // Unrouted for an edge that may go anywhere at no cost
	Limits []int64

	// Rounded says that rates were rounded up and capacities down, which a proof must allow for.
	Rounded bool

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
func Near(s *search.Search, h Homes) network.Routes {
	if routes := h.Net.FitRest(h.Graph, h.Routes, h.Limits); routes != nil {
		return routes
	}
	s.Seed++
	found := search.OnEveryWorker(s, func(own *search.Search) (routes network.Routes, final bool) {
		routes = near(own, h)
		return routes, routes != nil && h.Moves(routes) <= h.Enough
	})
	if len(found) == 0 {
		return nil
	}
	return slices.MinFunc(found, func(a, b network.Routes) int { return h.Moves(a) - h.Moves(b) })
}

func near(s *search.Search, h Homes) network.Routes {
	start := h.Start
	if start == nil {
		start = h.Routes
	}
	r := &shortener{Repairer: cabled.NewRepairer(h.Graph, h.Net, start, h.Limits, s.Seed)}
	r.Home = h.Routes
	r.Away = h.Moves(r.Routes)
	r.Held = make([]bool, len(start))
	for _, e := range h.Pinned {
		r.Held[e] = true
		r.Move(cabled.Placement{Edge: e, Route: h.Routes[e]})
	}
	if !r.PlaceRest(s.Budget) {
		return nil
	}
	// The longer no routes are found, the less a move counts.
	r.MoveCost = moveCost * r.Typical
	patience := search.Patience(len(start), h.Net.Middle)
	for !r.Run(s.Budget.Part(patience)) {
		if !s.Budget.Spend(1) {
			return nil
		}
		r.MoveCost /= 2
		patience = min(2*patience, math.MaxInt64/4)
	}
	return r.shorten(s, h)
}

// Within returns an attempt, for [search.LightenBy], at routes that take at most so many edges from home.
// The attempt's own start and limits stand in for those of h.
func Within(h Homes, moves int) search.Attempt[network.Routes] {
	h.Enough = moves
	return func(s *search.Search, start network.Routes, limits []int64) (network.Routes, search.Verdict) {
		h.Start, h.Limits = start, limits
		prover := NewProver(h)
		if prover.LowerBound(s.Budget.Part(s.Budget.Left()/8)) > moves {
			return nil, search.Impossible
		}
		found, verdict := prover.Within(moves, s.Budget.Part(s.Budget.Left()/4))
		if verdict == search.Impossible || found != nil && !h.Rounded {
			return found, verdict
		}
		found = Near(s, h)
		if found == nil || h.Moves(found) > moves {
			return nil, search.Undecided
		}
		return found, search.Found
	}
}
