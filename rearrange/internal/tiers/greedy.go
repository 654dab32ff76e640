package tiers

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// HeaviestFirst is an order of the calls.
func (n *Network) HeaviestFirst() []int32 {
	order := make([]int32, len(n.Calls))
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// AsGiven is the order of the call set.
func (n *Network) AsGiven() []int32 {
	order := n.HeaviestFirst()
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(n.Origin[a], n.Origin[b]) })
	return order
}

// place gives each unrouted call in turn its cheapest route, at a price that follows from what
// a hop would then carry. It returns nil if some call has none. Once the context is done, it takes the cheapest of a few at random.
func (n *Network) place(ctx context.Context, start Routes, order []int32, cost func(hop int32, load int64) float64) Routes {
	routes, loads, f := slices.Clone(start), n.Loads(start), newFinder(n)
	var rate int64
	withCall := func(hop int32) float64 { return cost(hop, loads[hop]+rate) }
	for _, i := range order {
		if routes[i] != Unrouted {
			continue
		}
		rate = n.Calls[i].Rate
		if ctx.Err() != nil {
			routes[i] = f.glance(&n.Calls[i], withCall)
		}
		if routes[i] == Unrouted {
			routes[i], _ = f.cheapest(&n.Calls[i], withCall, closed)
		}
		if routes[i] == Unrouted {
			return nil
		}
		for hop := range routes[i].hops() {
			loads[hop] += rate
		}
	}
	return routes
}

// glance returns the cheapest of a few routes that are drawn at random, or [Unrouted] if all are closed.
func (f *finder) glance(c *Call, cost price) Route {
	if f.random == nil {
		f.random = rand.New(rand.NewPCG(0, 0x61a))
	}
	best, least := Unrouted, closed
	for try := 0; try < graph.Glance && least > 0; try++ {
		route, sum := f.walk(c, f.random), 0.0
		for hop := range route.hops() {
			sum += cost(hop)
		}
		if route != Unrouted && sum < least {
			best, least = route, sum
		}
	}
	return best
}

// FirstFit takes the lowest plane with room, and there the lowest switches. It returns nil if it finds no room.
func (n *Network) FirstFit(order []int32) Routes {
	return n.place(context.Background(), n.NewRoutes(), order, func(hop int32, load int64) float64 {
		switch {
		case load > n.Capacity[hop]:
			return closed
		case n.isHigh(hop):
			return float64(n.upper[hop])
		}
		return float64(float64(n.upper[hop]) * float64(2*n.tops+1))
	})
}

// BestFit takes the route that leaves the least room on its hops together. It returns nil if it finds no room.
func (n *Network) BestFit(order []int32) Routes {
	return n.place(context.Background(), n.NewRoutes(), order, func(hop int32, load int64) float64 {
		if load > n.Capacity[hop] {
			return closed
		}
		return float64(n.Capacity[hop] - load)
	})
}

// Spread gives each unrouted call the emptiest route: that with the least sum of the eighth powers of
// its hops' fullness. The fullest hop then all but decides, and the others break ties.
func (n *Network) Spread(ctx context.Context, start Routes, order []int32) Routes {
	return n.place(ctx, start, order, func(hop int32, load int64) float64 {
		share := float64(load) / float64(n.Capacity[hop])
		for range 3 {
			share = float64(share * share)
		}
		return share
	})
}

// Hashed gives each call a random route, whatever the speeds. Every call must have one.
func (n *Network) Hashed(seed uint64) Routes {
	random, routes := rand.New(rand.NewPCG(seed, 0xec3b)), n.NewRoutes()
	for i := range routes {
		for routes[i] == Unrouted {
			routes[i] = n.walk(&n.Calls[i], random)
		}
	}
	return routes
}

// walk goes up at random, and is [Unrouted] if it finds no way down.
func (n *Network) walk(c *Call, random *rand.Rand) Route {
	isLost := false
	pick := func(s span) int32 {
		if isLost = isLost || s.size() == 0; isLost {
			return 0 // some hop, so that the walk can go on to its end
		}
		return s.first + random.Int32N(s.size())
	}
	ups, downs := n.lowRows(c)
	route := Route{pick(ups), none, none, none}
	if c.Crosses {
		route[1] = pick(n.row(high, up, n.upper[route[0]]))
		route[3] = pick(equalIn(n.key, downs, n.key[route[0]]))
		route[2] = pick(equalIn(n.key, n.row(high, down, n.upper[route[3]]), n.key[route[1]]))
	} else {
		route[3] = pick(n.toMiddle(downs, n.upper[route[0]]))
	}
	if isLost {
		return Unrouted
	}
	return route
}
