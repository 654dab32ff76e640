// Package tiny makes cases so small that the searches' tests can try every routing.
package tiny

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// A Case is some calls and their cables.
type Case struct {
	Graph *graph.Graph
	Net   *network.Network
}

const calls, switches, middle = 5, 2, 3

// New returns five calls among two switches a side, and three middle switches with cables of unequal
// capacities. Every call has a route through every middle switch.
func New(seed uint64) Case {
	random := rand.New(rand.NewPCG(seed, 1))
	set := &fabric.CallSet{Capacity: 10}
	for range calls {
		call := fabric.Call{Ingress: random.Int32N(switches), Egress: random.Int32N(switches), Rate: 2 + random.Int64N(6)}
		set.Calls = append(set.Calls, call)
	}
	var cables []fabric.Cable
	for i := range int32(2 * switches * middle) {
		cables = append(cables, fabric.Cable{
			Switch:   fabric.Switch{Side: fabric.Side(i % 2), Index: i / 2 % switches},
			Middle:   i / 2 / switches,
			Capacity: []int64{10, 10, 7, 4}[random.IntN(4)],
		})
	}
	cabling, err := fabric.NewCabling(make([]string, middle), slices.Values(cables))
	if err != nil {
		panic(err)
	}
	g := graph.FromCalls(set)
	return Case{g, network.New(g, cabling, middle)}
}

// All returns every routing, overloaded or not.
func (c Case) All() []network.Routes {
	all := []network.Routes{nil}
	for _, e := range c.Graph.Edges {
		var longer []network.Routes
		for _, routes := range all {
			for m := range int32(c.Net.Middle) {
				longer = append(longer, append(slices.Clip(routes), c.Net.RouteOf(e, fabric.Path{Middle: m})))
			}
		}
		all = longer
	}
	return all
}

// Peak returns how full the fullest cable is. It is infinite if some route does not join its call's ends.
func (c Case) Peak(routes network.Routes) float64 {
	for e, edge := range c.Graph.Edges {
		if e >= len(routes) || routes[e] == network.Unrouted || c.Net.RouteOf(edge, c.Net.PathOf(routes[e])) != routes[e] {
			return math.Inf(1)
		}
	}
	return c.Net.Peak(c.Graph, routes).Float()
}

// Thirds returns three calls of one weight between two switches, and one middle switch whose cables hold 100.
// Rounded down to 33 they fit, and rounded up to 34 they do not.
func Thirds(weight int64) Case {
	g := graph.New(slices.Repeat([]graph.Edge{{V: 1, Weight: weight}}, 3), 2, 1, 100)
	cabling, err := fabric.Uniform(1, 1, g.Capacity)
	if err != nil {
		panic(err)
	}
	return Case{g, network.New(g, cabling, 1)}
}
