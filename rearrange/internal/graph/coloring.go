package graph

// Uncolored marks an edge that has no color yet.
const Uncolored = -1

// A Coloring gives each edge of a graph a color, counted from 0.
type Coloring []int32

// NewColoring returns a coloring in which every edge is uncolored.
func NewColoring(edges int) Coloring {
	c := make(Coloring, edges)
	for e := range c {
		c[e] = Uncolored
	}
	return c
}

// Span returns one more than the highest color.
func (c Coloring) Span() int {
	highest := int32(Uncolored)
	for _, color := range c {
		highest = max(highest, color)
	}
	return int(highest) + 1
}

// Compact closes the gaps among the colors of a complete coloring, keeping
// their order, and returns how many there are.
func (c Coloring) Compact() int {
	renamed := make([]int32, c.Span())
	for _, color := range c {
		renamed[color] = 1
	}
	used := int32(0)
	for color, present := range renamed {
		renamed[color] = used
		used += present
	}
	if int(used) < len(renamed) {
		for e, color := range c {
			c[e] = renamed[color]
		}
	}
	return int(used)
}

// Peak returns the most weight that one color of a complete coloring carries
// at one vertex.
func (g *Graph) Peak(colors Coloring) int64 {
	var peak int64
	loads := make([]int64, colors.Span())
	for v := range int32(g.Vertices) {
		for _, e := range g.Incident(v) {
			loads[colors[e]] += g.Edges[e].Weight
			peak = max(peak, loads[colors[e]])
		}
		for _, e := range g.Incident(v) {
			loads[colors[e]] = 0
		}
	}
	return peak
}
