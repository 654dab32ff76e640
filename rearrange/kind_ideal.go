package rearrange

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/bound"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/ideal"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// idealFabric is the [fabricKind] of the theory. What it does not do itself, it does as real cables do.
type idealFabric struct{ *cables }

func (idealFabric) assign(a *attempt, c *colorer) (fabric.Paths, error) {
	return fabric.Paths{Middle: a.graph.InCallerOrder(a.onIdeal(c))}, nil
}

func (f idealFabric) leastMiddle() middleBound {
	middle, vertex := bound.Colors(f.ideal.proof)
	return middleBound{cause: cause{at: f.ideal.graph.Switch(vertex)}, middle: max(middle, min(1, len(f.ideal.calls.Calls)))}
}

func (f idealFabric) leastPeak(middle int) peakBound {
	load, vertex := bound.Peak(f.ideal.proof, middle)
	return peakBound{cause{at: f.ideal.graph.Switch(vertex)}, fabric.Share{Load: load, Capacity: f.ideal.calls.Capacity}}
}

// idealKernel is the ideal fabric, where a routing is a coloring.
type idealKernel struct {
	*ideal.Kernel
	a *attempt
}

func (a *attempt) idealKernel() idealKernel {
	return idealKernel{&ideal.Kernel{Graph: a.graph, Proof: a.proof, Palette: a.palette()}, a}
}

// palette is the fabric's middle switches, less those that no call could need.
func (a *attempt) palette() int { return max(1, min(a.Middle, 2*a.graph.MaxDegree())) }

// onIdeal runs a built-in strategy on the ideal fabric.
func (a *attempt) onIdeal(c *colorer) graph.Coloring {
	colors := c.color(a)
	if c.goal == Sizing && colors != nil {
		colors.Compact()
	}
	return colors
}

func (g idealKernel) start(c *colorer, middle int) graph.Coloring {
	if !c.isWorthTrying(g.Graph, middle) {
		return nil
	}
	return g.a.onIdeal(c)
}

func (g idealKernel) promised() int { return coloring.Guarantee(g.Graph) }

// rebuild packs matchings and then solves the LP, which may raise the attempt's bound.
func (g idealKernel) rebuild(s *search.Search, best graph.Coloring) graph.Coloring {
	g.packMatchings(s, best)
	best, g.a.searchedBound = ideal.ByPatterns(s, g.Kernel, best, g.a.searchedBound, g.a.asked())
	return best
}

func (g idealKernel) packMatchings(s *search.Search, colors graph.Coloring) {
	before := colors.Span()
	if before <= g.a.enough() || !g.Graph.Bipartite() {
		return
	}
	ideal.PackMatchings(s, g.Graph, colors, g.a.enough())
	if used := colors.Compact(); used < before {
		s.Report(float64(used))
	}
}

// level needs a table of links, so it does nothing where that would be too large.
func (g idealKernel) level(colors graph.Coloring) graph.Coloring {
	middle := max(g.Palette, colors.Span())
	cabling, err := fabric.Uniform(middle, 1, g.Graph.Capacity)
	if err != nil || g.a.calls.General || !tableFits(g.Graph, middle) {
		return colors
	}
	net := network.New(g.Graph, cabling, middle)
	routes := routesOf(g.Graph, net, func(edge int) fabric.Path { return fabric.Path{Middle: colors[edge]} })
	for e, route := range g.a.levelOn(net, routes) {
		colors[e] = net.MiddleOf[route[0]]
	}
	return colors
}
