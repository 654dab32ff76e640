package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostMarkers on one series; a longer one marks only every so many points.
const mostMarkers = 40

// body draws everything inside the axes.
type body struct{ *Chart }

// A frame maps data to the page.
type frame struct {
	draw.Canvas
	x, y  func(float64) vg.Length
	floor float64
}

// at keeps a value that a log axis cannot show at the foot of the axis.
func (f frame) at(x, y float64) vg.Point { return vg.Point{X: f.x(x), Y: f.y(max(y, f.floor))} }

func (b body) Plot(canvas draw.Canvas, p *plot.Plot) {
	f := frame{Canvas: canvas, floor: p.Y.Min}
	f.x, f.y = p.Transforms(&canvas)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() {
			f.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.5}, f.Min.X, f.y(tick.Value), f.Max.X, f.y(tick.Value))
		}
	}
	for _, m := range b.Marks {
		if x := f.x(m.X); f.ContainsX(x) {
			f.StrokeLine2(referenceLine(2), x, f.Min.Y, x, f.Max.Y)
			style := textStyle(8.5, gray)
			style.XAlign = draw.XCenter
			f.FillText(style, vg.Point{X: x, Y: f.Max.Y + 3}, m.Name)
		}
	}
	// References lie over the lines, so that a bound shows where a strategy meets it.
	for _, s := range b.Series {
		if b.Categories == nil {
			b.drawLine(f, s)
		}
	}
	for i, r := range b.References {
		f.StrokeLines(referenceLine(i), f.ClipLinesXY(b.referencePath(f, r))...)
	}
	// Series stand side by side within a category. On a numeric axis that would
	// misplace them against the bounds, so there only the limits' arrows do.
	gap := vg.Length(3.5)
	if b.Categories != nil {
		gap = min(12, 0.7*(f.x(1)-f.x(0))/vg.Length(len(b.Series)))
	}
	for i, s := range b.Series {
		shift := gap * (vg.Length(i) - vg.Length(len(b.Series)-1)/2)
		if len(b.Categories) == len(b.Series) && len(s.Points) == 1 && s.Points[0].X == float64(i) {
			shift = 0
		}
		b.drawPoints(f, s, shift)
	}
}

// referencePath steps from one category to the next, and spans the chart if it has one value.
func (b body) referencePath(f frame, r Reference) []vg.Point {
	var path []vg.Point
	for _, p := range r.Points {
		if math.IsNaN(p.Y) || b.LogY && p.Y <= 0 {
			continue
		}
		if y := f.y(p.Y); b.Categories != nil || len(r.Points) == 1 {
			path = append(path, vg.Point{X: f.x(p.X - 0.5), Y: y}, vg.Point{X: f.x(p.X + 0.5), Y: y})
		} else {
			path = append(path, vg.Point{X: f.x(p.X), Y: y})
		}
	}
	return path
}

func (b body) drawable(s Series) []Point {
	return slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool {
		return math.IsNaN(p.X+p.Y+p.Low+p.High) || b.LogY && p.Y <= 0
	})
}

// drawLine joins a series' points, and breaks at each upper limit.
func (b body) drawLine(f frame, s Series) {
	lines := [][]vg.Point{nil}
	for _, p := range b.drawable(s) {
		if last := len(lines) - 1; !p.UpperLimit && !p.Doubtful {
			lines[last] = append(lines[last], f.at(p.X, p.Y))
		} else {
			lines = append(lines, nil)
		}
	}
	f.StrokeLines(s.Look.line(s.Hollow), slices.DeleteFunc(lines, func(line []vg.Point) bool { return len(line) < 2 })...)
}

func (b body) drawPoints(f frame, s Series, shift vg.Length) {
	look := s.Look
	aside := func(x, y float64) vg.Point { return f.at(x, y).Add(vg.Point{X: shift}) }
	place := f.at
	if b.Categories != nil {
		place = aside
	}
	points := b.drawable(s)
	for i, p := range points {
		if i%(1+(len(points)-1)/mostMarkers) != 0 {
			continue
		}
		if p.UpperLimit {
			drawLimit(f.Canvas, aside(p.X, p.Y), look.color)
			continue
		}
		if low, high := place(p.X, p.Low), place(p.X, p.High); p.High > p.Low {
			capAt := func(end vg.Point) []vg.Point {
				return []vg.Point{{X: end.X - 1.6, Y: end.Y}, {X: end.X + 1.6, Y: end.Y}}
			}
			f.StrokeLines(draw.LineStyle{Color: look.color, Width: 0.7}, []vg.Point{low, high}, capAt(low), capAt(high))
		}
		look.drawMarker(f.Canvas, place(p.X, p.Y), s.Hollow || p.Doubtful)
	}
}
