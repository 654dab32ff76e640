package online

import (
	"context"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// rerouteSteps is the search that one admission is worth, beyond a look at each live call.
const rerouteSteps = 100_000

// planRerouting plans moves on real cables, and returns the new call's middle switch or [Refuse].
func (o *Offer) planRerouting() int {
	f, net := o.fabric, o.fabric.network()
	incoming := o.incoming()
	edges, slots := []graph.Edge{incoming.edge()}, []int32{none}
	for index := range int32(len(f.slots)) {
		if f.slots[index].live() {
			edges, slots = append(edges, f.slots[index].edge()), append(slots, index)
		}
	}
	g, home := f.graphOf(edges), make(network.Routes, len(edges))
	for e, origin := range g.Origin {
		home[e] = network.Unrouted
		if slots[origin] != none {
			home[e] = net.RouteOf(g.Edges[e], f.path(slots[origin]))
		}
	}
	if _, _, fits := net.LeastMiddle(g, net.Capacity); !fits {
		return Refuse
	}
	local := search.Cabled{Net: net, Local: search.Local{Graph: g, Budget: search.NewBudget(context.Background(), int64(rerouteSteps+8*len(home)))}}
	routes := local.Near(home)
	if routes == nil {
		routes = f.byTheGuarantee(g)
	}
	middle := Refuse
	for e, route := range routes {
		switch path, index := net.PathOf(route), slots[g.Origin[e]]; {
		case index == none:
			middle = int(path.Middle)
		case route != home[e]:
			o.plan = append(o.plan, Move{f.id(index), int(f.slots[index].middle), int(path.Middle), int(path.Uplink), int(path.Downlink)})
		}
	}
	if len(o.plan) > f.maxMoves {
		o.plan, middle = o.plan[:0], Refuse
	}
	return middle
}

// byTheGuarantee routes all calls afresh where the fabric is regular and large enough for that to be sure, or returns nil.
func (f *Fabric) byTheGuarantee(g *graph.Graph) network.Routes {
	if int(f.middle)*f.cabling.Parallel() < fabric.FeigeSingh(g.Load(), f.capacity) {
		return nil
	}
	calls := &fabric.CallSet{Capacity: f.capacity}
	for _, e := range g.Edges {
		calls.Calls = append(calls.Calls, fabric.Call{Ingress: e.U, Egress: e.V - f.switches, Rate: e.Weight})
	}
	problem, err := rearrange.NewProblemOn(calls, f.cabling)
	if err != nil {
		return nil
	}
	routing, err := problem.Route(context.Background(), rearrange.Options{Strategy: rearrange.FeigeSinghTight, Middle: int(f.middle)})
	if err != nil {
		return nil
	}
	routes := make(network.Routes, len(g.Edges))
	for e, edge := range g.Edges {
		routes[e] = f.net.RouteOf(edge, routing.Paths().At(e))
	}
	return routes
}
