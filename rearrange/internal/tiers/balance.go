package tiers

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// BalancePods moves calls among the planes, until each plane can carry its part of each pod's calls to and from other pods.
// A coloring of the edge switches alone may put them all on one plane, which a tapered core cannot carry.
// The routes have only their low hops, and it aims to keep every hop within a share of its capacity.
func (n *Network) BalancePods(routes Routes, most fabric.Share, seed uint64, budget *search.Budget) {
	merged, limits := n.merged(most)
	for i, route := range routes {
		if n.Calls[i].Crosses && route[0] != none {
			ups, downs := merged.row(high, up, n.upper[route[0]]), merged.row(high, down, n.upper[route[3]])
			routes[i][1], routes[i][2] = ups.first, downs.first
			if ups.size() == 0 || downs.size() == 0 {
				routes[i] = Unrouted
			}
		}
	}
	r := newRepairer(merged, routes, limits, seed)
	if r.placeRest(budget) {
		r.run(budget)
	}
	for i, route := range r.routes {
		routes[i] = Route{route[0], none, none, route[3]}
	}
}

// merged returns the network with one top switch for each plane, and one hop for all that a middle switch
// has in a direction. The low hops keep their numbers. The limits are a share of the capacities.
func (n *Network) merged(share fabric.Share) (m *Network, limits []int64) {
	m, lows := new(*n), n.rows[high][up][0]
	m.lower, m.upper = slices.Clone(n.lower[:lows]), slices.Clone(n.upper[:lows])
	m.number, m.key = slices.Clone(n.number[:lows]), slices.Clone(n.key[:lows])
	m.Capacity, m.tops = slices.Clone(n.Capacity[:lows]), n.planes
	limits = m.Limits(share)
	for direction := range m.rows[high] {
		starts := []int32{int32(len(m.Capacity))}
		for middle, plane := range n.planeOf {
			var capacity, limit int64
			row := n.row(high, direction, int32(middle))
			for _, one := range n.Capacity[row.first:row.end] {
				capacity, limit = min(capacity+one, fabric.MaxLoad), min(limit+share.Of(one), fabric.MaxLoad)
			}
			if capacity > 0 {
				m.addHop(int32(middle), plane, 0, plane, capacity)
				limits = append(limits, limit)
			}
			starts = append(starts, int32(len(m.Capacity)))
		}
		m.rows[high][direction] = starts
	}
	return m, limits
}
