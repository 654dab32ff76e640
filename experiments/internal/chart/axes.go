package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// setAxes fits the ticks to an area. The page draws the axes' labels.
func (c *page) setAxes(p *plot.Plot, area vg.Point) {
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		tick := textStyle(c.ticks, ink)
		axis.Tick.Label.Font, axis.Tick.Label.Handler, axis.Tick.Label.Color = tick.Font, tick.Handler, ink
		axis.Padding, axis.Tick.Length = 0, vg.Length(4*c.marks)
	}
	across, upward := min(10, math.Floor(float64(area.X/c.ticks/3.5))), min(10, math.Floor(float64(area.Y/c.ticks/2.2)))
	x, y := c.extent()
	if c.LogX && c.Categories == nil && x.low > 0 && x.low <= x.high {
		x = span{x.low / 1.15, x.high * 1.15}
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, c.ticksAtPoints(x, across)
	} else {
		x = x.padded(0.06)
		p.X.Tick.Marker = roundTicks(x, c.wholeX(), across)
	}
	if c.Categories != nil {
		x = span{-0.5, float64(len(c.Categories)) - 0.5}
		var ticks plot.ConstantTicks
		for i, name := range c.Categories {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
		p.X.Tick.Marker = ticks
		if slices.ContainsFunc(c.Categories, func(name string) bool {
			return p.X.Tick.Label.Width(name) > 0.85*area.X/vg.Length(len(c.Categories))
		}) {
			p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/7, draw.XRight, draw.YTop
		}
	}
	switch {
	case c.Ratios && y.low > 0 && y.low <= y.high:
		y = span{y.low / 1.04, y.high * 1.04}
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, thinned(ratioTicks(y), 1.3*upward)
	case c.LogY:
		y = decades(y)
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, thinned(logTicks(y), 1.3*upward)
	default:
		if c.FromZero {
			y.include(0)
		}
		y = y.padded(0.05)
		if c.FromZero {
			y.low = max(y.low, -y.high/30)
		}
		p.Y.Tick.Marker = roundTicks(y, c.FromZero && y.high > 2.5, upward)
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x.low, x.high, y.low, y.high
}

// ticksAtPoints labels a log axis where the data is, as far as there is room.
func (c *Chart) ticksAtPoints(s span, most float64) (ticks plot.ConstantTicks) {
	var values []float64
	for _, series := range c.Series {
		for _, p := range series.Points {
			values = append(values, p.X)
		}
	}
	slices.Sort(values)
	for _, x := range values {
		if len(ticks) == 0 || math.Log(x/ticks[len(ticks)-1].Value) > math.Log(s.high/s.low)/(1.4*most) {
			ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'g', 6, 64)})
		}
	}
	return ticks
}

// thinned keeps every so many labels, counted from the top, and then drops the minor ticks.
func thinned(ticks plot.ConstantTicks, most float64) plot.ConstantTicks {
	major := slices.DeleteFunc(slices.Clone(ticks), plot.Tick.IsMinor)
	every := int(math.Ceil(float64(len(major)) / max(most, 3)))
	if every <= 1 {
		return ticks
	}
	for i := range major {
		if (len(major)-1-i)%every != 0 {
			major[i].Label = ""
		}
	}
	return major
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
func roundTicks(s span, whole bool, mostTicks float64) plot.ConstantTicks {
	mostTicks = max(mostTicks, 3)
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
