package chart

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines are named in a strip to the right of the axes, each at the height at which it ends.

// A placed text wants its middle at one place along an edge, and gets another if it must make room.
type placed struct {
	text             string
	wanted, size, at vg.Length
}

// spread keeps texts, which are in order, apart and between two limits. Each run of them that touch is centered on what they want.
func spread(texts []placed, low, high vg.Length) {
	type run struct {
		first, count int
		size, pull   vg.Length // pull is the sum of where its members want it to start
	}
	start := func(r run) vg.Length { return max(low, min(r.pull/vg.Length(r.count), high-r.size)) }
	var runs []run
	for i, t := range texts {
		r := run{i, 1, t.size, t.wanted - t.size/2}
		for len(runs) > 0 && start(runs[len(runs)-1])+runs[len(runs)-1].size > start(r) {
			before := runs[len(runs)-1]
			r = run{before.first, before.count + r.count, before.size + r.size, before.pull + r.pull - before.size*vg.Length(r.count)}
			runs = runs[:len(runs)-1]
		}
		runs = append(runs, r)
	}
	for _, r := range runs {
		edge := start(r)
		for i := r.first; i < r.first+r.count; i++ {
			texts[i].at, edge = edge+texts[i].size/2, edge+texts[i].size
		}
	}
}

// The strip has a leader, a sample and a name, in these widths of its text's size.
const leaderWidth, sampleWidth = 1.6, 1.9

// planEnds decides whether the series are named in the strip, as the references always are, and how wide that is.
func (p *page) planEnds(height vg.Length) {
	style, lines := textStyle(p.note, ink), 0
	p.nameWidth = 0.24 * p.size.X
	var widest vg.Length
	y := p.extentUp(p.extentAcross())
	for _, r := range p.References {
		name := p.nameOf(r)
		if !slices.ContainsFunc(r.Points, func(at Point) bool { return y.holds(at.Y) }) {
			name = p.farName(r, y)
		}
		for _, line := range wrap(name, style, p.nameWidth) {
			widest, lines = max(widest, style.Width(line)), lines+1
		}
	}
	forReferences := widest
	for _, s := range p.Series {
		for _, line := range wrap(s.Name, style, p.nameWidth) {
			widest, lines = max(widest, style.Width(line)), lines+1
		}
	}
	p.seriesAtEnds = vg.Length(lines)*p.endPitch() <= 0.7*height && widest <= p.nameWidth && (!p.narrow || widest <= 0.75*p.nameWidth)
	if !p.seriesAtEnds {
		widest = forReferences
	}
	if widest > 0 {
		p.strip = p.nameOffset() + widest
	}
}

func (p *page) endPitch() vg.Length { return 1.4 * p.note }

// nameOffset is from the axes to the names. Where only references are named, they need no sample.
func (p *page) nameOffset() vg.Length {
	if p.seriesAtEnds {
		return (leaderWidth*vg.Length(p.marks) + sampleWidth) * p.note
	}
	return leaderWidth * vg.Length(p.marks) * p.note
}

func (p *page) nameOf(r Reference) string {
	if short, _, _ := strings.Cut(r.Name, " ("); p.narrow {
		return short
	}
	return r.Name
}

// farName is for a reference that is wholly above or below the axes.
func (p *page) farName(r Reference, y span) string {
	last, arrow := r.Points[len(r.Points)-1].Y, "↑ "
	if last < y.low {
		arrow = "↓ "
	}
	return arrow + p.nameOf(r) + ": " + strconv.FormatFloat(last, 'g', max(3, len(strconv.Itoa(int(last)))), 64)
}

// An end is where a line stops.
type end struct {
	name   string
	at     vg.Point
	height vg.Length // by which the ends are ordered, even off the axes
	series int       // -1 for a reference
	drawn  bool
}

// endOf finds where a reference leaves the axes.
func (b *body) endOf(r Reference) end {
	last := r.Points[len(r.Points)-1]
	e := end{name: b.nameOf(r), height: b.y(last.Y), series: -1}
	if parts := b.ClipLinesXY(b.referencePath(r)); len(parts) > 0 && len(parts[len(parts)-1]) > 0 {
		part := parts[len(parts)-1]
		e.at, e.drawn = part[len(part)-1], true
		if e.at.Y > b.Min.Y+1 && e.at.Y < b.Max.Y-1 {
			e.height = e.at.Y
		}
		return e
	}
	e.name, e.at = b.farName(r, b.up), vg.Point{X: b.Max.X, Y: min(max(e.height, b.Min.Y), b.Max.Y)}
	return e
}

func (b *body) drawEnds() {
	var ends []end
	for _, r := range b.References {
		ends = append(ends, b.endOf(r))
	}
	for i, s := range slices.Backward(b.Series) {
		if last := s.Points[len(s.Points)-1]; b.seriesAtEnds && s.Name != "" {
			at := b.at(last.X, last.Y)
			ends = append(ends, end{s.Name, at.Add(vg.Point{X: vg.Length(b.radii[i] * b.marks)}), at.Y, i, true})
		}
	}
	slices.SortStableFunc(ends, func(one, other end) int { return cmp.Compare(one.height, other.height) })
	style := centered(textStyle(b.note, ink))
	texts := make([]placed, len(ends))
	for i, e := range ends {
		lines := wrap(e.name, style, b.strip-b.nameOffset()+1)
		texts[i] = placed{text: strings.Join(lines, "\n"), wanted: e.at.Y, size: b.endPitch() + vg.Length(len(lines)-1)*1.15*b.note}
	}
	spread(texts, b.Min.Y-b.note, b.Max.Y+b.note/2)
	for i, e := range ends {
		b.drawEnd(e, texts[i])
	}
}

func (b *body) drawEnd(e end, name placed) {
	style := centered(textStyle(b.note, ink))
	leader := b.Max.X + leaderWidth*vg.Length(b.marks)*b.note
	sample := vg.Point{X: leader + sampleWidth*b.note/2 - 1, Y: name.at}
	if e.drawn { // dotted, so that it cannot be taken for more of the line
		dotted := draw.LineStyle{Color: pale, Width: 0.5, Dashes: []vg.Length{0.6, 1.4}}
		b.StrokeLines(dotted, []vg.Point{{X: min(e.at.X+3, b.Max.X), Y: e.at.Y}, {X: b.Max.X, Y: e.at.Y}, {X: leader - 2, Y: name.at}})
	}
	if e.series >= 0 {
		b.Series[e.series].drawMarker(b.Canvas, sample, min(b.radii[e.series], largestSample), b.marks)
	} else if style.Color = gray; e.drawn && b.seriesAtEnds {
		b.StrokeLine2(band(b.marks), sample.X-b.note/2, sample.Y, sample.X+b.note/2, sample.Y)
	}
	lines := strings.Split(name.text, "\n")
	for i, line := range lines {
		b.FillText(style, vg.Point{X: b.Max.X + b.nameOffset(), Y: name.at + (vg.Length(len(lines)-1)/2-vg.Length(i))*1.15*b.note}, line)
	}
}
