package tiers

import (
	"iter"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// hops yields those that a route has.
func (r Route) hops() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, hop := range r {
			if hop != none && !yield(hop) {
				return
			}
		}
	}
}

// NewRoutes returns routes in which every call is unrouted.
func (n *Network) NewRoutes() Routes { return slices.Repeat(Routes{Unrouted}, len(n.Calls)) }

// PathOf returns a route as the verifier takes it.
func (n *Network) PathOf(r Route) fabric.Path {
	path := fabric.Path{Middle: n.upper[r[0]], Uplink: n.number[r[0]], Downlink: n.number[r[3]]}
	if r[1] != none {
		path.Over = fabric.Crossing{Taken: true, Top: n.upper[r[1]], FarMiddle: n.upper[r[3]], Uplink: n.number[r[1]], Downlink: n.number[r[2]]}
	}
	return path
}

// Paths returns the paths of the whole call set.
func (n *Network) Paths(routes Routes) fabric.Paths {
	paths := n.topology.NewPaths(len(n.set.Calls))
	for call := range paths.Middle {
		paths.Middle[call] = fabric.Local
	}
	for i, route := range routes {
		paths.Set(int(n.Origin[i]), n.PathOf(route))
	}
	return paths
}

// RouteOf is the inverse of [Network.PathOf]. It is [Unrouted] if a cable of the path does not work.
func (n *Network) RouteOf(c *Call, path fabric.Path) Route {
	over, far := path.Over, path.Middle
	if over.Taken {
		far = over.FarMiddle
	}
	if max(uint32(path.Middle), uint32(far)) >= uint32(len(n.planeOf)) {
		return Unrouted
	}
	works := true
	find := func(parallel span, number int32) int32 {
		i := slices.Index(n.number[parallel.first:parallel.end], number)
		works = works && i >= 0
		return parallel.first + int32(i)
	}
	ups, downs := n.lowRows(c)
	route := Route{find(n.toMiddle(ups, path.Middle), path.Uplink), none, none, find(n.toMiddle(downs, far), path.Downlink)}
	if over.Taken {
		route[1] = find(equalIn(n.key, n.row(high, up, path.Middle), over.Top), over.Uplink)
		route[2] = find(equalIn(n.key, n.row(high, down, far), over.Top), over.Downlink)
	}
	if !works {
		return Unrouted
	}
	return route
}

// Loads returns the load of each hop.
func (n *Network) Loads(routes Routes) []int64 {
	loads := make([]int64, len(n.Capacity))
	for i, route := range routes {
		for hop := range route.hops() {
			loads[hop] += n.Calls[i].Rate
		}
	}
	return loads
}

// Peak returns how full the fullest hop between switches is.
func (n *Network) Peak(routes Routes) fabric.Share {
	peak := fabric.Share{Capacity: 1}
	for hop, load := range n.Loads(routes) {
		if share := (fabric.Share{Load: load, Capacity: n.Capacity[hop]}); share.Compare(peak) > 0 {
			peak = share
		}
	}
	return peak
}

// Limits returns a share of each hop's capacity.
func (n *Network) Limits(share fabric.Share) []int64 {
	limits := make([]int64, len(n.Capacity))
	for hop, capacity := range n.Capacity {
		limits[hop] = share.Of(capacity)
	}
	return limits
}

// Holds reports whether every call has a route, and every hop is within its limit.
func (n *Network) Holds(routes Routes, limits []int64) bool {
	for hop, load := range n.Loads(routes) {
		if load > limits[hop] {
			return false
		}
	}
	return routes != nil && !slices.Contains(routes, Unrouted)
}
