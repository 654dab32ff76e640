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

func (r Route) has(hop int32) bool { return slices.Contains(r[:], hop) }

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
	legs, works := n.legsOf(c, path)
	route := Unrouted
	for leg, number := range [...]int32{path.Uplink, path.Over.Uplink, path.Over.Downlink, path.Downlink} {
		if i := slices.Index(n.number[legs[leg].first:legs[leg].end], number); i >= 0 {
			route[leg] = legs[leg].first + int32(i)
		} else if legs[leg].size() > 0 {
			works = false
		}
	}
	if !works {
		return Unrouted
	}
	return route
}

// legsOf returns the parallel hops between each two switches of a path, and whether every leg that it has has some.
func (n *Network) legsOf(c *Call, path fabric.Path) (legs [4]span, works bool) {
	over, far := path.Over, path.Middle
	if over.Taken {
		far = over.FarMiddle
	}
	if max(uint32(path.Middle), uint32(far)) >= uint32(len(n.planeOf)) {
		return legs, false
	}
	ups, downs := n.lowRows(c)
	legs[0], legs[3] = n.toMiddle(ups, path.Middle), n.toMiddle(downs, far)
	if over.Taken {
		legs[1] = equalIn(n.key, n.row(high, up, path.Middle), over.Top)
		legs[2] = equalIn(n.key, n.row(high, down, far), over.Top)
	}
	return legs, min(legs[0].size(), legs[3].size()) > 0 && (!over.Taken || min(legs[1].size(), legs[2].size()) > 0)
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
