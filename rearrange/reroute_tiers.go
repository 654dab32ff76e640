package rearrange

import (
	"slices"

	"github.com/closfab/closfab/rearrange/internal/reroute"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/search"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// A tierMover is the [mover] where paths have more than two hops.
type tierMover struct {
	tierAttempt
	change Change
	search *search.Search
	homes  tiers.Routes
	forced int // calls whose old path no longer works
	most   int // other calls that may move

	// A call between hosts of one edge switch may have gone by a middle switch. The search has no such
	// routes, so it moves them all. Those whose old path works are not forced, and count in no bound.
	shortened, forcedLocal int
}

func (t *tiered) newMover(a *attempt, change Change) mover {
	r := &tierMover{tierAttempt: tierAttempt{a, t}, change: change, search: a.newSearch(0)}
	r.search.Improved = nil
	r.findHomes()
	r.most = change.movesLeft(r.forced + r.shortened)
	return r
}

func (r *tierMover) move() (result moved, err error) {
	if r.change.Plan {
		result.plan = &Plan{}
	}
	if r.mustKeepOldPaths() {
		result.paths = r.oldPaths()
		return result, nil
	} else if r.most < 0 {
		return result, &TooManyMovesError{Most: *r.change.MaxMoves, Found: r.forced + r.shortened, Bound: r.forced}
	}
	if err := r.checkBound(); err != nil && !r.change.Overload {
		return result, err
	}
	f := r.flatten()
	if f == nil {
		return r.moveOverWholePaths()
	}
	low, err := r.moveFlat(f)
	if !r.tiered.HasDetours() {
		return low, err
	}
	// A detour may do better, so the proofs on two tiers do not hold.
	result, wholeErr := r.moveOverWholePaths()
	switch {
	case err != nil:
		return result, wholeErr
	case wholeErr != nil:
		result.bound, result.isLightest = r.forced, false
	case r.isBetter(result.paths, low.paths):
		return result, nil
	case r.change.Overload && r.peakOfPaths(low.paths).Compare(r.peakOfPaths(result.paths)) < 0:
		result.bound, result.isLightest = r.forced, false
	}
	result.paths, result.plan = low.paths, low.plan
	return result, nil
}

// isBetter compares two routings by what the change asks for.
func (r *tierMover) isBetter(a, b fabric.Paths) bool {
	if order := r.peakOfPaths(a).Compare(r.peakOfPaths(b)); r.change.Overload && order != 0 {
		return order < 0
	}
	return r.change.From.Moved(a) < r.change.From.Moved(b)
}

func (r *tierMover) peakOfPaths(paths fabric.Paths) fabric.Share {
	usage, _ := r.cables.Loads(r.calls, paths, nil) // the verifier sees them again
	return r.calls.Share(usage.Fullest)
}

func (r *tierMover) moveOverWholePaths() (result moved, err error) {
	known, limits := tiers.Routes(nil), r.tiered.Capacity
	if r.change.Overload {
		known, limits, result.isLightest = r.lightest()
	}
	routes, bound, err := r.fewest(known, limits)
	if err != nil {
		return result, err
	}
	if r.change.Plan {
		result.plan = r.plan(routes)
	}
	result.paths, result.bound = r.tiered.Paths(routes), r.forced+bound
	return result, nil
}

func (r *tierMover) lighten() fabric.Paths {
	routes, _, _ := r.lightest()
	return r.tiered.Paths(routes)
}

func (r *tierMover) findHomes() {
	net := r.tiered
	r.homes = net.NewRoutes()
	for i, call := range net.Origin {
		r.homes[i] = net.RouteOf(&net.Calls[i], r.change.From.At(int(call)))
		if r.homes[i] == tiers.Unrouted && r.change.From.Middle[call] != fabric.NewCall {
			r.forced++
		}
	}
	for _, call := range r.localMovers() {
		old := r.change.From.At(call)
		isDown := func(hop fabric.Hop) bool { return r.cables.CapacityOf(hop) == 0 }
		if old.Middle < 0 || slices.ContainsFunc(r.cables.Hops(nil, r.calls.Calls[call], old), isDown) {
			r.forced, r.forcedLocal = r.forced+1, r.forcedLocal+1
		} else {
			r.shortened++
		}
	}
}

// mustKeepOldPaths is true where the search would shorten some calls, though the old routing is an answer as it stands.
func (r *tierMover) mustKeepOldPaths() bool {
	if r.shortened == 0 {
		return false
	}
	usage, err := r.cables.Loads(r.calls, r.change.From.Paths, nil)
	if r.change.Overload {
		return err == nil && r.most < 0
	}
	return err == nil && usage.Overloaded == 0
}

func (r *tierMover) oldPaths() fabric.Paths {
	paths := r.cables.NewPaths(len(r.calls.Calls))
	for call := range r.calls.Calls {
		paths.Set(call, r.change.From.At(call))
	}
	return paths
}

// localMovers returns the calls that now turn at their edge switch, and did not before.
func (r *tierMover) localMovers() (calls []int) {
	for call, middle := range r.change.From.Middle {
		if middle != fabric.Local && middle != fabric.NewCall && r.isLocal(call) {
			calls = append(calls, call)
		}
	}
	return calls
}

// fewest returns routes within the limits, and the moves beyond the forced ones that are proved necessary. Known may be nil.
func (r *tierMover) fewest(known tiers.Routes, limits []int64) (best tiers.Routes, bound int, err error) {
	net, glance := r.tiered, r.steps()/16
	bound = net.LeastMoves(r.homes, limits)
	best = net.Near(r.search, r.homes, known, limits, bound)
	if best == nil { // one that starts afresh may do, for more moves
		fresh := r.newSearch(0)
		if known = r.repairOnTiers(fresh, r.startOnTiers(fresh, whole(), false, false), r.Strategy == Exact); known != nil {
			best = net.Near(r.search, r.homes, known, limits, bound)
		}
	}
	switch {
	case best == nil && r.searchedBound > r.cables.working:
		return nil, 0, &NotRoutedError{r.cables.working, true, ruledOutBySearch}
	case best == nil:
		return nil, 0, &NotRoutedError{r.cables.working, false, "the search found no room for some call"}
	case r.Strategy == Exact:
		glance = r.steps()
	}
	for budget := search.NewBudget(r.ctx, glance); bound < tiers.Moves(r.homes, best); bound++ {
		found, verdict := net.Decide(limits, r.homes, bound, budget)
		if found != nil {
			best = found
		}
		if verdict != search.Impossible {
			break
		}
	}
	if moves := tiers.Moves(r.homes, best); moves > r.most {
		return nil, 0, &TooManyMovesError{Most: *r.change.MaxMoves, Found: r.forced + r.shortened + moves, Bound: r.forced + bound}
	}
	return best, bound, nil
}

// lightest returns routes with a light fullest link, and limits that keep to it.
func (r *tierMover) lightest() (routes tiers.Routes, limits []int64, proved bool) {
	net, goal := r.tiered, r.tiered.peak().Peak
	half := r.search.Part(r.steps() / 2)
	routes = net.Spread(r.ctx, r.homes, net.HeaviestFirst())
	if r.change.MaxMoves == nil {
		routes = search.Lighten(half, net, routes, goal)
	} else {
		routes, proved = search.LightenBy(half, net, routes, goal, r.withinTheCap)
	}
	peak := r.peakOf(routes)
	return routes, net.Limits(peak), proved && r.shortened == 0 || peak.Compare(goal) == 0
}

func (r *tierMover) peakOf(routes tiers.Routes) fabric.Share {
	return fuller(r.tiered.Peak(routes), r.tiered.HostPeak().Peak)
}

func (r *tierMover) withinTheCap(s *search.Search, _ tiers.Routes, limits []int64) (tiers.Routes, search.Verdict) {
	if r.tiered.LeastMoves(r.homes, limits) > r.most {
		return nil, search.Impossible
	}
	if found, verdict := r.tiered.Decide(limits, r.homes, r.most, s.Budget.Part(s.Budget.Left()/4)); verdict != search.Undecided {
		return found, verdict
	}
	if found := r.tiered.Near(s, r.homes, nil, limits, r.most); found != nil && tiers.Moves(r.homes, found) <= r.most {
		return found, search.Found
	}
	return nil, search.Undecided
}

// localSteps bring the calls that turn at their edge switch there.
func (r *tierMover) localSteps() []fabric.Step {
	steps := takeDownRelocated(r.change.From, r.isLocal)
	for _, call := range r.localMovers() {
		steps = append(steps, fabric.Step{Call: call, Path: fabric.Path{Middle: fabric.Local}})
	}
	return steps
}

func (r *tierMover) isLocal(call int) bool { return r.cables.IsLocal(r.calls.Calls[call]) }

func (r *tierMover) plan(routes tiers.Routes) *Plan {
	net, from := r.tiered, r.change.From
	order := orderMoves(&reroute.Moves[tiers.Route]{
		Rates: make([]int64, len(routes)), From: r.homes, To: routes,
		Limits: net.Limits(r.ceiling(r.peakOf(routes))), Choices: r.cables.Middle(), Roomiest: net.Roomiest(),
	}, r.calls, net.Origin, from, tiers.Unrouted)
	first := append(takeDownRelocated(from, func(call int) bool { return !r.isLocal(call) }), r.localSteps()...)
	return &Plan{Steps: order.AppendSteps(first, net.Origin, net.PathOf), Bystanders: order.Bystanders}
}
