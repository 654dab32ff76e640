// Package chart draws tables of numbers as figures fit for a paper. It knows
// nothing of simulations.
package chart

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Chart is a figure to draw.
type Chart struct {
	Name            string // of its files, without the extension
	Title, Subtitle string
	Notes           []string // lines under the subtitle
	XLabel, YLabel  string
	LogY, FromZero  bool
	Ratios          bool // y is a ratio near 1: on a log scale, with plain ticks

	// Categories, if any, name the places 0, 1, 2… on the x axis.
	Categories []string

	Series     []Series
	References []Reference
	Marks      []Mark
}

// A Series is one strategy's results.
type Series struct {
	Name   string
	Look   Look
	Hollow bool // a variant of the series whose look it shares
	Points []Point
}

// A Point is a value and its spread.
type Point struct {
	X, Y, Low, High float64
	UpperLimit      bool // nothing was seen, and Y is only a limit
	Doubtful        bool // it is drawn hollow, and off the line
}

// A Reference is a bound or an estimate, drawn in gray.
type Reference struct {
	Name   string
	Points []Point
	Quiet  bool // it may run off the foot of the chart
}

// A Mark is a named value on the x axis.
type Mark struct {
	Name string
	X    float64
}

const (
	width, height = 8.4 * vg.Inch, 4.6 * vg.Inch
	margin        = 10
	dotsPerInch   = 150
)

// PNG returns the chart as a PNG file.
func (c *Chart) PNG() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))
	c.draw(draw.New(canvas))
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return out.Bytes(), err
}

// SVG returns the chart as an SVG file, in which text stays text.
func (c *Chart) SVG() ([]byte, error) {
	canvas := vgsvg.New(width, height)
	c.draw(draw.New(canvas))
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return bytes.ReplaceAll(out.Bytes(), []byte("font-family:DejaVu Sans;"), []byte("font-family:DejaVu Sans,Verdana,sans-serif;")), err
}

func (c *Chart) draw(page draw.Canvas) {
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	type heading struct {
		text string
		size vg.Length
		ink  color.Color
	}
	lines := []heading{{c.Title, 12.5, ink}, {c.Subtitle, 9, gray}}
	for _, note := range c.Notes {
		lines = append(lines, heading{note, 9, gray})
	}
	for _, line := range lines {
		style := textStyle(line.size, line.ink)
		if long := style.Width(line.text); long > page.Size().X {
			style.Font.Size *= page.Size().X / long
		}
		style.YAlign = draw.YTop
		page.FillText(style, vg.Point{X: page.Min.X, Y: page.Max.Y}, line.text)
		page.Max.Y -= line.size + 7
	}

	// The legend has a strip of its own, so it can never cover the data.
	entries := c.legend()
	strip := legendWidth(entries)
	drawLegend(draw.Crop(page, page.Size().X-strip, 0, 0, -8), entries)

	// gonum centers a label on the axis's mean value, which on a log axis is its top.
	label := textStyle(10, ink)
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	page.FillText(label, vg.Point{X: page.Min.X, Y: page.Center().Y + 14}, c.YLabel)
	page.Min.X += 20
	if c.Marks != nil {
		page.Max.Y -= 10
	}

	p := plot.New()
	p.BackgroundColor = nil
	c.setAxes(p)
	p.Add(body{c})
	p.Draw(draw.Crop(page, 0, -strip-margin, 0, 0))
}

// extent returns the range of the data. On a log axis only positive values count.
func (c *Chart) extent() (x, y span) {
	x, y = emptySpan(), emptySpan()
	take := func(points []Point) {
		for _, p := range points {
			x.include(p.X)
			for _, value := range []float64{p.Y, p.High, math.Max(p.Low, p.Y/10)} {
				if value > 0 || !c.LogY {
					y.include(value)
				}
			}
		}
	}
	for _, s := range c.Series {
		take(s.Points)
	}
	for _, r := range c.References {
		if !r.Quiet {
			take(r.Points)
			continue
		}
		highest := emptySpan()
		for _, p := range r.Points {
			highest.include(p.Y)
		}
		y.high = max(y.high, highest.high)
	}
	for _, m := range c.Marks {
		x.include(m.X)
	}
	return x, y
}

type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(value float64) {
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		s.low, s.high = min(s.low, value), max(s.high, value)
	}
}

// padded widens a span a little, and gives an empty or single-valued one a size.
func (s span) padded(share float64) span {
	switch {
	case s.low > s.high:
		return span{0, 1}
	case s.low == s.high:
		pad := max(math.Abs(s.low)/10, 0.5)
		return span{s.low - pad, s.high + pad}
	}
	pad := (s.high - s.low) * share
	return span{s.low - pad, s.high + pad}
}

// Exact returns a point with no spread.
func Exact(x, y float64) Point { return Point{X: x, Y: y, Low: y, High: y} }
