package rearrange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/closfab/closfab/internal/halt"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/reroute"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Change asks for a routing that is near an older one. Its strategy is [Best] or [Exact].
type Change struct {
	Options
	From *fabric.Previous

	// MaxMoves, unless nil, caps the calls that move.
	MaxMoves *int

	// Overload asks for the lightest fullest link that the moves can buy, and then for the fewest moves.
	Overload bool

	// Plan asks for the steps too. Within MaxMoves it prefers a routing that interrupts fewer calls.
	Plan bool
}

// A Rerouting is a routing that is near an older one. Optimal speaks of the moves: no routing whose
// links are all within their capacity, or with Overload as light as this one's, makes fewer.
type Rerouting struct {
	Routing
	Moved, MovedBound int

	// Lightest, with Overload, is true with a proof that no lighter fullest link is to be had for MaxMoves.
	Lightest bool

	Plan *Plan // if it was asked for
}

// A TooManyMovesError says that the calls were not routed within [Change.MaxMoves].
type TooManyMovesError struct{ Most, Found, Bound int }

func (e *TooManyMovesError) Error() string {
	if e.Bound > e.Most {
		return fmt.Sprintf("with a cap of %d on moves, routing is proved impossible: it takes at least %d", e.Most, e.Bound)
	}
	return fmt.Sprintf("with a cap of %d on moves, no routing was found, but none is proved impossible: the fewest found is %d, and the lower bound is %d", e.Most, e.Found, e.Bound)
}

// A rerouter is one Change at work.
type rerouter struct {
	*attempt
	change Change
	net    *network.Network
	homes  reroute.Homes
	forced int // calls whose old path no longer works
	most   int // other calls that may move
}

// Reroute keeps as many calls as it can on their old paths. The problem is on a cabling with a number of middle
// switches. Its errors are those of [Problem.Route], and [*TooManyMovesError].
func (p *Problem) Reroute(ctx context.Context, change Change) (*Rerouting, error) {
	if err := p.checkChange(change); err != nil {
		return nil, err
	}
	if p.narrowed != nil && !change.Overload {
		return p.rerouteWithinFill(ctx, change)
	}
	go halt.Quietly(func() { p.bound() })() // every result needs it, and it can share the wait
	a, stop := p.newAttempt(ctx, change.Options)
	defer stop()
	a.Middle = p.cables.Middle()
	if p.tiered != nil {
		return a.rerouteOnTiers(change)
	}
	if change.Plan {
		defer a.saveTimeForClosing()()
	}
	r := &rerouter{attempt: a, change: change, net: p.cables.net(), most: math.MaxInt}
	r.findHomes()
	if change.MaxMoves != nil {
		r.most = *change.MaxMoves - r.forced
	}
	if r.most < 0 {
		return nil, &TooManyMovesError{Most: *change.MaxMoves, Bound: r.forced}
	}
	result := &Rerouting{}
	var routes network.Routes
	if change.Overload {
		routes, result.Lightest = r.lightest()
	}
	routes, bound, err := r.fewest(routes)
	if err != nil {
		return nil, err
	}
	if change.Plan && r.forced+r.homes.Moves(routes) == 0 {
		result.Plan = &Plan{}
	} else if change.Plan {
		routes, result.Plan = r.plan(routes)
	}
	return result, a.report(result, change, r.pathsOfRoutes(routes), r.forced+bound)
}

func (p *Problem) checkChange(change Change) error {
	switch c := p.cables; {
	case c.Middle() == 0 || change.From == nil:
		return errors.New("rerouting needs an older routing, and a cabling with its number of middle switches")
	case cmp.Or(change.Strategy, Best) != Best && change.Strategy != Exact:
		return fmt.Errorf("only %s and %s can start from an older routing, and not %s", Best, Exact, change.Strategy)
	case change.MaxMoves != nil && *change.MaxMoves < 0:
		return errors.New("the cap on moves is negative")
	case p.tiered == nil && (c.net() == nil || c.net().Middle < c.Middle()):
		return errors.New("the fabric has too many cables for so few calls; list the ones that it has, or give it fewer middle switches")
	case change.Overload:
		return cmp.Or(change.check(Sizing), change.From.Check(len(p.calls.Calls)), c.unjoined())
	}
	return cmp.Or(change.check(Sizing), change.From.Check(len(p.calls.Calls)), p.CheckEachCall())
}

