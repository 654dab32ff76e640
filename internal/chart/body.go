package chart

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mostMarkers on one series; a longer one marks only every so many points.
const mostMarkers = 40

// body draws everything inside the axes, and the names along their edges.
type body struct {
	*page
	draw.Canvas
	x, y func(float64) vg.Length
	up   span // the range of the y axis
}

func (b *body) Plot(canvas draw.Canvas, axes *plot.Plot) {
	b.Canvas, b.up = canvas, span{axes.Y.Min, axes.Y.Max}
	b.x, b.y = axes.Transforms(&canvas)
	for _, tick := range axes.Y.Tick.Marker.Ticks(axes.Y.Min, axes.Y.Max) {
		if !tick.IsMinor() {
			b.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.5}, b.Min.X, b.y(tick.Value), b.Max.X, b.y(tick.Value))
		}
	}
	b.drawMarks()
	for _, r := range b.References {
		b.StrokeLines(band(b.marks), b.ClipLinesXY(b.referencePath(r))...)
	}
	for _, s := range b.Series {
		b.drawLine(s)
		b.drawBars(s)
	}
	b.sizeMarkers()
	b.drawMarkers()
	b.drawEnds()
}

// at keeps the end of a bar that a log axis cannot show at the foot of the axis.
func (b *body) at(x, y float64) vg.Point { return vg.Point{X: b.x(x), Y: b.y(max(y, b.up.low))} }

// drawMarks names each mark above the axes. Those that are off the x axis are named at that edge, with their values.
func (b *body) drawMarks() {
	var names []placed
	var before, after string
	for _, m := range b.Marks {
		x, value := b.x(m.X), m.Name+" = "+strconv.FormatFloat(m.X, 'g', 7, 64)
		switch {
		case b.ContainsX(x):
			b.StrokeLine2(band(b.marks), x, b.Min.Y, x, b.Max.Y)
			names = append(names, placed{text: m.Name, wanted: x})
		case x > b.Max.X:
			after += ", " + value
		default:
			before += ", " + value
		}
	}
	style := textStyle(b.ticks, gray)
	if before != "" {
		names = slices.Insert(names, 0, placed{text: "←" + before[1:], wanted: b.Min.X})
	}
	if after != "" { // over the names at the lines' ends, clear of the marks that are drawn
		text := after[2:] + " →"
		names = append(names, placed{text: text, wanted: b.Max.X + style.Width(text)/2})
	}
	for i := range names {
		names[i].size = style.Width(names[i].text) + b.ticks
	}
	style.XAlign = draw.XCenter
	spread(names, b.Min.X-b.ticks, b.size.X-b.margin+b.ticks/2)
	for _, name := range names {
		b.FillText(style, vg.Point{X: name.at, Y: b.Max.Y + 2}, name.text)
	}
}

// referencePath steps from one category to the next, and spans the chart if it has one value.
func (b *body) referencePath(r Reference) (path []vg.Point) {
	level := !slices.ContainsFunc(r.Points, func(p Point) bool { return p.Y != r.Points[0].Y })
	for _, p := range r.Points {
		switch y := b.y(p.Y); {
		case level:
			return []vg.Point{{X: b.Min.X, Y: y}, {X: b.Max.X, Y: y}}
		case b.Categories != nil:
			path = append(path, vg.Point{X: b.x(p.X - 0.5), Y: y}, vg.Point{X: b.x(p.X + 0.5), Y: y})
		default:
			path = append(path, vg.Point{X: b.x(p.X), Y: y})
		}
	}
	return path
}

// drawLine joins a series' points, and breaks at those that are no estimate.
func (b *body) drawLine(s Series) {
	var path []vg.Point
	for i := 0; b.Categories == nil && i <= len(s.Points); i++ {
		if i < len(s.Points) && !s.Points[i].UpperLimit && !s.Points[i].Doubtful {
			path = append(path, b.at(s.Points[i].X, s.Points[i].Y))
			continue
		}
		if len(path) > 1 {
			b.StrokeLines(s.line(b.marks), path)
		}
		path = nil
	}
}

