package chart

import (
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

// newLegend lists, under the axes, whatever is not named at its end.
func (p *page) newLegend(width vg.Length) legend {
	l := legend{entries: p.legendEntries(), style: centered(textStyle(p.note, ink)), sample: 2.2 * p.note, pitch: 1.45 * p.note}
	l.cut(0)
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

func (l legend) height() vg.Length {
	if l.rows == 0 {
		return 0
	}
	return (vg.Length(l.rows) + 0.5) * l.pitch
}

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
	highestEnd := func(i int) float64 { return -p.Series[i].Points[len(p.Series[i].Points)-1].Y }
	for _, i := range p.seriesBy(highestEnd) {
		s := p.Series[i]
		if s.Name == "" || p.seriesAtEnds {
			continue
		}
		entries = append(entries, legendEntry{s.Name, func(canvas draw.Canvas, left, middle, right vg.Point) {
			if p.Categories == nil {
				canvas.StrokeLines(s.line(p.marks), []vg.Point{left, right})
			}
			s.drawMarker(canvas, middle, min(p.radii[i], largestSample), p.marks)
		}})
	}
	if p.anyPoint(func(at Point) bool { return at.UpperLimit }) {
		entries = append(entries, legendEntry{"no loss seen: an upper limit", func(canvas draw.Canvas, _, middle, _ vg.Point) {
			drawArrow(canvas, gray, middle.Add(vg.Point{Y: vg.Length(6 * p.marks)}), p.marks)
		}})
	}
	if p.anyPoint(func(at Point) bool { return at.Doubtful }) {
		entries = append(entries, legendEntry{"too rough to trust", func(canvas draw.Canvas, _, middle, _ vg.Point) {
			canvas.FillText(centered(textStyle(p.label, gray)), middle, doubtMark)
		}})
	}
	return entries
}
