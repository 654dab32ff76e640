package rearrange

import (
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/reroute"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Plan is the moves in an order that overloads no link at any step, as [fabric.Topology.Replay]
// has checked. Where the new routing itself overloads, no step fills a link past its fullest.
type Plan struct {
	Steps       []fabric.Step
	Interrupted int // calls, apart from those that were down at the start
	Bystanders  int // calls that step aside and come back

	// Gentler, unless nil, is a routing that was found to interrupt fewer calls, for more moves than were allowed.
	Gentler *Alternative
}

// An Alternative is what another routing would cost.
type Alternative struct{ Moved, Interrupted int }

// An Offer is an [Alternative].
//
// Deprecated: Use [Alternative].
type Offer = Alternative

func whole() fabric.Share { return fabric.Share{Load: 1, Capacity: 1} }

type cablePlan = reroute.Plan[network.Route]

// orderMoves orders some moves, given the call that each edge is. A call holds the lower of its two rates, and a new one takes no part.
func orderMoves[R reroute.Route](m *reroute.Moves[R], calls *fabric.CallSet, origin []int32, from *fabric.Previous, unrouted R) *reroute.Plan[R] {
	m.To = slices.Clone(m.To)
	for e, call := range origin {
		m.Rates[e] = from.Held(calls, int(call))
		if from.Middle[call] == fabric.NewCall {
			m.To[e] = unrouted
		}
	}
	return m.Plan()
}

// takeDownRelocated returns the first steps of every plan: those calls that have other ends now go down.
func takeDownRelocated(from *fabric.Previous, among func(call int) bool) (steps []fabric.Step) {
	for call, middle := range from.Middle {
		if middle == fabric.Relocated && among(call) {
			steps = append(steps, fabric.Step{Call: call, Path: fabric.Path{Middle: fabric.Interrupted}})
		}
	}
	return steps
}

func (r *cableMover) order(routes network.Routes) *cablePlan {
	limits := r.limitsAt(r.ceiling(fuller(r.net.Peak(r.graph, routes), r.floor)))
	moves := reroute.OnTwoTiers(r.net, r.graph.Edges, r.homes.Routes, routes, limits)
	return orderMoves(moves, r.calls, r.graph.Origin, r.change.From, network.Unrouted)
}

// plan orders the moves. If that interrupts calls, it looks for routes that leave those at home. Its budget is in
// steps, and follows from nothing that a cap changes, so that an alternative can be taken up by raising the cap.
//
// At the top of the loop:
//
//   - best is the order of routes, and interrupts the fewest of all that were found within the moves allowed;
//   - gentler, unless nil, interrupts the fewest of those that beat the best of their time but move too many;
//   - homes starts from the latest routes found, and toPin are the edges to keep at home besides its own pins.
func (r *cableMover) plan(routes network.Routes) (network.Routes, *Plan) {
	const tries = 12
	homes := r.homes
	homes.Start, homes.Enough = routes, r.homes.Moves(routes)
	allowed := homes.Enough
	if r.change.MaxMoves != nil {
		allowed = r.most
	}
	var gentler *Alternative
	best, local := r.order(routes), &search.Search{Seed: r.Seed}
	toPin := best.Interrupted
	for try := 0; try < tries && len(best.Interrupted) > 0 && len(toPin) > 0 && r.closing.Err() == nil; try++ {
		homes.Pinned = append(homes.Pinned, toPin...)
		local.Budget = search.NewBudget(r.closing, r.steps()/tries/2)
		found := reroute.Near(local, homes)
		if found == nil { // pin others next time: any that move
			homes.Pinned, toPin = nil, r.someMover(best, try)
			continue
		}
		latest := r.order(found)
		homes.Start, toPin = found, latest.Interrupted
		switch moves, interrupted := r.homes.Moves(found), len(latest.Interrupted); {
		case interrupted >= len(best.Interrupted):
		case moves <= allowed:
			routes, best = found, latest
		case gentler == nil || interrupted < gentler.Interrupted:
			gentler = &Alternative{Moved: r.forced + moves, Interrupted: interrupted}
		}
	}
	return routes, r.planOf(best, gentler)
}

func (r *cableMover) planOf(best *cablePlan, gentler *Alternative) *Plan {
	first := takeDownRelocated(r.change.From, func(int) bool { return true })
	plan := &Plan{Steps: best.AppendSteps(first, r.graph.Origin, r.net.PathOf), Bystanders: best.Bystanders}
	if gentler == nil || gentler.Interrupted >= len(best.Interrupted) {
		return plan
	}
	gentler.Interrupted += len(first) // every plan interrupts these
	plan.Gentler = gentler
	return plan
}

func (r *cableMover) someMover(p *cablePlan, try int) []int32 {
	hasNoHome := func(s reroute.Step[network.Route]) bool { return r.homes.Routes[s.Edge] == network.Unrouted }
	movers := slices.DeleteFunc(slices.Clone(p.Steps), hasNoHome)
	return []int32{movers[try%len(movers)].Edge}
}
