package chart

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/color"
	"math"
	"slices"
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
	narrow                            bool // names are shortened, and more go into the legend
	margin, title, note, label, ticks vg.Length
	marks                             float64 // the scale of markers and lines
	dotsPerInch                       int
}

func layoutFor(width vg.Length) layout {
	if width < 6*vg.Inch {
		return layout{true, 3, 8.5, 7, 7.5, 7, 0.65, 300}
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
	drawBody func(draw.Canvas) // all that is below the headings

	seriesAtEnds     bool
	strip, nameWidth vg.Length // to the right of the axes, and the most for one name there
	radii            []float64 // of each series' markers
}

func (c *Chart) layOut(size Size) (*page, error) {
	width := cmp.Or(vg.Length(size.Width), 8.4*vg.Inch)
	p := &page{Chart: c, layout: layoutFor(width), size: vg.Point{X: width}, radii: make([]float64, len(c.Series))}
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
	axes, leastAxes := min(0.72*width, 4.2*vg.Inch), vg.Inch
	switch {
	case c.Series == nil:
		axes, p.drawBody = vg.Inch, p.drawBlank
	case c.Levels != nil:
		maps := p.newHeatMaps(inner)
		axes, leastAxes, p.drawBody = maps.height(maps.side), maps.height(vg.Inch/2), maps.draw
	default:
		p.planEnds(cmp.Or(max(0, vg.Length(size.Height)-around), axes) - 5*p.label)
		p.legend, p.drawBody = p.newLegend(inner), p.drawAxes
		around += p.legend.height()
	}
	p.size = vg.Point{X: width, Y: cmp.Or(vg.Length(size.Height), around+axes)}
	if least := around + leastAxes; p.size.Y < least {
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
	p, err := c.visible().drawableIn(format).layOut(size)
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
		return withResolution(out.Bytes(), p.dotsPerInch), err
	}
	return out.Bytes(), err
}

// withResolution adds the chunk by which a PNG tells its size on paper.
func withResolution(file []byte, dotsPerInch int) []byte {
	const afterHeader, inMeters = 33, 1
	if len(file) < afterHeader {
		return file
	}
	perMeter := binary.BigEndian.AppendUint32(nil, uint32(math.Round(float64(dotsPerInch)/0.0254)))
	chunk := slices.Concat([]byte("pHYs"), perMeter, perMeter, []byte{inMeters})
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-len("pHYs")))
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk))
	return slices.Concat(file[:afterHeader], length, chunk, file[afterHeader:])
}

func (p *page) draw(area draw.Canvas) {
	area.SetColor(color.White)
	area.Fill(area.Path())
	area = draw.Crop(area, p.margin, -p.margin, p.margin, -p.margin)
	for _, h := range p.headings {
		area.FillText(h.style, vg.Point{X: area.Min.X, Y: area.Max.Y}, h.text)
		area.Max.Y -= 1.35 * h.style.Font.Size
	}
	area.Max.Y -= p.note
	p.drawBody(area)
}

func (p *page) drawBlank(area draw.Canvas) {
	style := textStyle(p.label, ink)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	words := cmp.Or(p.Blank, "There is nothing to draw: no point has a value that this axis can show.")
	area.FillText(style, area.Center(), strings.Join(wrap(words, style, area.Size().X), "\n"))
}

func (p *page) drawAxes(area draw.Canvas) {
	// The legend and the names have strips of their own, so they can never cover the data.
	below := draw.Crop(area, 0, 0, 0, p.legend.height()-area.Size().Y)
	area.Min.Y += p.legend.height()
	area.Max.X -= p.strip

	// gonum centers a label on the axis's mean value, which on a log axis is its top.
	label := textStyle(p.label, ink)
	label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	for _, line := range wrap(p.YLabel, label, area.Size().Y-2*p.label) {
		area.FillText(label, vg.Point{X: area.Min.X, Y: area.Center().Y + p.label}, line)
		area.Min.X += 1.2 * p.label
	}
	area.Min.X += p.label / 2
	label.Rotation, label.YAlign = 0, draw.YBottom
	middle := max(area.Center().X+p.label, p.margin+label.Width(p.XLabel)/2)
	area.FillText(label, vg.Point{X: middle, Y: area.Min.Y + 1}, p.XLabel)
	area.Min.Y += 1.8 * p.label
	if p.Marks != nil {
		area.Max.Y -= p.ticks + 2
	}

	axes := plot.New()
	axes.BackgroundColor = nil
	p.setAxes(axes, area.Size())
	axes.Add(&body{page: p})
	axes.Draw(area)
	p.legend.draw(below) // only now, since the body sizes the markers
}
