package rearrange

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/ideal"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// idealGround is the ideal fabric, where a routing is a coloring.
type idealGround struct {
	*ideal.Kernel
	a *attempt
}

func (a *attempt) idealGround() idealGround {
	return idealGround{&ideal.Kernel{Graph: a.graph, Proof: a.proof, Palette: a.palette()}, a}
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

func (g idealGround) start(c *colorer, middle int) graph.Coloring {
	if !c.isWorthTrying(g.Graph, middle) {
		return nil
	}
	return g.a.onIdeal(c)
}

func (g idealGround) promised() int { return coloring.Guarantee(g.Graph) }

// rebuild packs matchings and then solves the LP, which may raise the attempt's bound.
func (g idealGround) rebuild(s *search.Search, best graph.Coloring) graph.Coloring {
	g.packMatchings(s, best)
	best, g.a.searchedBound = ideal.ByPatterns(s, g.Kernel, best, g.a.searchedBound, g.a.asked())
	return best
}

func (g idealGround) packMatchings(s *search.Search, colors graph.Coloring) {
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
func (g idealGround) level(colors graph.Coloring) graph.Coloring {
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
