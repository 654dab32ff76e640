package rearrange

import (
	"cmp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/order"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Plan is the moves in an order that overloads no link at any step, as [fabric.Topology.Replay]
// has checked. Where the new routing itself overloads, no step fills a link past its fullest.
type Plan struct {
	Steps       []fabric.Step
	Interrupted int // calls, apart from those that were down at the start
	Bystanders  int // calls that step aside and come back

	// Gentler, unless nil, is a routing that was found to interrupt fewer calls, for more moves than were allowed.
	Gentler *Offer
}

// An Offer is what another routing would cost.
type Offer struct{ Moved, Interrupted int }

// ceiling is how full a link may get on the way to some routes.
func (r *rerouter) ceiling(routes network.Routes) fabric.Share {
	whole := fabric.Share{Load: 1, Capacity: 1}
	if !r.change.Overload {
		return whole
	}
	return slices.MaxFunc([]fabric.Share{whole, r.net.Peak(r.graph, routes)}, fabric.Share.Compare)
}

func (r *rerouter) order(routes network.Routes) *order.Plan {
	c := order.Change{Net: r.net, Edges: slices.Clone(r.graph.Edges), From: r.homes.Routes, To: slices.Clone(routes), Limits: slices.Clone(r.net.Capacity)}
	ceiling := r.ceiling(routes)
	for cable, capacity := range c.Limits {
		c.Limits[cable] = ceiling.Of(capacity)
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
// steps, and follows from nothing that a cap changes, so that an offer can be taken up by raising the cap.
func (r *rerouter) plan(routes network.Routes) (network.Routes, *Plan) {
	const tries = 12
	best, result := r.order(routes), &Plan{}
	latest, homes := best, r.homes
	local := search.Cabled{Local: search.Local{Graph: r.graph, Seed: r.Seed}, Net: r.net}
	homes.Start, homes.Enough = routes, r.homes.Moves(routes)
	allowed := homes.Enough
	if r.change.MaxMoves != nil {
		allowed = r.most
	}
	for try := 0; try < tries && len(best.Interrupted) > 0 && len(latest.Interrupted) > 0; try++ {
		homes.Pinned = append(homes.Pinned, latest.Interrupted...)
		local.Budget = search.NewBudget(r.untimed, cmp.Or(r.Steps, DefaultSteps)/tries/2)
		found := local.Near(homes)
		if found == nil { // pin others next time: any that move
			homes.Pinned, latest = nil, &order.Plan{Interrupted: r.someMover(best, try)}
			continue
		}
		homes.Start, latest = found, r.order(found)
		switch moves := r.homes.Moves(found); {
		case len(latest.Interrupted) >= len(best.Interrupted):
		case moves <= allowed:
			routes, best = found, latest
		case result.Gentler == nil || len(latest.Interrupted) < result.Gentler.Interrupted:
			result.Gentler = &Offer{r.forced + moves, len(latest.Interrupted)}
		}
	}
	if result.Gentler != nil && result.Gentler.Interrupted >= len(best.Interrupted) {
		result.Gentler = nil
	}
	result.Steps, result.Bystanders = r.stepsOf(best), best.Bystanders
	for _, middle := range r.change.From.Middle {
		if middle == fabric.Relocated && result.Gentler != nil {
			result.Gentler.Interrupted++
		}
	}
	return routes, result
}

func (r *rerouter) someMover(p *order.Plan, try int) []int32 {
	movers := slices.DeleteFunc(slices.Clone(p.Steps), func(s order.Step) bool { return r.homes.Routes[s.Edge] == network.Unrouted })
	return []int32{movers[try%len(movers)].Edge}
}

func (r *rerouter) stepsOf(p *order.Plan) (steps []fabric.Step) {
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
