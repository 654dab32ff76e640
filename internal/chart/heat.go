package chart

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// heatMaps are a chart's series side by side, each as a grid of colors on one scale.
type heatMaps struct {
	*page
	columns      []float64 // the places on the x axis
	colors       span      // the values, or their logarithms
	across, down int       // maps
	gutter, side vg.Length // left of a map for its rows' names, and its width
	keys         []heatKey
}

// A heatKey explains a cell that has no color of the scale.
type heatKey struct {
	name  string
	point *Point // nil for a cell with none
}

func (p *page) newHeatMaps(width vg.Length) *heatMaps {
	narrowest := 1.6 * vg.Inch
	if p.narrow {
		narrowest = vg.Inch
	}
	h := &heatMaps{page: p, columns: p.xValues(), colors: emptySpan()}
	cells := 0
	for _, s := range p.Series {
		cells += len(s.Points)
		for _, at := range s.Points {
			if h.hasColor(at) {
				h.colors.include(h.scaled(at.Y))
			}
		}
	}
	for _, name := range p.Levels {
		h.gutter = max(h.gutter, textStyle(p.ticks, ink).Width(name)+p.ticks)
	}
	width -= 1.5 * p.label
	h.across = min(max(1, int(width/(narrowest+h.gutter))), len(p.Series))
	h.down = (len(p.Series) + h.across - 1) / h.across
	h.across = (len(p.Series) + h.down - 1) / h.down
	h.side = min(width/vg.Length(h.across)-h.gutter, 3.6*vg.Inch)
	h.findKeys(cells < len(p.Series)*len(h.columns)*len(p.Levels))
	return h
}

func (h *heatMaps) findKeys(hasGaps bool) {
	if h.anyPoint(func(at Point) bool { return at.UpperLimit }) {
		h.keys = append(h.keys, heatKey{"no loss seen", &Point{UpperLimit: true}})
	}
	if h.anyPoint(func(at Point) bool { return !h.hasColor(at) && !at.UpperLimit }) {
		h.keys = append(h.keys, heatKey{"none", &Point{}})
	}
	if h.anyPoint(func(at Point) bool { return at.Doubtful }) {
		h.keys = append(h.keys, heatKey{"too rough to trust", &Point{Y: math.NaN(), Doubtful: true}})
	}
	if hasGaps {
		h.keys = append(h.keys, heatKey{"no value", nil})
	}
}

func (h *heatMaps) hasColor(at Point) bool {
	return !at.UpperLimit && (at.Y > 0 || !h.isLogY() && at.Y <= 0)
}

func (h *heatMaps) scaled(value float64) float64 {
	if h.isLogY() {
		return math.Log(value)
	}
	return value
}

// Around each map are its name and its columns' names, and below them all the x axis's label, the scale and the keys.
func (h *heatMaps) aroundEach() vg.Length { return 1.8*h.label + 2*h.ticks }
func (h *heatMaps) belowAll() vg.Length   { return vg.Length(6.5+1.5*float64(len(h.keys))) * h.label }

func (h *heatMaps) height(each vg.Length) vg.Length {
	return vg.Length(h.down)*(each+h.aroundEach()) + h.belowAll()
}

func (h *heatMaps) draw(area draw.Canvas) {
	pitch := vg.Point{X: h.gutter + h.side, Y: (area.Size().Y - h.belowAll()) / vg.Length(h.down)}
	left, foot := area.Min.X+1.5*h.label, area.Min.Y+h.belowAll()
	for i, s := range h.Series {
		corner := vg.Point{X: left + vg.Length(i%h.across)*pitch.X + h.gutter, Y: area.Max.Y - vg.Length(i/h.across+1)*pitch.Y + 2*h.ticks}
		h.drawMap(area, s, vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: h.side, Y: pitch.Y - h.aroundEach()})})
	}
	label := textStyle(h.label, ink)
	label.XAlign, label.YAlign = draw.XCenter, draw.YTop
	first, last := left+h.gutter, left+vg.Length(h.across)*pitch.X
	area.FillText(label, vg.Point{X: (first + last) / 2, Y: foot}, h.XLabel)
	label.Rotation = math.Pi / 2
	area.FillText(label, vg.Point{X: area.Min.X, Y: min((foot+area.Max.Y)/2, area.Max.Y-label.Width(h.LevelLabel)/2)}, h.LevelLabel)

	bar := vg.Rectangle{Min: vg.Point{X: first, Y: foot - 4.6*h.label}, Max: vg.Point{X: min(last-2*h.ticks, first+4*vg.Inch), Y: foot - 3.6*h.label}}
	h.drawScale(area, bar)
	for i, key := range h.keys {
		corner := vg.Point{X: first, Y: bar.Min.Y - vg.Length(3+1.5*float64(i))*h.label}
		h.drawCell(area, key.point, vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: h.label, Y: h.label})})
		area.FillText(centered(textStyle(h.note, ink)), corner.Add(vg.Point{X: 1.5 * h.label, Y: h.label / 2}), key.name)
	}
}

