package coloring

import "github.com/closfab/closfab/rearrange/internal/graph"

// vizing returns a proper coloring of a graph whose weights and capacity are 1.
func vizing(g *graph.Graph) graph.Coloring {
	palette := g.MaxDegree() + g.Multiplicity()
	c := colorer{
		g: g, palette: int32(palette),
		colors: graph.NewColoring(len(g.Edges)),
		taken:  graph.NewLoads(g.Degree, palette),
		edgeAt: make(map[end]int32, 2*len(g.Edges)),
	}
	for i, e := range g.Edges {
		if color := c.taken.NextFit(e, 0, 1); color < c.palette {
			c.paint(int32(i), color)
		} else {
			c.growFan(int32(i))
		}
	}
	return c.colors
}

type end struct{ vertex, color int32 }

type colorer struct {
	g       *graph.Graph
	palette int32
	colors  graph.Coloring
	taken   *graph.Loads
	edgeAt  map[end]int32
}

// A blade is an edge at the fan's hub. Its color is missing at its parent's tip.
type blade struct {
	edge, tip int32
	parent    *blade
}

// growFan colors an edge whose ends miss no common color. While the tips miss
// colors that are all different and all present at the hub, they miss more
// colors than the hub has edges to them, so one such edge leads to a new tip.
func (c *colorer) growFan(edge int32) {
	hub := c.g.Edges[edge].U
	fan := []*blade{{edge: edge, tip: c.g.Edges[edge].V}}
	isTip := map[int32]bool{fan[0].tip: true}
	missedBy := map[int32]*blade{}
	for i := 0; i < len(fan); i++ {
		b := fan[i]
		missing := c.missing(b.tip)
		for _, color := range missing {
			if c.taken.At(hub, color) == 0 {
				c.shift(b, color)
				return
			}
		}
		for _, color := range missing {
			if earlier := missedBy[color]; earlier != nil {
				c.resolveClash(hub, earlier, b, color)
				return
			}
			missedBy[color] = b
			next := c.edgeAt[end{hub, color}]
			if tip := c.g.Edges[next].Other(hub); !isTip[tip] {
				isTip[tip] = true
				fan = append(fan, &blade{edge: next, tip: tip, parent: b})
			}
		}
	}
}

// resolveClash handles two tips that miss one color. The alternating path from
// at least one of them avoids the hub, and swapping it frees the hub's color there.
func (c *colorer) resolveClash(hub int32, earlier, later *blade, shared int32) {
	free := c.missing(hub)[0]
	chosen := earlier
	path, last := c.alternatingPath(earlier.tip, free, shared)
	if last == hub {
		chosen = later
		path, _ = c.alternatingPath(later.tip, free, shared)
	}
	for _, e := range path {
		c.erase(e)
	}
	for i, e := range path {
		c.paint(e, [2]int32{shared, free}[i%2])
	}
	c.shift(chosen, free)
}

func (c *colorer) alternatingPath(v, first, second int32) (path []int32, last int32) {
	for {
		e, ok := c.edgeAt[end{v, first}]
		if !ok {
			return path, v
		}
		path = append(path, e)
		v, first, second = c.g.Edges[e].Other(v), second, first
	}
}

// shift gives a blade a color, and hands each freed color on to the parent.
func (c *colorer) shift(b *blade, color int32) {
	for ; b.parent != nil; b = b.parent {
		freed := c.colors[b.edge]
		c.erase(b.edge)
		c.paint(b.edge, color)
		color = freed
	}
	c.paint(b.edge, color)
}

func (c *colorer) missing(v int32) []int32 {
	var colors []int32
	for color := range c.palette {
		if c.taken.At(v, color) == 0 {
			colors = append(colors, color)
		}
	}
	return colors
}

func (c *colorer) paint(edge, color int32) {
	e := c.g.Edges[edge]
	c.colors[edge] = color
	c.edgeAt[end{e.U, color}], c.edgeAt[end{e.V, color}] = edge, edge
	c.taken.Add(e, color)
}

func (c *colorer) erase(edge int32) {
	e, color := c.g.Edges[edge], c.colors[edge]
	delete(c.edgeAt, end{e.U, color})
	delete(c.edgeAt, end{e.V, color})
	c.taken.Add(graph.Edge{U: e.U, V: e.V, Weight: -1}, color)
}
