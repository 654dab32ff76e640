package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

func (c *Chart) setAxes(p *plot.Plot) {
	p.X.Label.Text = c.XLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.Padding, axis.Padding = 6, 0
		style, tick := textStyle(10, ink), textStyle(9, ink)
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Handler, axis.Label.TextStyle.Color = style.Font, style.Handler, ink
		axis.Tick.Label.Font, axis.Tick.Label.Handler, axis.Tick.Label.Color = tick.Font, tick.Handler, ink
		axis.Tick.Length = 4
	}
	x, y := c.extent()
	x = x.padded(0.05)
	p.X.Tick.Marker = roundTicks(x, c.wholeX())
	if c.Categories != nil {
		x = span{-0.5, float64(len(c.Categories)) - 0.5}
		var ticks plot.ConstantTicks
		for i, name := range c.Categories {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
		p.X.Tick.Marker = ticks
		if len(strings.Join(c.Categories, "")) > 50 {
			p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/7, draw.XRight, draw.YTop
		}
	}
	switch {
	case c.Ratios && y.low > 0 && y.low <= y.high:
		y = span{y.low / 1.04, y.high * 1.04}
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, ratioTicks(y)
	case c.LogY:
		y = decades(y)
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, logTicks(y)
	default:
		if c.FromZero {
			y.include(0)
		}
		y = y.padded(0.05)
		if c.FromZero {
			y.low = max(y.low, -y.high/30)
		}
		p.Y.Tick.Marker = roundTicks(y, c.FromZero && y.high > 2.5)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x.low, x.high, y.low, y.high
}

func (c *Chart) wholeX() bool {
	for _, s := range c.Series {
		for _, p := range s.Points {
			if p.X != math.Trunc(p.X) {
				return false
			}
		}
	}
	return true
}

// roundTicks steps by 1, 2 or 5 times a power of ten.
func roundTicks(s span, whole bool) plot.ConstantTicks {
	const mostTicks = 10
	rough := (s.high - s.low) / mostTicks
	if whole {
		rough = max(rough, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks plot.ConstantTicks
	for i, first := 0.0, math.Ceil(s.low/step); i <= mostTicks && (first+i)*step <= s.high; i++ {
		value := (first+i)*step + 0 // adding 0 turns −0 into 0
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', decimals, 64)})
	}
	return ticks
}

func ratioTicks(s span) plot.ConstantTicks {
	values := []float64{0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.25, 2.5, 3, 3.5, 4, 5}
	if s.high > 5 || s.high > 6*s.low || s.low < 0.2 {
		values = []float64{0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000}
	}
	var ticks plot.ConstantTicks
	for _, value := range values {
		if value >= s.low && value <= s.high {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
		}
	}
	return ticks
}

// decades widens a span to powers of ten, with room below for the limits' arrows.
func decades(s span) span {
	if s.low > s.high {
		return span{0.1, 1}
	}
	low, high := math.Floor(math.Log10(s.low/1.6)), math.Ceil(math.Log10(s.high))
	return span{math.Pow(10, low), math.Pow(10, max(high, low+1))}
}

func logTicks(s span) plot.ConstantTicks {
	raise := strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")
	var ticks plot.ConstantTicks
	for power := int(math.Round(math.Log10(s.low))); power <= int(math.Round(math.Log10(s.high))); power++ {
		tick := plot.Tick{Value: math.Pow10(power), Label: "10" + raise.Replace(strconv.Itoa(power))}
		if power == 0 {
			tick.Label = "1"
		}
		ticks = append(ticks, tick)
		for multiple := 2.0; multiple < 10 && multiple*tick.Value < s.high; multiple++ {
			ticks = append(ticks, plot.Tick{Value: multiple * tick.Value})
		}
	}
	return ticks
}
