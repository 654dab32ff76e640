package report

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A stage is one picture of the algorithm at work.
type stage struct {
	Caption string
	Picture *picture
}

const mostExplainedCalls = 40

// stages draws the calls as a graph, and then what each step of Feige and Singh's Figure 1 does to it.
func (r *Route) stages() []stage {
	if r.Step == nil || r.Calls.General || len(r.Step) > mostExplainedCalls {
		return nil
	}
	const plain, faded = "#444444", "#dddddd"
	only := func(step int32, stroke func(call int) string) func(int) string {
		return func(call int) string {
			if r.Step[call] != step {
				return faded
			}
			return stroke(call)
		}
	}
	gray, colored := func(int) string { return plain }, func(call int) string { return colorOf(r.Middle[call]) }
	last := "Step 4: each other call takes a color that has room at both its ends."
	if !slices.Contains(r.Step, 4) {
		last = "Step 4 has nothing left to add."
	}
	return []stage{
		{fmt.Sprintf("The calls are the edges of a bipartite graph, weighted in %s. Step 1: the palette has %d colors.", r.Unit(), r.Palette), r.graph(gray, false)},
		{fmt.Sprintf("Step 2: F takes calls, the heaviest first, while neither end has %d in it.", r.Palette), r.graph(only(3, gray), false)},
		{"Step 3: F splits into matchings, each a color and so a middle switch.", r.graph(only(3, colored), true)},
		{last, r.graph(only(4, colored), true)},
	}
}

func (r *Route) graph(stroke func(call int) string, withMiddle bool) *picture {
	const width, boxWidth, lane = 430, 70, 14
	ingresses, egresses := r.Calls.Switches()
	order := [2][]fabric.Switch{r.byName(fabric.Ingress, ingresses), r.byName(fabric.Egress, egresses)}
	place := func(side, call int) int {
		c := r.Calls.Calls[call]
		return slices.Index(order[side], fabric.Switch{Side: fabric.Side(side), Index: [2]int32{c.Ingress, c.Egress}[side]})
	}
	d, heights := &picture{Width: width}, [2][]int{make([]int, len(r.Step)), make([]int, len(r.Step))}
	for side, switches := range order {
		y, left := 2, 1+side*(width-boxWidth-2)
		for at, sw := range switches {
			calls := lanes(len(r.Step), func(call int) bool { return place(side, call) == at }, func(call int) int { return place(1-side, call) })
			for i, call := range calls {
				heights[side][call] = y + i*lane + lane/2 + 2
			}
			height := max(1, len(calls))*lane + 4
			d.Cells = append(d.Cells, cell{left, y, boxWidth, height, "#f5f5f5", r.Calls.Describe(sw)})
			d.Labels = append(d.Labels, label{left + boxWidth/2, y + height/2 + 4, 11, "middle", "normal", shorten(r.Calls.Name(sw))})
			y += height + 10
		}
		d.Height = max(d.Height, y)
	}
	for call, c := range r.Calls.Calls {
		text, from := r.amount(c.Rate, 10), heights[0][call]
		if len(text) > 6 {
			text = r.amount(c.Rate, 3)
		}
		if withMiddle && stroke(call) != "#dddddd" {
			text += " on " + r.Cabling.MiddleName(r.Middle[call])
		}
		d.Labels = append(d.Labels, label{boxWidth + 6, from + 4, 11, "start", "normal", text})
		d.Paths = append(d.Paths, path{
			Points: fmt.Sprintf("%d,%d %d,%d", 2*boxWidth+10, from, width-boxWidth-1, heights[1][call]),
			Stroke: stroke(call), Thickness: fmt.Sprintf("%.2f", 1+4*r.Calls.InLinks(c.Rate)), Tip: r.describeCall(call),
		})
	}
	return d
}
