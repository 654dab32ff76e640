package rearrange

import (
	"context"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/reroute"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A cableMover is the [mover] on two tiers.
type cableMover struct {
	*attempt
	change Change
	net    *network.Network
	homes  reroute.Homes
	forced int // calls whose old path no longer works
	most   int // other calls that may move

	floor fabric.Share // how full some cable outside the network is, whatever the routing
}

func (c *cables) newMover(a *attempt, change Change) mover { return c.newCableMover(a, change) }

func (c *cables) newCableMover(a *attempt, change Change) *cableMover {
	r := &cableMover{attempt: a, change: change, net: c.net(), floor: fabric.Share{Capacity: 1}}
	r.findHomes()
	r.most = change.movesLeft(r.forced)
	return r
}

func (r *cableMover) move() (result moved, err error) {
	if r.change.Plan {
		defer r.saveTimeForClosing()()
	}
	if r.most < 0 {
		return result, &TooManyMovesError{Most: *r.change.MaxMoves, Bound: r.forced}
	}
	var routes network.Routes
	if r.change.Overload {
		routes, result.isLightest = r.lightest()
	}
	routes, bound, err := r.fewest(routes)
	if err != nil {
		return result, err
	}
	if r.change.Plan && r.forced+r.homes.Moves(routes) == 0 {
		result.plan = &Plan{}
	} else if r.change.Plan {
		routes, result.plan = r.plan(routes)
	}
	result.paths, result.bound = r.pathsOfRoutes(routes), r.forced+bound
	return result, nil
}

func (r *cableMover) lighten() fabric.Paths {
	routes, _ := r.lightest()
	return r.pathsOfRoutes(routes)
}

func (r *cableMover) findHomes() {
	r.homes = reroute.Homes{Graph: r.graph, Net: r.net, Limits: r.net.Capacity, Rounded: r.calls.Rounded}
	r.homes.Routes = make(network.Routes, len(r.graph.Edges))
	for e, call := range r.graph.Origin {
		path := r.change.From.At(int(call))
		r.homes.Routes[e] = r.net.RouteOf(r.graph.Edges[e], path)
		if r.homes.Routes[e] == network.Unrouted && path.Middle != fabric.NewCall {
			r.forced++
		}
	}
}

// searcher returns a search with a share of the steps, or of the time that is left.
func (r *cableMover) searcher(share float64, bound int) (*search.Search, context.CancelFunc) {
	part, stop := *r.attempt, func() {}
	part.meter = func(float64) {}
	part.Steps = max(1, int64(share*float64(r.steps())))
	if deadline, ok := r.ctx.Deadline(); ok && r.Time > 0 {
		part.ctx, stop = context.WithTimeout(r.ctx, time.Duration(share*float64(time.Until(deadline))))
	}
	local := part.newSearch(0)
	local.Improved = func(moves float64) {
		if r.Progress != nil {
			r.Progress(float64(r.forced)+moves, float64(r.forced+bound))
		}
	}
	return local, stop
}

// fewest returns routes within the limits, and the moves beyond the forced ones that are proved necessary. Known may be nil.
func (r *cableMover) fewest(known network.Routes) (best network.Routes, bound int, err error) {
	if known != nil && r.homes.Moves(known) == 0 {
		return known, 0, nil
	}
	if best = r.net.FitRest(r.graph, r.homes.Routes, r.homes.Limits); best != nil {
		return best, 0, nil
	}
	if err := r.checkBound(); known == nil && err != nil {
		return nil, 0, err
	}
	prover := reroute.NewProver(r.homes)
	steps := r.steps()
	bound = prover.LowerBound(search.NewBudget(r.ctx, steps/8))
	// A glance at the complete search settles small cases before the long search starts.
	best, bound = r.prove(prover, known, bound, search.NewBudget(r.ctx, steps/32))
	if best == nil || r.homes.Moves(best) > bound {
		best = r.improve(best, bound)
	}
	if r.Strategy == Exact {
		if best, err = r.ensureRoutes(best); err != nil {
			return nil, 0, err
		}
		local, stop := r.searcher(1, bound)
		defer stop()
		best, bound = r.prove(prover, best, bound, local.Budget)
	}
	switch {
	case bound > r.most || best != nil && r.homes.Moves(best) > r.most:
		e := &TooManyMovesError{Most: *r.change.MaxMoves, Bound: r.forced + bound}
		if best != nil {
			e.Found = r.forced + r.homes.Moves(best)
		}
		return nil, 0, e
	case best == nil:
		return nil, 0, &NotRoutedError{r.cables.working, false, "the search found no room for some call"}
	}
	return best, bound, nil
}

func (r *cableMover) improve(best network.Routes, bound int) network.Routes {
	share := 1.0
	if r.Strategy == Exact && r.Time > 0 { // in steps, exact has a second budget
		share = 0.5
	}
	local, stop := r.searcher(share, bound)
	defer stop()
	homes := r.homes
	homes.Enough = bound
	if r.change.Overload {
		homes.Start = best
	}
	if found := reroute.Near(local, homes); found != nil && (best == nil || r.homes.Moves(found) < r.homes.Moves(best)) {
		return found
	}
	return best
}

// ensureRoutes has the complete search find some routes, or prove that there are none.
func (r *cableMover) ensureRoutes(known network.Routes) (network.Routes, error) {
	if known != nil {
		return known, nil
	}
	local, stop := r.searcher(0.5, 0)
	defer stop()
	local.Improved = nil
	found, needed := search.Settle(local, r.cabledKernel(), network.Routes(nil), r.lowerBound(), r.cables.working)
	if found == nil && needed > r.cables.working {
		return nil, &NotRoutedError{r.cables.working, true, ruledOutBySearch}
	}
	return found, nil
}

// prove raises the bound one move at a time, until it meets the best routes or the budget ends.
func (r *cableMover) prove(prover *reroute.Prover, best network.Routes, bound int, budget *search.Budget) (network.Routes, int) {
	toBeat := len(r.graph.Edges) + 1
	if best != nil {
		toBeat = r.homes.Moves(best)
	}
	for ; bound < toBeat; bound++ {
		found, verdict := prover.Within(bound, budget)
		if found != nil && r.net.FitRest(r.graph, found, r.homes.Limits) != nil {
			return found, bound
		}
		if verdict != search.Impossible {
			break
		}
	}
	return best, bound
}

// lightest returns routes with a light fullest link, and leaves the limits at that.
func (r *cableMover) lightest() (routes network.Routes, proved bool) {
	goal := fuller(r.leastPeak(r.Middle).share, r.floor)
	local, stop := r.searcher(0.5, 0)
	defer stop()
	local.Improved = nil
	routes = r.net.SpreadRest(r.ctx, r.graph, r.homes.Routes)
	if r.change.MaxMoves == nil {
		routes = search.Lighten(local, r.cabledKernel(), routes, goal)
	} else {
		routes, proved = search.LightenBy(local, r.cabledKernel(), routes, goal, reroute.Within(r.homes, r.most))
	}
	peak := fuller(r.net.Peak(r.graph, routes), r.floor)
	r.homes.Limits = r.limitsAt(peak)
	return routes, proved || peak.Compare(goal) == 0
}

// limitsAt returns the load that fills each cable so far.
func (r *cableMover) limitsAt(share fabric.Share) []int64 {
	limits := make([]int64, len(r.net.Capacity))
	for cable, capacity := range r.net.Capacity {
		limits[cable] = share.Of(capacity)
	}
	return limits
}