// marked returns the points that get a marker. One that is off the line shows only so, and gets one unless they would merge.
func (b *body) marked(s Series) (points []Point) {
	every, everyOff := 1+(len(s.Points)-1)/int(mostMarkers*b.marks), 1+len(s.Points)/(10*mostMarkers)
	for i, p := range s.Points {
		if i%every == 0 || (p.UpperLimit || p.Doubtful) && i%everyOff == 0 || b.Categories != nil {
			points = append(points, p)
		}
	}
	return points
}

func (b *body) drawBars(s Series) {
	style, half := draw.LineStyle{Color: s.Look.color, Width: vg.Length(0.6 * b.marks)}, vg.Length(1.6*b.marks)
	for _, p := range b.marked(s) {
		low, high := b.at(p.X, p.Low), b.at(p.X, p.High)
		if p.UpperLimit || !b.reachesOut(p) {
			continue
		}
		b.StrokeLine2(style, low.X, low.Y, high.X, high.Y)
		b.StrokeLine2(style, high.X-half, high.Y, high.X+half, high.Y)
		if p.Low >= b.up.low {
			b.StrokeLine2(style, low.X-half, low.Y, low.X+half, low.Y)
		}
	}
}

// reachesOut reports whether a point's bar would show outside its marker, and not only fill it.
func (b *body) reachesOut(p Point) bool {
	y := b.at(p.X, p.Y).Y
	return max(b.at(p.X, p.High).Y-y, y-b.at(p.X, p.Low).Y) > vg.Length(smallestMarker*b.marks)
}

// sizeMarkers gives series that meet anywhere markers of different sizes, so that they show one inside another.
func (b *body) sizeMarkers() {
	order := b.seriesBy(func(i int) float64 { return float64(b.Series[i].Look.depth) })
	rings, most := make([]int, len(order)), 0
	for place, i := range order {
		taken := map[int]bool{}
		for _, inner := range order[:place] {
			if !b.Series[inner].Look.dot && b.meet(b.Series[i], b.Series[inner]) {
				taken[rings[inner]] = true
			}
		}
		for taken[rings[i]] {
			rings[i]++
		}
		most = max(most, rings[i])
	}
	growth := 4.4
	if b.narrow {
		growth = 2.4
	}
	step := min(1.3, growth/float64(max(1, most)))
	for i, ring := range rings {
		b.radii[i] = smallestMarker + step*float64(ring)
	}
}

func (b *body) meet(one, other Series) bool {
	for _, p := range b.marked(one) {
		i, found := slices.BinarySearchFunc(other.Points, p.X, func(q Point, x float64) int { return cmp.Compare(q.X, x) })
		if found && math.Abs(float64(b.y(p.Y)-b.y(other.Points[i].Y))) < smallestMarker*b.marks {
			return true
		}
	}
	return false
}

// drawMarkers puts tinted markers underneath, and the larger of those first, so that none hides another.
func (b *body) drawMarkers() {
	layer := func(i int) float64 {
		if b.Series[i].Variant {
			return -b.radii[i]
		}
		return 0
	}
	for _, i := range b.seriesBy(layer) {
		for _, p := range b.marked(b.Series[i]) {
			b.drawPoint(b.Series[i], p, b.radii[i])
		}
	}
}

// seriesBy returns the series' numbers in order of some figure.
func (c *Chart) seriesBy(figure func(series int) float64) []int {
	order := make([]int, len(c.Series))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(figure(i), figure(j)) })
	return order
}

func (b *body) drawPoint(s Series, p Point, radius float64) {
	at := b.at(p.X, p.Y)
	s.drawMarker(b.Canvas, at, radius, b.marks)
	beside := at.Add(vg.Point{X: vg.Length((radius + 2.5) * b.marks)})
	if p.UpperLimit {
		drawArrow(b.Canvas, s.Look.color, at, b.marks)
	}
	switch {
	case p.Doubtful:
		b.FillText(centered(textStyle(b.label, s.Look.color)), beside, doubtMark)
	case s.Name == "" && !p.UpperLimit:
		b.FillText(centered(textStyle(b.ticks, ink)), beside, strconv.FormatFloat(p.Y, 'g', max(4, len(strconv.Itoa(int(p.Y)))), 64))
	}
}
