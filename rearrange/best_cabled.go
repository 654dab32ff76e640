package rearrange

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// onCables runs a built-in strategy on a cabling.
func (a *attempt) onCables(c *colorer) (fabric.Paths, error) {
	cables := a.cables
	if err := cables.unjoined(); err != nil {
		return fabric.Paths{}, err
	}
	isIdeal := cables.regular && cables.Parallel() == 1
	if len(a.graph.Edges) == 0 || isIdeal || c.route == nil || cables.net() == nil || c.name == ECMP && cables.net().Middle < cables.Middle() {
		return a.onIntact(c, isIdeal)
	}
	routes := c.route(a)
	if routes != nil {
		return a.inCallerOrder(func(edge int) fabric.Path { return cables.net().PathOf(routes[edge]) }), nil
	}
	if cables.net().Middle < cables.Middle() || cables.Middle() == 0 { // it ran off the end of the table
		return a.onIntact(c, false)
	}
	return fabric.Paths{}, ErrNoRoom
}

// onIdealFabric returns the attempt with the intact middle switches' cables for its colors.
func (a *attempt) onIdealFabric(goal Goal) *attempt {
	ideal, parallel := *a, a.cables.Parallel()
	ideal.Problem, ideal.Middle = a.cables.ideal, min(a.Middle, a.cables.intact, math.MaxInt32)*parallel
	if goal == Congestion {
		ideal.Middle = min(a.cables.intact*parallel, math.MaxInt32)
	} else if a.Progress != nil {
		ideal.Progress = func(best, _ float64) { a.Progress(float64(a.cables.middleFor(int(best))), float64(a.lowerBound())) }
	}
	return &ideal
}

// onIntact takes a coloring for paths. Its proofs carry over only if the fabric is the ideal one.
func (a *attempt) onIntact(c *colorer, isIdeal bool) (fabric.Paths, error) {
	ideal := a.onIdealFabric(c.goal)
	pathOf, enough := a.cables.pathsOf(ideal.onIdeal(c))
	if isIdeal {
		a.searchedBound = ideal.searchedBound
	}
	if !enough {
		return fabric.Paths{}, ErrNoRoom
	}
	return a.inCallerOrder(pathOf), nil
}

func (p *Problem) inCallerOrder(pathOf func(edge int) fabric.Path) (paths fabric.Paths) {
	calls := len(p.graph.Edges)
	paths.Middle = make([]int32, calls)
	if p.cables.Parallel() > 1 {
		paths.Uplink, paths.Downlink = make([]int32, calls), make([]int32, calls)
	}
	for edge, call := range p.graph.Origin {
		path := pathOf(edge)
		paths.Middle[call] = path.Middle
		if paths.Uplink != nil {
			paths.Uplink[call], paths.Downlink[call] = path.Uplink, path.Downlink
		}
	}
	return paths
}

func (a *attempt) cabled(bound int64, unit float64) *search.Cabled {
	return &search.Cabled{Local: *a.local(bound, unit), Net: a.cables.net()}
}

// enough is the count of middle switches at which a search may stop.
func (a *attempt) enough() int { return max(a.lowerBound(), min(a.Middle, a.cables.working)) }

// constructOnCables returns the best routes that need no search, or nil. On a regular
// fabric those include the ideal colorings, and so they meet the guarantee.
func (a *attempt) constructOnCables(local *search.Cabled) (best network.Routes) {
	net, fewest := a.cables.net(), math.MaxInt
	consider := func(routes network.Routes) {
		if _, used := net.Carried(a.graph, routes); routes != nil && used < fewest {
			best, fewest = routes, used
			local.Improved(int64(fewest))
		}
	}
	for _, c := range a.starts(Sizing) {
		enough := fewest <= a.enough() || best != nil && a.ctx.Err() != nil
		if c.route != nil && !enough && (c.worthTrying == nil || c.worthTrying(a.graph, net.Middle)) {
			consider(c.route(a))
		}
	}
	if fewest > a.enough() && a.cables.intact >= a.lowerBound() {
		colors, _ := a.onIdealFabric(Sizing).construct()
		if pathOf, enough := a.cables.pathsOf(colors); enough && int(pathOf(slices.Index(colors, slices.Max(colors))).Middle) < net.Middle {
			routes := make(network.Routes, len(colors))
			for e, edge := range a.graph.Edges {
				routes[e] = net.RouteOf(edge, pathOf(e))
			}
			consider(routes)
		}
	}
	return best
}

func (a *attempt) fewestOnCables() network.Routes {
	local := a.cabled(int64(a.lowerBound()), 1)
	best := a.constructOnCables(local)
	if best == nil {
		best = local.Repair(local.Net.Spread(a.graph, nil))
	}
	if best == nil {
		return nil
	}
	return local.FewerMiddle(best, a.enough(), a.cables.regular)
}

// exactOnCables is [attempt.exactMiddle] on real cables.
func (a *attempt) exactOnCables() (best network.Routes) {
	if a.Time <= 0 {
		best = a.fewestOnCables()
	}
	local := a.cabled(int64(a.lowerBound()), 1)
	if a.Time > 0 {
		best = a.constructOnCables(local)
	}
	best, a.searchedBound = local.Decide(best, local.Net.Spread(a.graph, nil), a.lowerBound(), min(a.Middle, a.cables.working), a.cables.proof(), a.cables.regular)
	return best
}

func (a *attempt) lightestOnCables() network.Routes {
	bound, _ := a.peakBound(a.Middle)
	local := a.cabled(bound.Of(a.graph.Capacity), float64(a.graph.Capacity))
	var best network.Routes
	var lowest fabric.Share
	for _, c := range a.starts(Congestion) {
		if c.route == nil || best != nil && lowest.Compare(bound) <= 0 {
			continue
		}
		routes := c.route(a)
		if peak := local.Net.Peak(a.graph, routes); best == nil || peak.Compare(lowest) < 0 {
			best, lowest = routes, peak
			local.Improved(lowest.Of(a.graph.Capacity))
		}
	}
	return a.level(local.Net, local.Lighter(best, bound))
}
