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

func (r *cableMover) order(routes network.Routes) *reroute.Plan {
	c := reroute.Moves{
		Net:    r.net,
		Edges:  slices.Clone(r.graph.Edges),
		From:   r.homes.Routes,
		To:     slices.Clone(routes),
		Limits: r.limitsAt(r.ceiling(fuller(r.net.Peak(r.graph, routes), r.floor))),
	}
	for e, call := range r.graph.Origin {
		c.Edges[e].Weight = r.change.From.Held(r.calls, int(call))
		if r.change.From.Middle[call] == fabric.NewCall {
			c.To[e] = network.Unrouted
		}
	}
	return c.Plan()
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

func (r *cableMover) planOf(best *reroute.Plan, gentler *Alternative) *Plan {
	plan := &Plan{Steps: r.stepsOf(best), Bystanders: best.Bystanders}
	if gentler == nil || gentler.Interrupted >= len(best.Interrupted) {
		return plan
	}
	for _, middle := range r.change.From.Middle {
		if middle == fabric.Relocated { // every plan interrupts these
			gentler.Interrupted++
		}
	}
	plan.Gentler = gentler
	return plan
}

func (r *cableMover) someMover(p *reroute.Plan, try int) []int32 {
	hasNoHome := func(s reroute.Step) bool { return r.homes.Routes[s.Edge] == network.Unrouted }
	movers := slices.DeleteFunc(slices.Clone(p.Steps), hasNoHome)
	return []int32{movers[try%len(movers)].Edge}
}

func (r *cableMover) stepsOf(p *reroute.Plan) (steps []fabric.Step) {
	down := fabric.Path{Middle: fabric.Interrupted}
	for call, middle := range r.change.From.Middle {
		if middle == fabric.Relocated {
			steps = append(steps, fabric.Step{Call: call, Path: down})
		}
	}
	for _, s := range p.Steps {
		step := fabric.Step{Call: int(r.graph.Origin[s.Edge]), Path: down}
		if s.Route != network.Unrouted {
			step.Path = r.net.PathOf(s.Route)
		}
		steps = append(steps, step)
	}
	return steps
}
