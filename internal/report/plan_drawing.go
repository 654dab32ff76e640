package report

import (
	"fmt"
	"image"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A plan is drawn only while every call can be named, and the whole fits on a screen.
const (
	mostNamedCalls   = 40
	mostPlayedMiddle = 8 // each has a color of its own
	mostPlayedLinks  = 36
)

// From left to right: a call's name, its ingress with a gauge for each link, the links, a middle switch, and the same mirrored.
const (
	edgeWidth   = 66 // with the gauges
	gaugeWidth  = 42
	linkWidth   = 70
	middleWidth = 48
	stubWidth   = 8
	laneHeight  = 17
	nameHeight  = 22 // above a switch

	toEdge = middleWidth/2 + linkWidth // from the center
	toStub = toEdge + edgeWidth
)

func (r *Route) isSmall() bool {
	ingresses, egresses := r.Calls.Switches()
	links := max(ingresses, egresses) * r.Cabling.Middle() * r.Cabling.Parallel()
	isFew := len(r.Calls.Calls) <= mostNamedCalls && r.Cabling.Middle() <= mostPlayedMiddle
	return isFew && links <= mostPlayedLinks && !r.Cabling.HasLongPaths()
}

// A planDrawing is the three stages, with a line for every path that a call has at some step.
type planDrawing struct {
	sheet
	*playback
	center     int
	callLabels shortNames

	links []*drawnLink
	calls []drawnCall
	names sheet // of the switches, to go over the lines
}

type drawnLink struct {
	hop                 fabric.Hop
	edgeY, middleY      int
	wire, gauge, figure *shape
}

type drawnCall struct {
	laneY [2]int // by side
	names [2]*shape
	lines map[fabric.Path]*shape
}

func (p *planPlayer) useDrawing(played []fabric.Step) {
	d := &planDrawing{playback: p.playback, calls: make([]drawnCall, len(p.Calls.Calls))}
	var names []string
	for call := range d.calls {
		names = append(names, d.callName(call))
	}
	d.callLabels = newShortNames(names, 10) // the margins take their width from the drawing
	d.measure()
	d.drawEdges(fabric.Ingress)
	d.drawEdges(fabric.Egress)
	d.drawMiddle()
	for _, l := range d.links {
		side := fabric.Side(l.hop.Direction)
		l.wire = d.line(look{}, d.at(side, toEdge, l.edgeY), d.at(side, middleWidth/2, l.middleY))
	}
	for call := range d.calls {
		d.calls[call].lines = map[fabric.Path]*shape{}
		d.drawPath(call, p.Plan.From.At(call))
		d.drawPath(call, p.At(call))
	}
	for _, s := range played {
		d.drawPath(s.Call, s.Path)
	}
	d.Shapes = append(d.Shapes, d.names.Shapes...)
	d.drawGauges()
	p.Last, p.paint = []*sheet{&d.sheet}, d.paint
	p.Notes = append(p.Notes, "Each line is a call, in the color of its middle switch, with its name and its rate at the left. "+
		"The box at the end of a link gives its load. "+p.unitNote()+" The links that shut a call out are red. "+
		"A call that moves is bold on its new path and dashed on its old. One that has no path has its name in gray italics.")
}

// at returns a point that lies some way out from the center, toward one side.
func (d *planDrawing) at(side fabric.Side, out, y int) image.Point {
	return image.Pt(d.center+out*(2*int(side)-1), y)
}

// span returns the left end of something that reaches outward from out.
func (d *planDrawing) span(side fabric.Side, out, width int) int {
	return min(d.at(side, out, 0).X, d.at(side, out+width, 0).X)
}

func (d *planDrawing) label(call int, side fabric.Side, rate int64) string {
	name := d.callLabels.of(d.callName(call))
	if side == fabric.Egress {
		return name
	}
	return name + " · " + about(d.inUnit(rate), drawnDigits)
}

func (d *planDrawing) callsAt(sw fabric.Switch) []int {
	meets := func(call int) bool {
		c := d.Calls.Calls[call]
		return [...]int32{c.Ingress, c.Egress}[sw.Side] == sw.Index
	}
	// In the order of their last middle switches, the lines cross least.
	return lanes(len(d.calls), meets, func(call int) int { return int(d.Middle[call]) })
}

func (d *planDrawing) hopsAt(sw fabric.Switch) (hops []fabric.Hop) {
	for hop := range d.Cabling.HopsAbove(d.Cabling.End(sw), fabric.Direction(sw.Side)) {
		hops = append(hops, hop)
	}
	return hops
}

func (d *planDrawing) boxHeight(sw fabric.Switch) int {
	return laneHeight * max(1, len(d.callsAt(sw)), len(d.hopsAt(sw)))
}

func (d *planDrawing) sideHeight(side fabric.Side) (height int) {
	for _, sw := range d.endsOn(side) {
		height += nameHeight + d.boxHeight(sw)
	}
	return height
}

func (d *planDrawing) measure() {
	var margins [2]int
	for call, c := range d.Calls.Calls {
		for side := range margins {
			for _, rate := range []int64{c.Rate, d.rate(call)} {
				margins[side] = max(margins[side], textWidth(d.label(call, fabric.Side(side), rate))+stubWidth+4)
			}
		}
	}
	d.center = margins[fabric.Ingress] + toStub
	d.Width = d.center + toStub + margins[fabric.Egress]
	d.Height = max(d.sideHeight(fabric.Ingress), d.sideHeight(fabric.Egress), d.Cabling.Middle()*(nameHeight+2*laneHeight)) + 2
}

// spread returns the middle of the ith of some equal parts of a height.
func spread(top, height, i, count int) int { return top + height*(2*i+1)/(2*count) }

func (d *planDrawing) drawEdges(side fabric.Side) {
	switches := d.endsOn(side)
	slack := (d.Height - 2 - d.sideHeight(side)) / len(switches)
	top, left := slack/2, d.span(side, toEdge, edgeWidth)
	for _, sw := range switches {
		top += nameHeight
		height, calls, hops := d.boxHeight(sw), d.callsAt(sw), d.hopsAt(sw)
		name := withTier(fabric.EdgeTier, d.Calls.Name(sw))
		d.names.text(left+edgeWidth/2, top-8, atCenter, look{Class: heading, Text: d.shorten(name)})
		d.box(left, top, edgeWidth, height, look{Color: switchColor, Text: name})
		for i, call := range calls {
			y := spread(top, height, i, len(calls))
			x := d.at(side, toStub+stubWidth+3, y).X
			d.calls[call].laneY[side] = y
			d.calls[call].names[side] = d.text(x, y, [...]anchor{atEnd, atStart}[side], look{})
		}
		for i, hop := range hops {
			d.links = append(d.links, &drawnLink{hop: hop, edgeY: spread(top, height, i, len(hops))})
		}
		top += height + slack
	}
}

func (d *planDrawing) drawMiddle() {
	failures, _ := d.Cabling.Failed()
	count := d.Cabling.Middle()
	height := min(d.Height/count-nameHeight, 5*laneHeight)
	for index := range int32(count) {
		device := fabric.Device{Tier: fabric.MiddleTier, Index: index}
		top := spread(0, d.Height, int(index), count) - (height-nameHeight)/2
		name := look{Class: heading, Text: d.shorten(d.deviceName(device))}
		box := look{Color: colorOf(index) + "22", Text: d.deviceName(device)}
		if slices.Contains(failures, device) {
			name = look{Class: failed, Text: "✕ " + name.Text}
			box = look{Color: downColor, Text: box.Text + ": down"}
			d.names.text(d.center, top+height/2, atCenter, downLook())
		}
		d.names.text(d.center, top-8, atCenter, name)
		d.box(d.center-middleWidth/2, top, middleWidth, height, box)
		for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
			isOther := func(l *drawnLink) bool { return l.hop.Upper != index || l.hop.Direction != direction }
			links := slices.DeleteFunc(slices.Clone(d.links), isOther)
			for i, l := range links {
				l.middleY = spread(top, height, i, len(links))
			}
		}
	}
}

