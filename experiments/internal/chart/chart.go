// Package chart draws tables of numbers as figures fit for a paper. It knows
// nothing of simulations.
package chart

import (
	"math"
)

// A Chart is a figure to draw.
type Chart struct {
	Name                 string // of its files, without the extension
	Title, Subtitle      string
	Notes                []string // lines under the subtitle
	XLabel, YLabel       string
	LogX, LogY, FromZero bool
	Ratios               bool // y is a ratio near 1: on a log scale, with plain ticks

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
	data := x
	for _, m := range c.Marks { // one far from the data would squeeze it
		if reach := (data.high - data.low) / 2; !(m.X < data.low-reach || m.X > data.high+reach) {
			x.include(m.X)
		}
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
