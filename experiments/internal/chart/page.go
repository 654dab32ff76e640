package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Size is that of a page, in points. A zero is left to the chart.
type Size struct{ Width, Height float64 }

// A layout is the sizes of things on a page of some width. No text is smaller than 7 pt.
type layout struct {
	narrow                            bool // the legend goes below, and not beside
	margin, title, note, label, ticks vg.Length
	marks                             float64 // the scale of markers and lines
	dotsPerInch                       int
}

func layoutFor(width vg.Length) layout {
	if width < 6*vg.Inch {
		return layout{true, 3, 8.5, 7, 7.5, 7, 0.7, 300}
	}
	return layout{false, 10, 12.5, 9, 10, 9, 1, 150}
}

type heading struct {
	style text.Style
	text  string
}

// A page is a chart laid out at one size.
type page struct {
	*Chart
	layout
	size     vg.Point
	headings []heading
	legend   legend
}

func (c *Chart) layOut(size Size) (*page, error) {
	width := cmp.Or(vg.Length(size.Width), 8.4*vg.Inch)
	p := &page{Chart: c, layout: layoutFor(width)}
	inner, around := width-2*p.margin, 2*p.margin
	for i, words := range append([]string{c.Title, c.Subtitle}, c.Notes...) {
		style := textStyle(p.note, gray)
		if i == 0 {
			style = textStyle(p.title, ink)
		}
		style.YAlign = draw.YTop
		for _, line := range wrap(words, style, inner) {
			p.headings, around = append(p.headings, heading{style, line}), around+1.35*style.Font.Size
		}
	}
	p.legend = p.newLegend(inner)
	axes := min(0.72*width, 3.95*vg.Inch)
	if p.narrow {
		around += p.legend.height()
	} else {
		axes = max(axes, p.legend.height())
	}
	p.size = vg.Point{X: width, Y: cmp.Or(vg.Length(size.Height), around+axes)}
	if least := around + vg.Inch; p.size.Y < least {
		return nil, fmt.Errorf("%s needs a height of %.1fin or more at this width, for its text and its legend", c.Name, math.Ceil(float64(10*least/vg.Inch))/10)
	}
	return p, nil
}

func wrap(words string, style text.Style, width vg.Length) (lines []string) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(words, " = ", "\x00")) { // so that n = 8 stays on one line
		word = strings.ReplaceAll(word, "\x00", " = ")
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Formats returns the extensions that [Chart.Render] writes.
func Formats() []string { return []string{"png", "svg", "pdf"} }

// Render returns the chart as a file. In SVG and PDF, text stays text.
func (c *Chart) Render(format string, size Size) ([]byte, error) {
	p, err := c.drawableIn(format).layOut(size)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	switch format {
	case "pdf":
		canvas := newPDF(p.size)
		p.draw(draw.NewCanvas(canvas, p.size.X, p.size.Y))
		err = canvas.doc.Output(&out)
	case "svg":
		canvas := vgsvg.New(p.size.X, p.size.Y)
		p.draw(draw.New(canvas))
		_, err = canvas.WriteTo(&out)
		return bytes.ReplaceAll(out.Bytes(), []byte("font-family:DejaVu Sans;"), []byte("font-family:DejaVu Sans,Verdana,sans-serif;")), err
	default:
		canvas := vgimg.NewWith(vgimg.UseWH(p.size.X, p.size.Y), vgimg.UseDPI(p.dotsPerInch))
		p.draw(draw.New(canvas))
		_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	}
	return out.Bytes(), err
}

func (p *page) draw(area draw.Canvas) {
	area.SetColor(color.White)
	area.Fill(area.Path())
	area = draw.Crop(area, p.margin, -p.margin, p.margin, -p.margin)
	for _, h := range p.headings {
		area.FillText(h.style, vg.Point{X: area.Min.X, Y: area.Max.Y}, h.text)
		area.Max.Y -= 1.35 * h.style.Font.Size
	}
	area.Max.Y -= p.note / 2

	// The legend has a strip of its own, so it can never cover the data.
	if p.narrow {
		p.legend.draw(draw.Crop(area, 0, 0, 0, p.legend.height()-area.Size().Y))
		area.Min.Y += p.legend.height()
	} else {
		p.legend.draw(draw.Crop(area, area.Size().X-p.legend.width(), 0, 0, 0))
		area.Max.X -= p.legend.width() + p.margin
	}

	// gonum centers a label on the axis's mean value, which on a log axis is its top.
	label := textStyle(p.label, ink)
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	for _, line := range wrap(p.YLabel, label, area.Size().Y-2*p.label) {
		area.FillText(label, vg.Point{X: area.Min.X, Y: area.Center().Y + p.label}, line)
		area.Min.X += 1.2 * p.label
	}
	area.Min.X += p.label / 2
	label.Rotation, label.YAlign = 0, draw.YBottom
	area.FillText(label, vg.Point{X: area.Center().X + p.label, Y: area.Min.Y + 1}, p.XLabel)
	area.Min.Y += 1.8 * p.label
	if p.Marks != nil {
		area.Max.Y -= p.ticks + 2
	}

	axes := plot.New()
	axes.BackgroundColor = nil
	p.setAxes(axes, area.Size())
	axes.Add(body{p})
	axes.Draw(area)
}
