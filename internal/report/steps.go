package report

import (
	"fmt"
	"image"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// explanation plays what each step of Feige and Singh's Figure 1 does to the calls' graph.
func (r *Route) explanation() *player {
	p := &player{Heading: "The algorithm, step by step"}
	if r.Calls.General || len(r.Step) > mostNamedCalls {
		p.Notes = []string{fmt.Sprintf("The steps are drawn only for a bipartite graph of at most %d calls.", mostNamedCalls)}
		return p
	}
	g := r.drawGraph()
	p.Last = []*sheet{&g.sheet}
	p.Notes = []string{"Each line is a call, from its ingress at the left to its egress, with its rate and then its middle switch. " + r.unitNote()}
	if r.Cabling.Parallel() > 1 {
		p.Notes = append(p.Notes, "With parallel cables, several of the algorithm's colors share a middle switch, and are drawn alike.")
	}
	rest := 0
	for _, step := range r.Step {
		if step == 4 {
			rest++
		}
	}
	shoot := func(title, caption string, inF, others edgeLook) {
		g.paint(inF, others)
		step := len(p.Frames) + 1
		p.shoot(frame{Position: fmt.Sprintf("Step %d of 4", step), Title: fmt.Sprintf("%d. %s", step, title), Caption: caption})
	}
	colors := suggest.Plural(r.Palette, "color", "colors")
	load := suggest.Plural(about(r.Calls.InLinks(r.Calls.Load()), wordedDigits), "link", "links")
	rule := "2.25 times that"
	if fill, isSet := r.Cabling.Fill(); isSet {
		rule += ", divided by the fill of " + fill.Percent()
	}

	why := fmt.Sprintf("The busiest switch has a load of %s, and %s, rounded up, gives a palette of %s.", load, rule, colors)
	if r.IsPaletteShort {
		why = fmt.Sprintf("The busiest switch has a load of %s. The theorem asks for %s, but the fabric has only %s.", load, rule, colors)
	}
	shoot("Take a palette of "+colors, "The calls are the edges of a weighted bipartite graph, and a color is a middle switch. "+why,
		edgeLook{plain, false}, edgeLook{plain, false})
	shoot("Put the heaviest calls into F",
		fmt.Sprintf("Go through the calls, the heaviest first. Each joins the set F, unless one of its ends already has %d there. "+
			"F takes %d of the %d.", r.Palette, len(r.Step)-rest, len(r.Step)),
		edgeLook{taken, false}, edgeLook{faint, false})
	shoot("Split F into matchings",
		"F splits into matchings, one for each color. No two calls of a color meet at a switch, so each has its links to itself.",
		edgeLook{taken, true}, edgeLook{faint, false})
	last := "Each call outside F takes a color that has room at both its ends. That places the last " + suggest.Plural(rest, "call.", "calls.")
	if rest == 0 {
		last = "Each call outside F would take a color that has room at both its ends. Here F took them all, so nothing is left to add."
	}
	shoot("Add the other calls", last, edgeLook{plain, true}, edgeLook{taken, true})
	return p
}

// A callGraph has a line and a label for each call.
type callGraph struct {
	sheet
	*Route
	lines, labels []*shape
}

type edgeLook struct {
	weight    class
	isColored bool
}

func (r *Route) drawGraph() *callGraph {
	const span, lane, gap = 220, 20, 12
	order := [2][]fabric.Switch{r.endsOn(fabric.Ingress), r.endsOn(fabric.Egress)}
	place := func(side, call int) int {
		c := r.Calls.Calls[call]
		return slices.Index(order[side], fabric.Switch{Side: fabric.Side(side), Index: [2]int32{c.Ingress, c.Egress}[side]})
	}
	g := &callGraph{Route: r}
	boxWidth, labelWidth := 40, 0
	for _, sw := range slices.Concat(order[:]...) {
		boxWidth = max(boxWidth, textWidth(r.shorten(r.Calls.Name(sw)))+12)
	}
	for call := range r.Step {
		labelWidth = max(labelWidth, textWidth(g.label(call, true))+10)
	}
	g.Width = 2*boxWidth + labelWidth + span
	heights := [2][]int{make([]int, len(r.Step)), make([]int, len(r.Step))}
	for side, switches := range order {
		y, left := 2, side*(g.Width-boxWidth)
		for at, sw := range switches {
			calls := lanes(len(r.Step), func(call int) bool { return place(side, call) == at }, func(call int) int { return place(1-side, call) })
			height := max(1, len(calls)) * lane
			for i, call := range calls {
				heights[side][call] = spread(y, height, i, len(calls))
			}
			g.box(left, y, boxWidth, height, look{Color: switchColor, Text: r.Calls.Describe(sw)})
			g.text(left+boxWidth/2, y+height/2, atCenter, look{Class: heading, Text: r.shorten(r.Calls.Name(sw))})
			y += height + gap
		}
		g.Height = max(g.Height, y)
	}
	for call := range r.Step {
		from, to := image.Pt(boxWidth+labelWidth, heights[0][call]), image.Pt(g.Width-boxWidth, heights[1][call])
		g.labels = append(g.labels, g.text(boxWidth+6, from.Y, atStart, look{}))
		g.lines = append(g.lines, g.line(look{}, from, to))
	}
	return g
}

func (g *callGraph) label(call int, isColored bool) string {
	rate := about(g.inUnit(g.Calls.Calls[call].Rate), drawnDigits)
	if !isColored {
		return rate
	}
	return rate + " on " + g.shorten(g.Cabling.MiddleName(g.Middle[call]))
}

func (g *callGraph) paint(inF, others edgeLook) {
	for call, step := range g.Step {
		l := inF
		if step == 4 {
			l = others
		}
		g.labels[call].look = look{Class: l.weight, Text: g.label(call, l.isColored)}
		g.lines[call].look = look{Class: l.weight, Color: "#666666", Text: g.describeCall(call)}
		if l.isColored {
			g.lines[call].Color = colorOf(g.Middle[call])
		}
	}
}
