package chart

import (
	"math"
)

// How far beyond the data an axis goes for a bound, as a share of the data's range.
const reachUp, reachAcross = 0.4, 0.2

type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s span) isEmpty() bool { return s.low > s.high }

func (s span) holds(value float64) bool { return value >= s.low && value <= s.high }

func (s *span) include(value float64) {
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		s.low, s.high = min(s.low, value), max(s.high, value)
	}
}

// share returns where a value lies in the span, from 0 to 1. A single value is its middle.
func (s span) share(value float64) float64 {
	if s.low == s.high {
		return 0.5
	}
	return (value - s.low) / (s.high - s.low)
}

// widened adds a share of the span at each end. A single value counts as a small span around it.
func (s span) widened(share float64, log bool) span {
	if log {
		s = span{math.Log(s.low), math.Log(s.high)}
		pad := share * max(s.high-s.low, 0.5)
		return span{math.Exp(s.low - pad), math.Exp(s.high + pad)}
	}
	pad := share * (s.high - s.low)
	if s.low == s.high {
		pad = max(math.Abs(s.low)/10, 0.5)
	}
	return span{s.low - pad, s.high + pad}
}

// extentAcross returns the range of the data, and of the marks that are near it.
func (c *Chart) extentAcross() span {
	x := emptySpan()
	for _, value := range c.xValues() {
		x.include(value)
	}
	if x.isEmpty() {
		return span{0, 1}
	}
	near := x.widened(reachAcross, false)
	for _, m := range c.Marks {
		if near.holds(m.X) {
			x.include(m.X)
		}
	}
	return x
}

// extentUp returns the range of the data, and of the references that stay near it over the x axis.
func (c *Chart) extentUp(x span) span {
	y, log := emptySpan(), c.isLogY()
	for _, s := range c.Series {
		for _, p := range s.Points {
			y.include(p.Y)
			y.include(p.High)
			if log {
				p.Low = max(p.Low, p.Y/3) // it may be 0
			}
			y.include(p.Low)
		}
	}
	if y.isEmpty() {
		return span{0.1, 1}
	} else if c.FromZero && !log {
		y.include(0)
	}
	near := y.widened(reachUp, log)
	for _, r := range c.References {
		own := emptySpan()
		for _, p := range r.Points {
			if x.holds(p.X) || len(r.Points) == 1 {
				own.include(p.Y)
			}
		}
		for _, end := range []float64{own.low, own.high} {
			if near.holds(end) {
				y.include(end)
			}
		}
	}
	return y
}
