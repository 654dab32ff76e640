// Package network holds a real fabric's working cables in flat slices, and the
// greedy routers and bounds that go with them. Its vertices are those of a graph.
package network

import (
	"encoding/binary"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
)

// A Network is the working cables at those of a graph's vertices that have edges. It does not change once built.
//
// The cables between one vertex and one middle switch form a bundle. A vertex's
// bundles are consecutive, in order of middle switch, and so are their cables.
type Network struct {
	Middle int

	// Of each cable.
	Capacity         []int64
	MiddleOf, Number []int32

	rows     []int32 // the first bundle of each vertex
	bundles  []int32 // the first cable of each bundle
	leadsTo  []int32 // the middle switch of each bundle
	complete bool    // every vertex has a bundle, perhaps empty, for every middle switch
}

// A Route is an edge's cable at U and its cable at V.
type Route [2]int32

// Unrouted is the route of an edge that has none.
var Unrouted = Route{-1, -1}

// Routes give each edge of a graph a route.
type Routes []Route

// New returns a cabling's network among its first so many middle switches.
func New(g *graph.Graph, cabling *fabric.Topology, middle int) *Network {
	eachCable := func(v int, visit func(fabric.Cable)) {
		for cable := range cabling.Cables(g.Switch(int32(v))) {
			if int(cable.Middle) >= middle || g.Degree[v] == 0 {
				return
			} else if cable.Capacity > 0 {
				visit(cable)
			}
		}
	}
	cables := 0
	for v := range g.Vertices {
		eachCable(v, func(fabric.Cable) { cables++ })
	}
	n := &Network{
		Middle: middle, complete: g.Vertices*middle <= 4*cables,
		Capacity: make([]int64, 0, cables), MiddleOf: make([]int32, 0, cables), Number: make([]int32, 0, cables),
		bundles: make([]int32, 0, min(cables, g.Vertices*middle)+2), leadsTo: make([]int32, 0, min(cables, g.Vertices*middle)),
	}
	for v := range g.Vertices {
		n.rows = append(n.rows, int32(len(n.bundles)))
		next := int32(0)
		openUpTo := func(m int32) {
			if !n.complete {
				next = max(next, m)
			}
			for ; next <= m; next++ {
				n.bundles, n.leadsTo = append(n.bundles, int32(len(n.Capacity))), append(n.leadsTo, next)
			}
		}
		eachCable(v, func(c fabric.Cable) {
			openUpTo(c.Middle)
			n.Capacity, n.MiddleOf, n.Number = append(n.Capacity, c.Capacity), append(n.MiddleOf, c.Middle), append(n.Number, c.Number)
		})
		if n.complete {
			openUpTo(int32(middle - 1))
		}
	}
	n.rows = append(n.rows, int32(len(n.bundles)))
	n.bundles = append(n.bundles, int32(cables), int32(cables)) // an empty one, for pairs that are not joined
	return n
}

// find returns the bundle between a vertex and a middle switch.
func (n *Network) find(v, middle int32) int32 {
	if n.complete {
		return n.rows[v] + middle
	}
	return n.search(v, middle)
}

func (n *Network) search(v, middle int32) int32 {
	if i, found := slices.BinarySearch(n.leadsTo[n.rows[v]:n.rows[v+1]], middle); found {
		return n.rows[v] + int32(i)
	}
	return int32(len(n.leadsTo))
}

// Between returns the range of the cables between a vertex and a middle switch.
func (n *Network) Between(v, middle int32) (first, end int32) {
	b := n.find(v, middle)
	return n.bundles[b], n.bundles[b+1]
}

// At returns the range of a vertex's cables.
func (n *Network) At(v int32) (first, end int32) { return n.bundles[n.rows[v]], n.bundles[n.rows[v+1]] }

// SparserEnd returns the end of an edge with fewer bundles, 0 for U and 1 for V, and then the two ends in that order.
func (n *Network) SparserEnd(e graph.Edge) (end int, near, far int32) {
	if n.rows[e.V+1]-n.rows[e.V] < n.rows[e.U+1]-n.rows[e.U] {
		return 1, e.V, e.U
	}
	return 0, e.U, e.V
}

// RouteOf returns an edge's route on a path, or [Unrouted] if a cable of that does not work.
func (n *Network) RouteOf(e graph.Edge, path fabric.Path) (route Route) {
	if path.Middle < 0 || int(path.Middle) >= n.Middle {
		return Unrouted
	}
	for end, v := range [2]int32{e.U, e.V} {
		first, last := n.Between(v, path.Middle)
		i := slices.Index(n.Number[first:last], [2]int32{path.Uplink, path.Downlink}[end])
		if i < 0 {
			return Unrouted
		}
		route[end] = first + int32(i)
	}
	return route
}

// PathOf is the inverse of [Network.RouteOf].
func (n *Network) PathOf(r Route) fabric.Path {
	return fabric.Path{Middle: n.MiddleOf[r[0]], Uplink: n.Number[r[0]], Downlink: n.Number[r[1]]}
}

// Loads returns the load of each cable.
func (n *Network) Loads(g *graph.Graph, routes Routes) []int64 {
	loads := make([]int64, len(n.Capacity))
	for e, r := range routes {
		if r != Unrouted {
			loads[r[0]] += g.Edges[e].Weight
			loads[r[1]] += g.Edges[e].Weight
		}
	}
	return loads
}

// Peak returns how full the fullest cable is.
func (n *Network) Peak(g *graph.Graph, routes Routes) fabric.Share {
	peak := fabric.Share{Capacity: 1}
	for c, load := range n.Loads(g, routes) {
		if share := (fabric.Share{Load: load, Capacity: n.Capacity[c]}); share.Compare(peak) > 0 {
			peak = share
		}
	}
	return peak
}

// Carried returns the weight on each middle switch, and how many carry any.
func (n *Network) Carried(g *graph.Graph, routes Routes) (carried []float64, used int) {
	carried = make([]float64, n.Middle)
	for e, r := range routes {
		if carried[n.MiddleOf[r[0]]] == 0 {
			used++
		}
		carried[n.MiddleOf[r[0]]] += float64(g.Edges[e].Weight)
	}
	return carried, used
}

// Alike returns, for each middle switch, the lowest one whose cables have the same
// limits at every vertex with an edge. Only such middle switches are interchangeable.
func (n *Network) Alike(g *graph.Graph, limits []int64) []int32 {
	signatures := make([][]byte, n.Middle)
	for v := range int32(g.Vertices) {
		for b := n.rows[v]; b < n.rows[v+1]; b++ {
			for _, limit := range slices.Sorted(slices.Values(limits[n.bundles[b]:n.bundles[b+1]])) {
				s := &signatures[n.leadsTo[b]]
				*s = binary.AppendVarint(binary.AppendVarint(*s, int64(v)), limit)
			}
		}
	}
	lowest, alike := map[string]int32{}, make([]int32, n.Middle)
	for m, signature := range signatures {
		if _, seen := lowest[string(signature)]; !seen {
			lowest[string(signature)] = int32(m)
		}
		alike[m] = lowest[string(signature)]
	}
	return alike
}
