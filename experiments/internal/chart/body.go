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
type body struct{ *page }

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
			f.StrokeLine2(referenceLine(2, b.marks), x, f.Min.Y, x, f.Max.Y)
			style := textStyle(b.ticks, gray)
			style.XAlign = draw.XCenter
			f.FillText(style, vg.Point{X: min(x, f.Max.X-style.Width(m.Name)/2), Y: f.Max.Y + 2}, m.Name)
		}
	}
	var references [][]vg.Point
	for _, r := range b.References {
		references = append(references, b.referencePath(f, r))
	}
	if b.Categories == nil {
		b.drawLines(f, references)
	}
	// References lie over the lines, so that a bound shows where a strategy meets it.
	for i, path := range references {
		f.StrokeLines(referenceLine(i, b.marks), f.ClipLinesXY(path)...)
	}
	b.drawMarkers(f)
}

// referencePath steps from one category to the next, and spans the chart if it has one value.
func (b body) referencePath(f frame, r Reference) []vg.Point {
	var path []vg.Point
	for _, p := range r.Points {
		if math.IsNaN(p.Y) || b.LogY && p.Y <= 0 {
			continue
		}
		if y := f.y(p.Y); len(r.Points) == 1 {
			path = append(path, vg.Point{X: f.Min.X, Y: y}, vg.Point{X: f.Max.X, Y: y})
		} else if b.Categories != nil {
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

// drawLines joins each series' points, and breaks at those that are no estimate. A line that runs
// along a reference is wider, so as to show on both sides of it.
func (b body) drawLines(f frame, references [][]vg.Point) {
	var segments []segment
	for i, s := range b.Series {
		points := b.drawable(s)
		for j := 1; j < len(points); j++ {
			if p, q := points[j-1], points[j]; !p.UpperLimit && !p.Doubtful && !q.UpperLimit && !q.Doubtful {
				segments = append(segments, segment{i, f.at(p.X, p.Y), f.at(q.X, q.Y)})
			}
		}
	}
	gap := vg.Length(1.6 * b.marks)
	for _, group := range runTogether(segments, gap) {
		onReference := slices.ContainsFunc(references, func(path []vg.Point) bool {
			i := slices.IndexFunc(path, func(p vg.Point) bool { return near(p, group[0].from, gap) })
			return i >= 0 && i+1 < len(path) && near(path[i+1], group[0].to, gap)
		})
		for turn, s := range group {
			style := b.Series[s.series].Look.line(b.Series[s.series].Hollow, b.marks)
			if dash := vg.Length(4 * b.marks); len(group) > 1 {
				style.Dashes, style.DashOffs, style.Width = []vg.Length{dash, dash * vg.Length(len(group)-1)}, dash*vg.Length((len(group)-turn)%len(group)), 1.3*style.Width
			}
			if onReference {
				style.Width = vg.Length(2.8 * b.marks)
			}
			f.StrokeLine2(style, s.from.X, s.from.Y, s.to.X, s.to.Y)
		}
	}
}

// drawMarkers has the series of a category stand side by side. On a numeric axis only those that meet do.
func (b body) drawMarkers(f frame) {
	var markers []marker
	room := f.Size().X
	for i, s := range b.Series {
		points, shift := b.drawable(s), vg.Length(0)
		if b.Categories != nil && (len(b.Categories) != len(b.Series) || len(s.Points) != 1 || s.Points[0].X != float64(i)) {
			shift = min(12, 0.8*(f.x(1)-f.x(0))/vg.Length(len(b.Series))) * (vg.Length(i) - vg.Length(len(b.Series)-1)/2)
		}
		every := 1 + (len(points)-1)/int(mostMarkers*b.marks)
		for j := 0; j < len(points); j += every {
			markers = append(markers, marker{points[j], i, f.at(points[j].X, points[j].Y).Add(vg.Point{X: shift})})
			if j > 0 {
				room = min(room, f.x(points[j].X)-f.x(points[j-every].X))
			}
		}
	}
	markers = standApart(markers, vg.Length(7*b.marks), max(room, 12))
	for _, m := range markers {
		if low, high := f.at(m.X, m.Low).Y, f.at(m.X, m.High).Y; m.High > m.Low && !m.UpperLimit {
			x, half := m.at.X, vg.Length(1.6*b.marks)
			f.StrokeLines(draw.LineStyle{Color: b.Series[m.series].Look.color, Width: vg.Length(0.7 * b.marks)},
				[]vg.Point{{X: x, Y: low}, {X: x, Y: high}}, []vg.Point{{X: x - half, Y: low}, {X: x + half, Y: low}}, []vg.Point{{X: x - half, Y: high}, {X: x + half, Y: high}})
		}
	}
	for _, m := range markers {
		if s := b.Series[m.series]; m.UpperLimit {
			s.Look.drawLimit(f.Canvas, m.at, b.marks)
		} else {
			s.Look.drawMarker(f.Canvas, m.at, s.Hollow || m.Doubtful, b.marks)
		}
	}
}
