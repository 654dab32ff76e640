package report

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A fabric is drawn only while its lines can be told apart.
const (
	mostDrawnSwitches = 16
	mostDrawnMiddle   = 24
	mostDrawnCalls    = 250
)

// drawing returns the three stages with the calls on them, or nil for a large fabric.
func (r *Route) drawing() *picture {
	const (
		width, top, pitch = 880, 30, 54
		boxWidth          = 124
	)
	ingresses, egresses := r.Calls.Switches()
	counts := [3]int{ingresses, r.middleCount(), egresses}
	if r.Calls.General || max(ingresses, egresses) > mostDrawnSwitches || counts[1] > mostDrawnMiddle || len(r.Middle) > mostDrawnCalls {
		return nil
	}
	d := &picture{Width: width, Height: top + pitch*max(3, slices.Max(counts[:]))}
	lefts := [3]int{1, (width - boxWidth) / 2, width - boxWidth - 1}
	const boxHeight = pitch - 12
	order := [3][]fabric.Switch{0: r.byName(fabric.Ingress, ingresses), 2: r.byName(fabric.Egress, egresses)}
	place := func(stage int, index int32) int {
		if stage == 1 {
			return int(index)
		}
		return slices.IndexFunc(order[stage], func(sw fabric.Switch) bool { return sw.Index == index })
	}
	boxTop := func(stage int, index int32) int {
		return top + (d.Height-top)*(2*place(stage, index)+1)/(2*counts[stage]) - boxHeight/2
	}
	for stage, name := range []string{"ingress", "middle", "egress"} {
		center := lefts[stage] + boxWidth/2
		d.Labels = append(d.Labels, label{center, 16, 13, "middle", "bold", name})
		for index := range int32(counts[stage]) {
			y, fill := boxTop(stage, index), "#f5f5f5"
			text := r.switchLabel(fabric.Switch{Side: fabric.Side(stage / 2), Index: index}, center, y+boxHeight/2+4, "middle")
			if stage == 1 {
				text.Text, text.Weight, fill = shorten(r.Cabling.MiddleName(index)), "bold", "#ffffffb0"
			}
			d.Cells, d.Labels = append(d.Cells, cell{lefts[stage], y, boxWidth, boxHeight, fill, name + " " + text.Text}), append(d.Labels, text)
		}
	}
	colors := []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#444444", "#b8ac1c"}
	for i, c := range r.Calls.Calls {
		// A call meets a box at a height set by its next switch, which fans parallel lines out.
		at := func(stage int, index int32, next int, toward int32) int {
			return boxTop(stage, index) + boxHeight*(2*place(next, toward)+1)/(2*counts[next]) + i%3 - 1
		}
		m := r.Middle[i]
		d.Paths = append(d.Paths, path{
			Points: fmt.Sprintf("%d,%d %d,%d %d,%d %d,%d",
				lefts[0]+boxWidth, at(0, c.Ingress, 1, m), lefts[1], at(1, m, 0, c.Ingress),
				lefts[1]+boxWidth, at(1, m, 2, c.Egress), lefts[2], at(2, c.Egress, 1, m)),
			Stroke: colors[int(m)%len(colors)], Thickness: fmt.Sprintf("%.2f", 0.5+4*r.Calls.InLinks(c.Rate)),
			Tip: fmt.Sprintf("%s to %s: %s%s, through middle %s", r.Calls.Describe(fabric.Switch{Index: c.Ingress}),
				r.Calls.Describe(fabric.Switch{Side: fabric.Egress, Index: c.Egress}), r.links(c.Rate), r.inGbps(c.Rate), r.Cabling.MiddleName(m)),
		})
	}
	return d
}