func (h *heatMaps) drawMap(area draw.Canvas, s Series, box vg.Rectangle) {
	cell := vg.Point{X: box.Size().X / vg.Length(len(h.columns)), Y: box.Size().Y / vg.Length(len(h.Levels))}
	h.drawCell(area, nil, box)
	for _, at := range s.Points {
		column, _ := slices.BinarySearch(h.columns, at.X)
		corner := box.Min.Add(vg.Point{X: vg.Length(column) * cell.X, Y: vg.Length(at.Level) * cell.Y})
		h.drawCell(area, &at, vg.Rectangle{Min: corner, Max: corner.Add(cell)})
	}
	name := textStyle(h.label, ink)
	name.Font.Size *= min(1, box.Size().X/name.Width(s.Name))
	area.FillText(name, vg.Point{X: box.Min.X, Y: box.Max.Y + 0.4*h.label}, s.Name)

	style := centered(textStyle(h.ticks, ink))
	style.XAlign = draw.XRight
	for level := 0; level < len(h.Levels); level += int(1.3*h.ticks/cell.Y) + 1 {
		area.FillText(style, vg.Point{X: box.Min.X - h.ticks/3, Y: box.Min.Y + (vg.Length(level)+0.5)*cell.Y}, h.Levels[level])
	}
	style.XAlign = draw.XCenter
	names, widest := h.columnNames(style)
	for column := 0; column < len(names); column += int((widest+h.ticks/2)/cell.X) + 1 {
		area.FillText(style, vg.Point{X: box.Min.X + (vg.Length(column)+0.5)*cell.X, Y: box.Min.Y - 0.8*h.ticks}, names[column])
	}
}

func (h *heatMaps) columnNames(style text.Style) (names []string, widest vg.Length) {
	for _, x := range h.columns {
		name := strconv.FormatFloat(x, 'g', 7, 64)
		if h.Categories != nil {
			name = h.Categories[int(x)]
		}
		names, widest = append(names, name), max(widest, style.Width(name))
	}
	return names, widest
}

// drawCell takes nil for a cell with no value.
func (h *heatMaps) drawCell(area draw.Canvas, at *Point, box vg.Rectangle) {
	var fill color.Color = color.White
	switch {
	case at == nil:
		fill = color.Gray{Y: 0xc8}
	case h.hasColor(*at):
		fill = heat(h.colors.share(h.scaled(at.Y)))
	}
	area.SetColor(fill)
	area.Fill(box.Path())
	center, radius := box.Min.Add(box.Size().Scale(0.5)), min(box.Size().X, box.Size().Y)/2
	switch {
	case at == nil:
	case at.Doubtful:
		mark := centered(textStyle(min(h.ticks, 2*radius), color.RGBA{0xd5, 0x5e, 0x00, 0xff}))
		mark.XAlign = draw.XCenter
		area.FillText(mark, center, doubtMark)
	case at.UpperLimit:
		dot := vg.Point{X: min(radius/3, 1.2), Y: min(radius/3, 1.2)}
		area.SetColor(pale)
		area.Fill(vg.Rectangle{Min: center.Sub(dot), Max: center.Add(dot)}.Path())
	case !h.hasColor(*at):
		area.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 0xd6}, Width: 0.4})
		area.Stroke(box.Path())
	}
}

func (h *heatMaps) drawScale(area draw.Canvas, bar vg.Rectangle) {
	const steps = 64
	area.FillText(textStyle(h.note, ink), vg.Point{X: bar.Min.X, Y: bar.Max.Y + 0.3*h.label}, h.YLabel)
	if h.colors.isEmpty() {
		return
	}
	for step := range steps { // each lies over the end of the last, so that no seam shows
		area.SetColor(heat((float64(step) + 0.5) / steps))
		area.Fill(vg.Rectangle{Min: bar.Min.Add(vg.Point{X: vg.Length(step) * bar.Size().X / steps}), Max: bar.Max}.Path())
	}
	most := math.Floor(float64(bar.Size().X / h.ticks / 4.5))
	ticks := plot.ConstantTicks{{Value: h.colors.low}}
	switch {
	case h.colors.low == h.colors.high && h.isLogY():
		ticks[0] = plot.Tick{Value: math.Exp(h.colors.low), Label: strconv.FormatFloat(math.Exp(h.colors.low), 'g', 3, 64)}
	case h.colors.low == h.colors.high:
		ticks[0].Label = strconv.FormatFloat(h.colors.low, 'g', 4, 64)
	case h.isLogY():
		ticks = thinned(logTicks(span{math.Exp(h.colors.low), math.Exp(h.colors.high)}), most)
	default:
		ticks = roundTicks(h.colors, false, most)
	}
	style := centered(textStyle(h.ticks, ink))
	style.XAlign = draw.XCenter
	for _, tick := range slices.DeleteFunc(ticks, plot.Tick.IsMinor) {
		x := bar.Min.X + vg.Length(h.colors.share(h.scaled(tick.Value)))*bar.Size().X
		area.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.5}, x, bar.Min.Y, x, bar.Min.Y-2)
		area.FillText(style, vg.Point{X: x, Y: bar.Min.Y - h.ticks}, tick.Label)
	}
}

// heat goes from pale yellow through green to dark blue, ever darker, so that it reads in gray too.
func heat(share float64) color.Color {
	stops := [...][3]float64{{0xf7, 0xef, 0xa8}, {0x9c, 0xd3, 0x8f}, {0x35, 0xa3, 0xa8}, {0x22, 0x5e, 0xa8}, {0x12, 0x1d, 0x55}}
	place := min(max(share, 0), 1) * float64(len(stops)-1)
	below := min(int(place), len(stops)-2)
	mix := func(part int) uint8 {
		return uint8(stops[below][part] + float64((place-float64(below))*(stops[below+1][part]-stops[below][part])))
	}
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}
