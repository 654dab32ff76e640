package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth = 24
	sampleGap   = 6
	legendSize  = 9
	legendPitch = 16
)

type legendEntry struct {
	name   string
	sample func(c draw.Canvas, left, middle, right vg.Point)
}

func (c *Chart) legend() []legendEntry {
	var entries []legendEntry
	limits, doubts := false, false
	for _, s := range c.Series {
		limits = limits || slices.ContainsFunc(s.Points, func(p Point) bool { return p.UpperLimit })
		doubts = doubts || slices.ContainsFunc(s.Points, func(p Point) bool { return p.Doubtful })
		entries = append(entries, legendEntry{s.Name, func(canvas draw.Canvas, left, middle, right vg.Point) {
			if c.Categories == nil {
				canvas.StrokeLines(s.Look.line(s.Hollow), []vg.Point{left, right})
			}
			s.Look.drawMarker(canvas, middle, s.Hollow)
		}})
	}
	if limits {
		entries = append(entries, legendEntry{"no loss seen: upper limit", func(canvas draw.Canvas, _, middle, _ vg.Point) {
			drawLimit(canvas, middle.Add(vg.Point{Y: 4.5}), gray)
		}})
	}
	if doubts {
		entries = append(entries, legendEntry{"hollow: not trusted", func(canvas draw.Canvas, _, middle, _ vg.Point) {
			Look{color: color.RGBA{gray.Y, gray.Y, gray.Y, 0xff}, corners: 24}.drawMarker(canvas, middle, true)
		}})
	}
	// References are given lowest first, and listed as they lie.
	for i, r := range slices.Backward(c.References) {
		entries = append(entries, legendEntry{r.Name, func(canvas draw.Canvas, left, _, right vg.Point) {
			canvas.StrokeLines(referenceLine(i), []vg.Point{left, right})
		}})
	}
	return entries
}

func legendWidth(entries []legendEntry) vg.Length {
	var widest vg.Length
	for _, e := range entries {
		widest = max(widest, textStyle(legendSize, ink).Width(e.name))
	}
	return sampleWidth + sampleGap + min(widest, width/3)
}

func drawLegend(c draw.Canvas, entries []legendEntry) {
	style := textStyle(legendSize, ink)
	style.YAlign = -0.42 // centers the lower-case letters on the sample
	for i, e := range entries {
		at := func(x vg.Length) vg.Point { return vg.Point{X: c.Min.X + x, Y: c.Max.Y - vg.Length(i)*legendPitch} }
		e.sample(c, at(0), at(sampleWidth/2), at(sampleWidth))
		c.FillText(style, at(sampleWidth+sampleGap), e.name)
	}
}
