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

// fewValues is the most places of the data that each get a tick.
const fewValues = 14

// setAxes fits the ticks to an area. The page draws the axes' labels.
func (p *page) setAxes(axes *plot.Plot, area vg.Point) {
	for _, axis := range []*plot.Axis{&axes.X, &axes.Y} {
		tick := textStyle(p.ticks, ink)
		axis.Tick.Label.Font, axis.Tick.Label.Handler, axis.Tick.Label.Color = tick.Font, tick.Handler, ink
		axis.Padding, axis.Tick.Length = 0, vg.Length(4*p.marks)
	}
	x := p.setX(&axes.X, area.X-3*p.ticks)
	p.setY(&axes.Y, p.extentUp(x), min(10, math.Floor(float64(area.Y/p.ticks/2.2))))
}

func (p *page) setX(axis *plot.Axis, width vg.Length) span {
	x, values := p.extentAcross(), p.xValues()
	log := p.LogX && x.low > 0
	x = x.widened(0.05, log)
	switch {
	case p.Categories != nil:
		x = span{-0.5, float64(len(p.Categories)) - 0.5}
		p.nameCategories(axis, width)
	case log:
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, ticksAt(values, axis, func(v float64) vg.Length { return width * vg.Length(math.Log(v)/math.Log(x.high/x.low)) })
	case len(values) <= fewValues:
		axis.Tick.Marker = ticksAt(values, axis, func(v float64) vg.Length { return width * vg.Length(v/(x.high-x.low)) })
	default:
		whole := !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
		axis.Tick.Marker = roundTicks(x, whole, min(10, math.Floor(float64(width/p.ticks/3.5))))
	}
	axis.Min, axis.Max = x.low, x.high
	return x
}

// nameCategories breaks long names at their hyphens, and slants them all if that is not enough.
func (p *page) nameCategories(axis *plot.Axis, width vg.Length) {
	label := &axis.Tick.Label
	tooWide := func(name string) bool { return label.Width(name) > 0.92*width/vg.Length(len(p.Categories)) }
	names := slices.Clone(p.Categories)
	for i, name := range names {
		if tooWide(name) {
			names[i] = strings.ReplaceAll(name, "-", "-\n")
		}
	}
	if slices.ContainsFunc(names, tooWide) {
		names, label.Rotation, label.XAlign, label.YAlign = p.Categories, math.Pi/6, draw.XRight, draw.YTop
	}
	var ticks plot.ConstantTicks
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
	}
	axis.Tick.Marker = ticks
}

// ticksAt puts a tick at each value, and labels it where there is room.
func ticksAt(values []float64, axis *plot.Axis, place func(float64) vg.Length) (ticks plot.ConstantTicks) {
	free := vg.Length(math.Inf(-1))
	for _, value := range values {
		tick := plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 7, 64)}
		if half := axis.Tick.Label.Width(tick.Label) / 2; place(value)-half >= free {
			free = place(value) + half + axis.Tick.Label.Font.Size/2
		} else {
			tick.Label = ""
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func (p *page) setY(axis *plot.Axis, y span, mostTicks float64) {
	y = y.widened(0.05, p.isLogY())
	switch {
	case p.Ratios:
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, thinned(ratioTicks(y), 1.3*mostTicks)
	case p.LogY:
		if p.anyPoint(func(at Point) bool { return at.UpperLimit }) { // for its arrow
			y.low = y.widened(0.05, true).low
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, thinned(logTicks(y), 1.3*mostTicks)
	default:
		axis.Tick.Marker = roundTicks(y, p.FromZero && y.high > 2.5, mostTicks)
	}
	axis.Min, axis.Max = y.low, y.high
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

var raised = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// PowerOfTen writes 10⁻⁹.
func PowerOfTen(power int) string { return "10" + raised.Replace(strconv.Itoa(power)) }

// logTicks labels the powers of ten and, on a short axis, some of their multiples. It writes decimals where those are short.
func logTicks(s span) (ticks plot.ConstantTicks) {
	labeled := []float64{1}
	switch ratio := s.high / s.low; {
	case ratio < 3:
		return roundTicks(s, false, 5)
	case ratio < 100:
		labeled = []float64{1, 2, 5}
	}
	for power := int(math.Floor(math.Log10(s.low))); power <= int(math.Log10(s.high)); power++ {
		for multiple := 1.0; multiple < 10; multiple++ {
			tick := plot.Tick{Value: multiple * math.Pow10(power)}
			switch {
			case !s.holds(tick.Value):
				continue
			case !slices.Contains(labeled, multiple):
			case s.low > 1e-4 && s.high < 1e5 || tick.Value == 1:
				tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -power), 64)
			case multiple == 1:
				tick.Label = PowerOfTen(power)
			default:
				tick.Label = strconv.Itoa(int(multiple)) + "×" + PowerOfTen(power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
