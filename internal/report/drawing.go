package report

import (
	"fmt"
	"image"
	"math"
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
func (r *Route) drawing() []*sheet {
	const width, top, boxWidth, mostLabeled = 880, 30, 124, 60
	ingresses, egresses := r.Calls.Switches()
	counts := [3]int{ingresses, r.middleCount(), egresses}
	if r.Calls.General || max(ingresses, egresses) > mostDrawnSwitches || counts[1] > mostDrawnMiddle || len(r.Middle) > mostDrawnCalls {
		return nil
	}
	ends := func(call int) [3]int32 {
		return [3]int32{r.Calls.Calls[call].Ingress, r.Middle[call], r.Calls.Calls[call].Egress}
	}
	lane, through := 4, map[[2]int32]int{}
	if len(r.Middle) <= mostLabeled {
		lane = 13
	}
	pitches, height := [3]int{54, 54, 54}, 3*54
	for call := range r.Middle {
		for stage, index := range ends(call) {
			through[[2]int32{int32(stage), index}]++
			pitches[stage] = max(pitches[stage], 14+lane*through[[2]int32{int32(stage), index}])
			height = max(height, pitches[stage]*counts[stage])
		}
	}
	d, boxes := &sheet{Width: width, Height: top + height}, &sheet{}
	lefts := [3]int{1, (width - boxWidth) / 2, width - boxWidth - 1}
	order := [3][]fabric.Switch{0: r.byName(fabric.Ingress, ingresses), 2: r.byName(fabric.Egress, egresses)}
	place := func(stage int, index int32) int {
		if stage == 1 {
			return int(index)
		}
		return slices.IndexFunc(order[stage], func(sw fabric.Switch) bool { return sw.Index == index })
	}
	boxTop := func(stage int, index int32) int {
		return top + (d.Height-top)*(2*place(stage, index)+1)/(2*counts[stage]) - (pitches[stage]-12)/2
	}
	for stage, name := range []string{"ingress", "middle", "egress"} {
		center, boxHeight := lefts[stage]+boxWidth/2, pitches[stage]-12
		boxes.text(center, 12, atCenter, look{Class: heading, Text: name})
		for index := range int32(counts[stage]) {
			y, sw := boxTop(stage, index), fabric.Switch{Side: fabric.Side(stage / 2), Index: index}
			text, color := look{Class: heading, Text: r.shorten(r.Cabling.MiddleName(index))}, "#ffffffb0"
			if stage != 1 {
				text, color = look{Text: r.shorten(r.Calls.Name(sw))}, switchColor
			}
			boxes.box(lefts[stage], y, boxWidth, boxHeight, look{Color: color, Text: name + " " + text.Text})
			boxes.text(center, y+boxHeight/2, atCenter, text)
		}
	}
	for call, c := range r.Calls.Calls {
		// At each box, a call has a lane of its own, in the order of where it goes next.
		at := func(stage, next int) int {
			index := ends(call)[stage]
			calls := lanes(len(r.Middle), func(other int) bool { return ends(other)[stage] == index }, func(other int) int { return place(next, ends(other)[next]) })
			return boxTop(stage, index) + (pitches[stage]-12)*(2*slices.Index(calls, call)+1)/(2*len(calls))
		}
		start := lefts[0] + boxWidth
		if len(r.Middle) <= mostLabeled {
			boxes.text(start+4, at(0, 1), atStart, look{Class: small, Text: r.amount(c.Rate, 3)})
			start += 44
		}
		line := d.line(look{Color: colorOf(r.Middle[call]), Text: r.describeCall(call)},
			image.Pt(start, at(0, 1)), image.Pt(lefts[1], at(1, 0)), image.Pt(lefts[1]+boxWidth, at(1, 2)), image.Pt(lefts[2], at(2, 1)))
		line.Thickness = math.Round(50+300*r.Calls.InLinks(c.Rate)) / 100
	}
	d.Shapes = append(d.Shapes, boxes.Shapes...)
	return []*sheet{d}
}

// lanes returns the calls that meet a box, in some order.
func lanes(count int, meets func(call int) bool, rank func(call int) int) (calls []int) {
	for call := range count {
		if meets(call) {
			calls = append(calls, call)
		}
	}
	slices.SortStableFunc(calls, func(a, b int) int { return rank(a) - rank(b) })
	return calls
}

// colorOf starts with Okabe and Ito's colors, and then goes round the hues by the golden angle, dark and light in turn.
func colorOf(middle int32) string {
	first := [...]string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#444444", "#b8ac1c"}
	if int(middle) < len(first) {
		return first[middle]
	}
	hue, lightness := 2*math.Pi*math.Mod(0.381966*float64(middle), 1), [...]float64{70, 165, 115}[middle%3]
	part := func(third float64) int { return int(lightness + 68*math.Cos(hue-2*math.Pi*third/3)) }
	return fmt.Sprintf("#%02x%02x%02x", part(0), part(1), part(2))
}

func (r *Route) describeCall(call int) string {
	c := r.Calls.Calls[call]
	return fmt.Sprintf("%s to %s: %s, through middle %s", r.Calls.Describe(fabric.Switch{Index: c.Ingress}),
		r.Calls.Describe(fabric.Switch{Side: fabric.Egress, Index: c.Egress}), r.withUnit(c.Rate), r.Cabling.MiddleName(r.Middle[call]))
}
