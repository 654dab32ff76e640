// Package complete settles small cases by backtracking: [Colors] on the ideal fabric, and [Routes] on real cables.
//
// In both, what is assigned so far overloads nothing, and a choice is barred only once it, or one that is
// symmetric to it, has been refuted under the same assignments. So running out of choices is a proof.
package complete

import (
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

const noEdge = -1

// mostChoices limits edges × colors, the size of a complete search's table.
const mostChoices = 1 << 22

// Colors is a backtracking search for a coloring within a palette.
//
// Each branch asks whether one more edge of a class of twins (parallel and
// equally heavy) takes some color. A "no" bars all the class's uncolored twins
// from that color and, if the color is unused, from every unused color, which
// breaks both symmetries. It branches first on the edges that have most often
// led to dead ends, and restarts to act on what it has learned.
type Colors struct {
	domains
	twin     []int32 // the next edge in each cyclic list of twins
	activity []float64
	bump     float64
	patience int // dead ends that the next restart allows
	deadEnds int // that the current restart still allows
	blamed   int // dead ends in all
	budget   *search.Budget
}

// NewColors prepares a search, or returns nil if the graph is too large for one.
func NewColors(g *graph.Graph, palette int) *Colors {
	if max(len(g.Edges), g.Vertices)*palette > mostChoices {
		return nil
	}
	c := &Colors{
		domains: newDomains(g, palette), twin: make([]int32, len(g.Edges)),
		activity: make([]float64, len(g.Edges)), bump: 1, patience: 100,
	}
	first := map[graph.Edge]int32{}
	for i, e := range g.Edges {
		key := graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Weight: e.Weight}
		c.twin[i] = int32(i)
		if head, ok := first[key]; ok {
			c.twin[i], c.twin[head] = c.twin[head], int32(i)
		} else {
			first[key] = int32(i)
		}
		c.activity[i] = float64(g.Total[e.U]+g.Total[e.V]) / float64(g.Load())
	}
	return c
}

// Decide searches until it has an answer or the budget ends. After Undecided it
// may be called again, and keeps what it has learned.
func (c *Colors) Decide(budget *search.Budget) (graph.Coloring, search.Verdict) {
	c.budget = budget
	for budget.Spend(1) {
		c.deadEnds = c.patience
		switch c.branch() {
		case search.Found:
			return c.colors, search.Found
		case search.Impossible:
			return nil, search.Impossible
		case search.Undecided:
			c.undo(0)
			c.patience += c.patience / 4
			if c.deadEnds > 0 {
				c.patience -= c.patience / 5 // cut short by the budget, so no larger next time
			}
		}
	}
	return nil, search.Undecided
}

// DeadEnds returns how many the search has met.
func (c *Colors) DeadEnds() int { return c.blamed }

func (c *Colors) branch() search.Verdict {
	for {
		edge := c.mostPressing()
		if edge == noEdge {
			return search.Found
		}
		if !c.budget.Spend(c.takeSteps()+len(c.colors)) || c.deadEnds <= 0 {
			return search.Undecided
		}
		color, mark := c.snuggest(edge), len(c.trail)
		if !c.assign(edge, color) || !c.consistent() {
			c.blame(edge)
		} else if verdict := c.branch(); verdict != search.Impossible {
			return verdict
		}
		c.undo(mark)
		if !c.refuse(edge, color) || !c.consistent() {
			c.blame(edge)
			return search.Impossible
		}
	}
}

// refuse bars an edge from a color, and with it every symmetric choice.
func (c *Colors) refuse(edge int32, color int) bool {
	for other := range c.palette {
		if other != color && c.used[other]+c.used[color] > 0 {
			continue
		}
		for e := c.twin[edge]; ; e = c.twin[e] {
			if c.colors[e] == graph.Uncolored && !c.bar(e, other) {
				return false
			}
			if e == edge {
				break
			}
		}
	}
	return true
}

func (c *Colors) mostPressing() int32 {
	best, highest := int32(noEdge), -1.0
	for e, color := range c.colors {
		if color != graph.Uncolored {
			continue
		}
		if c.choices[e] == 1 {
			return int32(e)
		}
		if score := c.activity[e] * float64(c.g.Edges[e].Weight) / float64(c.choices[e]); score > highest {
			best, highest = int32(e), score
		}
	}
	return best
}

// snuggest returns the open color that leaves the edge's ends least room.
func (c *Colors) snuggest(edge int32) int {
	e := c.g.Edges[edge]
	best, least := -1, int64(0)
	for color, barred := range c.barredFor(edge) {
		if room := c.roomAt(e.U)[color] + c.roomAt(e.V)[color]; !barred && (best < 0 || room < least) {
			best, least = color, room
		}
	}
	return best
}

// blame makes an edge more pressing. Later dead ends count for more than earlier ones.
func (c *Colors) blame(edge int32) {
	const growth, ceiling = 1.001, 1e100
	c.deadEnds--
	c.blamed++
	c.activity[edge] += c.bump
	c.bump *= growth
	if c.bump > ceiling {
		for e := range c.activity {
			c.activity[e] = c.activity[e]/ceiling + 1/ceiling
		}
		c.bump = 1
	}
}
