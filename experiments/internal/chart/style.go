package chart

import (
	"hash/fnv"
	"image/color"
	"math"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	ink   = color.Gray{Y: 0x1c}
	gray  = color.Gray{Y: 0x5c}
	faint = color.Gray{Y: 0xe6}
)

// DejaVu has the ceiling brackets and superscripts that gonum's default font lacks.
var typeface = font.Font{Typeface: "DejaVu"}

var fonts = sync.OnceValue(func() *font.Cache {
	face, _ := opentype.Parse(dejavusans.TTF) // it is compiled in
	return font.NewCache(font.Collection{{Font: typeface, Face: face}})
})

func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: font.From(typeface, size), Handler: text.Plain{Fonts: fonts()}}
}

// A look is a color from Okabe and Ito's color-blind-safe palette, and a marker.
type look struct {
	color   color.RGBA
	corners int     // of the marker
	turn    float64 // of its first corner from the top, in full turns
	star    bool
}

var (
	blue       = look{color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, corners: 24}
	skyBlue    = look{color: color.RGBA{0x56, 0xb4, 0xe9, 0xff}, corners: 4, turn: 0.125}
	green      = look{color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, corners: 4}
	orange     = look{color: color.RGBA{0xe6, 0x9f, 0x00, 0xff}, corners: 3}
	purple     = look{color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, corners: 5}
	vermillion = look{color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, corners: 3, turn: 0.25}
	black      = look{color: color.RGBA{0x00, 0x00, 0x00, 0xff}, corners: 10, star: true}
	olive      = look{color: color.RGBA{0xb8, 0xac, 0x1c, 0xff}, corners: 8, turn: 0.125, star: true} // their yellow, darkened for white paper
)

// lookOf gives a strategy the same look in every chart. Strategies that can share a chart differ.
func lookOf(name string) look {
	switch name {
	case "feige-singh", "rearrange", "both":
		return blue
	case "feige-singh-tight", "least-loaded":
		return skyBlue
	case "first-fit-decreasing", "least-loaded-decreasing", "best-fit", "upper":
		return green
	case "first-fit", "lower":
		return orange
	case "melen-turner":
		return purple
	case "best-fit-decreasing", "random", "ecmp":
		return vermillion
	case "best":
		return black
	case "exact":
		return olive
	}
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(name))
	return [...]look{blue, skyBlue, green, orange, purple, vermillion, olive}[hash.Sum32()%7]
}

func (l look) line(hollow bool) draw.LineStyle {
	style := draw.LineStyle{Color: l.color, Width: 1.2}
	if hollow {
		style.Dashes = []vg.Length{3, 2}
	}
	return style
}

func (l look) drawMarker(c draw.Canvas, at vg.Point, hollow bool) {
	radius := 2.6 + 4/float64(l.corners) // fewer corners look smaller
	outline := make([]vg.Point, l.corners)
	for i := range outline {
		r := radius
		if l.star {
			r = [2]float64{4.6, 1.9}[i%2]
		}
		sin, cos := math.Sincos(2 * math.Pi * (l.turn + float64(i)/float64(l.corners)))
		outline[i] = vg.Point{X: at.X + vg.Length(r*sin), Y: at.Y + vg.Length(r*cos)}
	}
	if !hollow {
		c.FillPolygon(l.color, outline)
		return
	}
	c.FillPolygon(color.White, outline)
	c.StrokeLines(draw.LineStyle{Color: l.color, Width: 0.9}, append(outline, outline[0]))
}

// drawLimit draws the usual sign of an upper limit: a bar with an arrow down from it.
func drawLimit(c draw.Canvas, at vg.Point, tint color.Color) {
	from := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x, Y: y}) }
	c.StrokeLines(draw.LineStyle{Color: tint, Width: 1},
		[]vg.Point{from(-2.5, 0), from(2.5, 0)}, []vg.Point{at, from(0, -9)}, []vg.Point{from(-2.2, -6), from(0, -9), from(2.2, -6)})
}

func referenceLine(i int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 3}, {1.2, 2.2}, {8, 2.5, 1.2, 2.5}}
	return draw.LineStyle{Color: gray, Width: 0.9, Dashes: dashes[i%len(dashes)]}
}
