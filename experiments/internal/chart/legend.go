package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type legendEntry struct {
	name   string
	sample func(c draw.Canvas, left, middle, right vg.Point)
}

// A legend lists its entries down some columns.
type legend struct {
	entries       []legendEntry
	style         text.Style
	rows          int
	sample, pitch vg.Length
	edges         []vg.Length // of the columns
}

func (p *page) newLegend(width vg.Length) legend {
	l := legend{entries: p.legendEntries(), style: textStyle(p.note, ink), sample: 2.5 * p.note, pitch: 1.7 * p.note}
	l.style.YAlign = -0.42 // centers the lower-case letters on the sample
	l.cut(len(l.entries))
	if !p.narrow {
		return l
	}
	l.pitch = 1.35 * p.note
	for rows := 1; rows <= len(l.entries); rows++ {
		l.cut(rows)
		if l.width() <= width+p.note/2 {
			break
		}
	}
	return l
}

// cut lays the entries out in so many rows.
func (l *legend) cut(rows int) {
	l.rows, l.edges = rows, []vg.Length{0}
	for column := range slices.Chunk(l.entries, max(1, rows)) {
		var widest vg.Length
		for _, e := range column {
			widest = max(widest, l.style.Width(e.name))
		}
		l.edges = append(l.edges, l.width()+l.sample+widest+1.3*l.style.Font.Size)
	}
}

func (l legend) width() vg.Length { return l.edges[len(l.edges)-1] }

func (l legend) height() vg.Length { return (vg.Length(l.rows) + 0.5) * l.pitch }

func (l legend) draw(c draw.Canvas) {
	for i, e := range l.entries {
		at := func(x vg.Length) vg.Point {
			return vg.Point{X: c.Min.X + l.edges[i/l.rows] + x, Y: c.Max.Y - vg.Length(i%l.rows+1)*l.pitch}
		}
		e.sample(c, at(0), at(l.sample/2), at(l.sample))
		c.FillText(l.style, at(l.sample+l.style.Font.Size/2), e.name)
	}
}

func (p *page) legendEntries() (entries []legendEntry) {
	limits, doubts := false, false
	for _, s := range p.Series {
		limits = limits || slices.ContainsFunc(s.Points, func(p Point) bool { return p.UpperLimit })
		doubts = doubts || slices.ContainsFunc(s.Points, func(p Point) bool { return p.Doubtful })
		entries = append(entries, legendEntry{s.Name, func(canvas draw.Canvas, left, middle, right vg.Point) {
			if p.Categories == nil {
				canvas.StrokeLines(s.Look.line(s.Hollow, p.marks), []vg.Point{left, right})
			}
			s.Look.drawMarker(canvas, middle, s.Hollow, p.marks)
		}})
	}
	neutral := Look{color: color.RGBA{gray.Y, gray.Y, gray.Y, 0xff}, corners: 24}
	if limits {
		entries = append(entries, legendEntry{"no loss seen: upper limit", func(canvas draw.Canvas, _, middle, _ vg.Point) {
			neutral.drawLimit(canvas, middle.Add(vg.Point{Y: vg.Length(4 * p.marks)}), p.marks)
		}})
	}
	if doubts {
		entries = append(entries, legendEntry{"hollow: not trusted", func(canvas draw.Canvas, _, middle, _ vg.Point) { neutral.drawMarker(canvas, middle, true, p.marks) }})
	}
	// References are given lowest first, and listed as they lie.
	for i, r := range slices.Backward(p.References) {
		entries = append(entries, legendEntry{r.Name, func(canvas draw.Canvas, left, _, right vg.Point) {
			canvas.StrokeLines(referenceLine(i, p.marks), []vg.Point{left, right})
		}})
	}
	return entries
}