func (r *rerouter) findHomes() {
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
func (r *rerouter) searcher(share float64, bound int) (*search.Search, context.CancelFunc) {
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
func (r *rerouter) fewest(known network.Routes) (best network.Routes, bound int, err error) {
	if known != nil && r.homes.Moves(known) == 0 {
		return known, 0, nil
	}
	if best = r.net.FitRest(r.graph, r.homes.Routes, r.homes.Limits); best != nil {
		return best, 0, nil
	}
	if needed, forcedBy := r.LowerBound(); known == nil && needed > r.cables.working {
		return nil, 0, &NotRoutedError{r.cables.working, true, r.whyTooFew(needed, forcedBy)}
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

func (r *rerouter) improve(best network.Routes, bound int) network.Routes {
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
func (r *rerouter) ensureRoutes(known network.Routes) (network.Routes, error) {
	if known != nil {
		return known, nil
	}
	local, stop := r.searcher(0.5, 0)
	defer stop()
	local.Improved = nil
	found, needed := search.Settle(local, r.cabledGround(), network.Routes(nil), r.lowerBound(), r.cables.working)
	if found == nil && needed > r.cables.working {
		return nil, &NotRoutedError{r.cables.working, true, ruledOutBySearch}
	}
	return found, nil
}

// prove raises the bound one move at a time, until it meets the best routes or the budget ends.
func (r *rerouter) prove(prover *reroute.Prover, best network.Routes, bound int, budget *search.Budget) (network.Routes, int) {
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
func (r *rerouter) lightest() (routes network.Routes, proved bool) {
	goal, _ := r.peakBound(r.Middle)
	local, stop := r.searcher(0.5, 0)
	defer stop()
	local.Improved = nil
	routes = r.net.SpreadRest(r.ctx, r.graph, r.homes.Routes)
	if r.change.MaxMoves == nil {
		routes = search.Lighten(local, r.cabledGround(), routes, goal)
	} else {
		routes, proved = search.LightenBy(local, r.cabledGround(), routes, goal, reroute.Within(r.homes, r.most))
	}
	peak := r.net.Peak(r.graph, routes)
	r.homes.Limits = r.limitsAt(peak)
	return routes, proved || peak.Compare(goal) == 0
}

// limitsAt returns the load that fills each cable so far.
func (r *rerouter) limitsAt(share fabric.Share) []int64 {
	limits := make([]int64, len(r.net.Capacity))
	for cable, capacity := range r.net.Capacity {
		limits[cable] = share.Of(capacity)
	}
	return limits
}

// report puts the paths, and any plan, before the verifier.
func (a *attempt) report(result *Rerouting, change Change, paths fabric.Paths, bound int) error {
	usage, err := a.cables.Loads(a.calls, paths, nil)
	result.Routing = *a.newRouting(cmp.Or(a.Strategy, Best), paths, usage)
	result.Moved, result.MovedBound = change.From.Moved(paths), bound
	result.Optimal = result.Moved == result.MovedBound
	if change.Overload {
		a.setPeakBound(&result.Routing, a.Middle)
	} else if usage.Overloaded > 0 {
		err = &fabric.OverloadError{Calls: a.calls, Usage: usage, Cabling: a.cables.Topology}
	}
	if err == nil && result.Moved < result.MovedBound {
		err = fmt.Errorf("%d moves are below the bound %d", result.Moved, result.MovedBound)
	}
	if err == nil && result.Plan != nil {
		ceiling := a.ceiling(a.calls.Share(usage.Fullest))
		result.Plan.Interrupted, err = a.cables.Replay(a.calls, change.From, result.Plan.Steps, paths, ceiling)
	}
	if err != nil {
		return internalError(err)
	}
	return nil
}
