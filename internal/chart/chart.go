// Package chart draws tables of numbers as figures fit for a paper. It knows
// nothing of simulations. Every value is drawn where it is: nothing is shifted
// or restyled to make room.
package chart

import (
	"math"
	"slices"
)

// A Chart is a figure to draw.
type Chart struct {
	Name                 string // of its files, without the extension
	Title, Subtitle      string
	Notes                []string // lines under the subtitle
	XLabel, YLabel       string
	LogX, LogY, FromZero bool
	Shares               bool // y is from 0 to 1, so no value is far
	Ratios               bool // y is a ratio near 1: on a log scale, with plain ticks

	// Categories, if any, name the places 0, 1, 2… on the x axis.
	Categories []string

	// Levels, if any, make the chart a heat map for each series. They name its rows, from the
	// lowest, and LevelLabel their axis. A point's Y is then its color, and only points are drawn.
	Levels     []string
	LevelLabel string

	// Blank is what the chart says in place of its axes if it has no point to draw.
	Blank string

	Series     []Series
	References []Reference
	Marks      []Mark
}

// A Series is one strategy's results. One without a name has its values written beside its markers.
type Series struct {
	Name    string
	Look    Look
	Variant bool // of the series whose look it shares: dashed, with tinted markers
	Points  []Point
}

// A Point is a value and its spread.
type Point struct {
	X, Y, Low, High float64
	Level           int  // in a heat map
	UpperLimit      bool // nothing was seen, and Y is only a limit
	Doubtful        bool // it gets a question mark, and is off the line
}

// Exact returns a point with no spread.
func Exact(x, y float64) Point { return Point{X: x, Y: y, Low: y, High: y} }

// A Reference is a bound or an estimate, drawn as a pale band. A narrow page leaves out the part of its name that is in brackets.
type Reference struct {
	Name   string
	Points []Point
}

// A Mark is a named value on the x axis.
type Mark struct {
	Name string
	X    float64
}

func (c *Chart) isLogY() bool { return c.LogY || c.Ratios }

// visible returns the chart with only the points that its axes can show, and only the lines that have any.
func (c *Chart) visible() *Chart {
	shown := func(points []Point) []Point {
		return slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
			return math.IsNaN(p.X+p.Y+p.Low+p.High) || math.IsInf(p.X+p.Y, 0) || c.isLogY() && p.Y <= 0 && c.Levels == nil
		})
	}
	v := *c
	v.Series, v.References = nil, nil
	for _, s := range c.Series {
		if s.Points = shown(s.Points); len(s.Points) > 0 {
			v.Series = append(v.Series, s)
		}
	}
	for _, r := range c.References {
		if r.Points = shown(r.Points); len(r.Points) > 0 {
			v.References = append(v.References, r)
		}
	}
	return &v
}

func (c *Chart) anyPoint(test func(Point) bool) bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, test) })
}

// xValues returns the distinct places of the data, in order.
func (c *Chart) xValues() (values []float64) {
	for _, s := range c.Series {
		for _, p := range s.Points {
			values = append(values, p.X)
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// HasZero reports whether a log scale would have to leave out a point.
func (c *Chart) HasZero() bool {
	return c.Levels == nil && c.anyPoint(func(p Point) bool { return p.Y <= 0 })
}

// WhyNoLogX is "" if the x axis can have a log scale.
func (c *Chart) WhyNoLogX() string {
	switch {
	case c.Categories != nil:
		return "an axis of names has no scale"
	case c.Levels != nil:
		return "a heat map has one column for each value"
	case c.anyPoint(func(p Point) bool { return p.X <= 0 }):
		return "it starts at 0"
	}
	return ""
}
