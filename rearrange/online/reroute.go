package online

import (
	"context"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/reroute"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// What one admission is worth: so many steps of search and more for each live call, and so many moves.
const (
	rerouteSteps = 2000
	stepsPerCall = 50
	mostRerouted = 100
	fewMoves     = 6 // that are not worth shortening
)

// A scene is the live calls as a graph, with their routes on some network.
type scene struct {
	*graph.Graph
	net   *network.Network
	slots []int32 // of each edge; none for a new call
	home  network.Routes
}

// sceneOn adds some new calls to the live ones. A call whose path is not in the network has no home.
func (f *Fabric) sceneOn(net *network.Network, incoming ...graph.Edge) *scene {
	live := len(f.slots) - len(f.free)
	edges := slices.Grow(incoming, live)
	slots := slices.Grow(slices.Repeat([]int32{none}, len(incoming)), live)
	for index := range int32(len(f.slots)) {
		if f.slots[index].live() {
			edges = append(edges, f.slots[index].edge())
			slots = append(slots, index)
		}
	}
	s := &scene{Graph: f.graphOf(edges), net: net}
	s.slots = make([]int32, len(edges))
	s.home = make(network.Routes, len(edges))
	for e, origin := range s.Origin {
		s.slots[e], s.home[e] = slots[origin], network.Unrouted
		if slots[origin] != none {
			s.home[e] = net.RouteOf(s.Edges[e], f.pathOf(&f.slots[slots[origin]]))
		}
	}
	return s
}

// near returns routes that move few calls, or nil.
func (s *scene) near(steps, enough int) network.Routes {
	local := &search.Search{Budget: search.NewBudget(context.Background(), int64(steps+stepsPerCall*len(s.home)))}
	return reroute.Near(local, reroute.Homes{Graph: s.Graph, Net: s.net, Routes: s.home, Limits: s.net.Capacity, Quick: true, Enough: enough})
}

// movesTo returns the moves of live calls that some routes ask for, and the middle switch of any new call.
func (f *Fabric) movesTo(s *scene, routes network.Routes, moves []Move) (_ []Move, middle int) {
	middle = Refuse
	for e, route := range routes {
		if route == s.home[e] {
			continue
		}
		if path, index := s.net.PathOf(route), s.slots[e]; index == none {
			middle = int(path.Middle)
		} else {
			moves = append(moves, moveTo(f.id(index), f.slots[index].middle, path))
		}
	}
	return moves, middle
}

// planRerouting plans moves by the search that reroutes a call set, and returns the new call's middle switch or [Refuse].
func (o *Offer) planRerouting() (middle int) {
	f, incoming := o.fabric, o.incoming()
	wereTried := f.parallel == 1 && f.maxMoves <= deepest // by the mover
	if wereTried || min(f.totalRoom(incoming.ends[0]), f.totalRoom(incoming.ends[1])) < incoming.rate {
		return Refuse
	}
	s := f.sceneOn(f.network(), incoming.edge())
	routes := s.near(rerouteSteps, min(fewMoves, f.maxMoves))
	o.plan, middle = f.movesTo(s, routes, o.plan[:0])
	hasFailed := routes == nil || len(o.plan) > mostRerouted
	if hasFailed && !f.cabling.IsIdeal() {
		o.plan, middle = f.movesTo(s, f.byTheGuarantee(s.Graph), o.plan[:0])
	} else if len(o.plan) > mostRerouted {
		middle = Refuse
	}
	if len(o.plan) > f.maxMoves || middle == Refuse {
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
	options := rearrange.Options{Strategy: rearrange.FeigeSinghTight, Middle: int(f.middle)}
	routing, err := problem.Route(context.Background(), options)
	if err != nil {
		return nil
	}
	routes := make(network.Routes, len(g.Edges))
	for e, edge := range g.Edges {
		routes[e] = f.net.RouteOf(edge, routing.Paths().At(e))
	}
	return routes
}
