package rearrange

import (
	"errors"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// cabledKernel is two tiers of real cables.
type cabledKernel struct {
	*cabled.Kernel
	a *attempt
}

func (a *attempt) cabledKernel() cabledKernel {
	return cabledKernel{&cabled.Kernel{Graph: a.graph, Net: a.cables.net(), Regular: a.cables.regular, Proof: a.cables.proof}, a}
}

// start asks about every middle switch, since a greedy router on cables looks at them all.
func (g cabledKernel) start(c *colorer, _ int) network.Routes {
	if c.route == nil || !c.isWorthTrying(g.Graph, g.Net.Middle) {
		return nil
	}
	return c.route(g.a)
}

func (g cabledKernel) promised() int { return g.Net.Middle }

// rebuild tries the ideal fabric's colorings on the intact middle switches. So a regular fabric meets the guarantee.
func (g cabledKernel) rebuild(s *search.Search, best network.Routes) network.Routes {
	cables, fewest := g.a.cables, g.Used(best)
	if fewest <= g.a.enough() || cables.intact < g.a.lowerBound() {
		return best
	}
	intact := g.a.onIdealFabric(Sizing)
	colorGround, colorSearch := intact.idealKernel(), intact.newSearch(0)
	colors := fewestOfStarts(intact, colorGround, colorSearch)
	colorGround.packMatchings(colorSearch, colors)
	pathOf, areEnough := cables.pathsOf(colors)
	highest := pathOf(slices.Index(colors, slices.Max(colors))).Middle
	if !areEnough || int(highest) >= g.Net.Middle {
		return best
	}
	routes := routesOf(g.Graph, g.Net, pathOf)
	if used := g.Used(routes); used < fewest {
		s.Report(float64(used))
		return routes
	}
	return best
}

func (g cabledKernel) level(routes network.Routes) network.Routes { return g.a.levelOn(g.Net, routes) }

func (c *cables) leastMiddle() middleBound {
	b := c.ideal.bound()
	b.middle = c.middleFor(b.middle)
	if !c.regular && c.net() != nil {
		own, vertex, fits := c.net().LeastMiddle(c.proof().Graph, c.proof().Limits)
		if !fits {
			own = c.working + 1
		}
		if !fits || own > b.middle {
			b.middle, b.at = max(own, b.middle), c.ideal.graph.Switch(vertex)
		}
	}
	b.isNoFit = !c.regular && b.middle > c.working
	return b
}

func (c *cables) leastPeak(int) peakBound {
	if c.regular || c.net() == nil {
		return c.ideal.leastPeak(c.working * c.Parallel())
	}
	share, vertex := c.net().LeastPeak(c.ideal.proof, c.proof().Limits)
	return peakBound{cause{at: c.ideal.graph.Switch(vertex)}, share}
}

func (c *cables) guarantee() int { return c.middleFor(coloring.Guarantee(c.ideal.graph)) }

func (*cables) checkSizes(Options) error { return nil }

func (*cables) boundTops(*Routing, Options) {}

func (c *cables) uppers() (devices []fabric.Device, err error) {
	if c.net() == nil || c.net().Middle < c.Middle() {
		return nil, errors.New("the fabric has too many cables for so few calls; list the ones that it has, or give it fewer middle switches")
	}
	works := make([]bool, c.Middle())
	for _, middle := range c.net().MiddleOf {
		works[middle] = true
	}
	for index := range int32(c.Middle()) {
		if works[index] {
			devices = append(devices, fabric.Device{Tier: fabric.MiddleTier, Index: index})
		}
	}
	return devices, nil
}

func (*cables) assign(a *attempt, c *colorer) (fabric.Paths, error) {
	cables := a.cables
	if err := cables.unjoined(); err != nil {
		return fabric.Paths{}, err
	}
	if len(a.graph.Edges) == 0 || cables.isLikeIdeal() || c.route == nil || cables.net() == nil {
		return a.onIntact(c)
	}
	isTableShort := cables.net().Middle < cables.Middle()
	if c.name == ECMP && isTableShort { // it must draw from every middle switch
		return a.onIntact(c)
	}
	if routes := c.route(a); routes != nil {
		return a.pathsOfRoutes(routes), nil
	}
	if isTableShort || cables.Middle() == 0 { // it ran off the end of the table
		return a.onIntact(c)
	}
	return fabric.Paths{}, ErrNoRoom
}

// onIdealFabric returns the attempt with the intact middle switches' cables for its colors.
func (a *attempt) onIdealFabric(goal Goal) *attempt {
	intact, cables := *a, a.cables
	intact.Problem, intact.searchedBound = cables.ideal, 0
	if goal == Congestion {
		intact.Middle = min(cables.intact*cables.Parallel(), math.MaxInt32)
		return &intact
	}
	intact.Middle = cables.colorsOn(a.Middle)
	if a.Progress != nil {
		intact.Progress = func(colors, _ float64) {
			a.Progress(float64(cables.middleFor(int(colors))), float64(a.lowerBound()))
		}
	}
	return &intact
}

// onIntact takes a coloring for paths. Its proofs carry over only if the fabric is like the ideal one.
func (a *attempt) onIntact(c *colorer) (fabric.Paths, error) {
	intact := a.onIdealFabric(c.goal)
	pathOf, areEnough := a.cables.pathsOf(intact.onIdeal(c))
	if a.cables.isLikeIdeal() {
		a.searchedBound = intact.searchedBound
	}
	if !areEnough {
		return fabric.Paths{}, ErrNoRoom
	}
	return a.inCallerOrder(pathOf), nil
}

func (p *Problem) inCallerOrder(pathOf func(edge int) fabric.Path) fabric.Paths {
	paths := p.cables.NewPaths(len(p.graph.Edges))
	for edge, call := range p.graph.Origin {
		path := pathOf(edge) // Set would take twice as long
		paths.Middle[call] = path.Middle
		if paths.Uplink != nil {
			paths.Uplink[call], paths.Downlink[call] = path.Uplink, path.Downlink
		}
	}
	return paths
}

func (p *Problem) pathsOfRoutes(routes network.Routes) fabric.Paths {
	net := p.cables.net()
	return p.inCallerOrder(func(edge int) fabric.Path { return net.PathOf(routes[edge]) })
}

func routesOf(g *graph.Graph, net *network.Network, pathOf func(edge int) fabric.Path) network.Routes {
	routes := make(network.Routes, len(g.Edges))
	for e, edge := range g.Edges {
		routes[e] = net.RouteOf(edge, pathOf(e))
	}
	return routes
}