func downLook() look { return look{Class: small, Color: "#ffffff", Text: "down"} }

// drawPath draws nothing for a path whose cables the fabric lacks.
func (d *planDrawing) drawPath(call int, path fabric.Path) {
	c, hops := d.calls[call], d.hopsOn(call, path)
	if hops == nil || c.lines[path] != nil {
		return
	}
	var halves [2][]image.Point
	for _, hop := range hops {
		i := slices.IndexFunc(d.links, func(l *drawnLink) bool { return l.hop == hop })
		if i < 0 {
			return
		}
		side, l := fabric.Side(hop.Direction), d.links[i]
		halves[side] = []image.Point{
			d.at(side, toStub+stubWidth, c.laneY[side]),
			d.at(side, toStub, c.laneY[side]),
			d.at(side, toEdge+gaugeWidth, l.edgeY),
			d.at(side, toEdge, l.edgeY),
			d.at(side, middleWidth/2, l.middleY),
		}
	}
	slices.Reverse(halves[fabric.Egress])
	tip := fmt.Sprintf("Call %s, by %s", d.callName(call), d.pathName(call, path))
	c.lines[path] = d.line(look{Color: colorOf(path.Middle), Text: tip}, slices.Concat(halves[:]...)...)
}

func (d *planDrawing) drawGauges() {
	const height = laneHeight - 3
	for _, l := range d.links {
		left := d.span(fabric.Side(l.hop.Direction), toEdge, gaugeWidth)
		l.gauge = d.box(left, l.edgeY-height/2, gaugeWidth, height, look{})
		l.figure = d.text(left+gaugeWidth/2, l.edgeY, atCenter, look{})
	}
}

func (d *planDrawing) paint(at focus) {
	for _, l := range d.links {
		d.paintLink(l, at.marks[l.hop])
	}
	for call := range d.calls {
		d.paintCall(call, at)
	}
}

func (d *planDrawing) paintLink(l *drawnLink, mark class) {
	l.gauge.look = d.hopLook(l.hop, d.loads[l.hop])
	l.gauge.Class = mark
	l.wire.look = look{Class: wire, Text: d.hopName(l.hop)}
	if d.isDown(l.hop) {
		l.wire.Class = failed
		l.figure.look = downLook()
		return
	}
	if mark == shut {
		l.wire.Class = shut
	}
	l.figure.look = look{Class: small, Color: inkOn(l.gauge.Color), Text: about(d.inUnit(d.loads[l.hop]), drawnDigits)}
}

// inkOn returns a color that can be read on a shade. Its green stands for its lightness.
func inkOn(shade string) string {
	if green := shade[3:5]; green < "90" {
		return "#ffffff"
	}
	return inkColor
}

func (d *planDrawing) paintCall(call int, at focus) {
	c, isUp := d.calls[call], d.carried(call) != nil
	weight := plain
	if call == at.call || d.isOver && d.isNew(call) {
		weight = taken
	} else if at.isStep {
		weight = faint
	}
	for path, line := range c.lines {
		switch {
		case path == d.path(call) && isUp:
			line.Class = weight
		case path == d.path(call):
			line.Class = failed
		case call == at.call && at.isStep && path == at.left:
			line.Class = vacated
		default:
			line.Class = absent
		}
	}
	if !isUp {
		weight = down
	}
	for side, name := range c.names {
		name.look = look{Class: weight, Text: d.label(call, fabric.Side(side), d.rate(call))}
	}
}
