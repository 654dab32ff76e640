package chart

import (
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

// A Look is a color and a marker.
type Look struct {
	color   color.RGBA
	corners int     // of the marker
	turn    float64 // of its first corner from the top, in full turns
	star    bool
}

// These colors are Okabe and Ito's color-blind-safe palette.
var (
	Blue       = Look{color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, corners: 24}
	SkyBlue    = Look{color: color.RGBA{0x56, 0xb4, 0xe9, 0xff}, corners: 4, turn: 0.125}
	Green      = Look{color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, corners: 4}
	Orange     = Look{color: color.RGBA{0xe6, 0x9f, 0x00, 0xff}, corners: 3}
	Purple     = Look{color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, corners: 5}
	Vermillion = Look{color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, corners: 3, turn: 0.25}
	Black      = Look{color: color.RGBA{0x00, 0x00, 0x00, 0xff}, corners: 10, star: true}
	Olive      = Look{color: color.RGBA{0xb8, 0xac, 0x1c, 0xff}, corners: 8, turn: 0.125, star: true} // their yellow, darkened for white paper
)

// Spare returns looks that share neither color nor marker with those above. The
// colors are the darker ones of Tol's color-blind-safe palette.
func Spare(i int) Look {
	colors := [...]color.RGBA{{0x88, 0x22, 0x55, 0xff}, {0x33, 0x22, 0x88, 0xff}, {0x11, 0x55, 0x22, 0xff}, {0x8a, 0x5a, 0x2b, 0xff}, {0xaa, 0x44, 0x99, 0xff}}
	markers := [...]Look{{corners: 3, turn: 0.5}, {corners: 8, star: true}, {corners: 3, turn: 0.75}, {corners: 6, star: true}, {corners: 6}, {corners: 6, turn: 0.5, star: true}}
	look := markers[i%len(markers)]
	look.color = colors[i%len(colors)]
	return look
}

func (l Look) line(hollow bool, scale float64) draw.LineStyle {
	style := draw.LineStyle{Color: l.color, Width: vg.Length(1.3 * scale)}
	if hollow {
		style.Dashes = []vg.Length{3, 2}
	}
	return style
}

func (l Look) drawMarker(c draw.Canvas, at vg.Point, hollow bool, scale float64) {
	radius := 2.6 + 4/float64(l.corners) // fewer corners look smaller
	outline := make([]vg.Point, l.corners)
	for i := range outline {
		r := radius
		if l.star {
			r = [2]float64{4.6, 1.9}[i%2]
		}
		sin, cos := math.Sincos(2 * math.Pi * (l.turn + float64(i)/float64(l.corners)))
		outline[i] = vg.Point{X: at.X + vg.Length(scale*r*sin), Y: at.Y + vg.Length(scale*r*cos)}
	}
	if !hollow {
		c.FillPolygon(l.color, outline)
		return
	}
	c.FillPolygon(color.White, outline)
	c.StrokeLines(draw.LineStyle{Color: l.color, Width: vg.Length(0.9 * scale)}, append(outline, outline[0]))
}

// drawLimit draws an upper limit: the marker, hollow, with an arrow down from it.
func (l Look) drawLimit(c draw.Canvas, at vg.Point, scale float64) {
	from := func(x, y float64) vg.Point { return at.Add(vg.Point{X: vg.Length(scale * x), Y: vg.Length(scale * y)}) }
	c.StrokeLines(draw.LineStyle{Color: l.color, Width: vg.Length(scale)}, []vg.Point{at, from(0, -10)}, []vg.Point{from(-2.2, -7), from(0, -10), from(2.2, -7)})
	l.drawMarker(c, at, true, 0.85*scale)
}

func referenceLine(i int, scale float64) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 3}, {1.2, 2.2}, {8, 2.5, 1.2, 2.5}, {3, 1.5}}
	return draw.LineStyle{Color: gray, Width: vg.Length(0.8 * scale), Dashes: dashes[i%len(dashes)]}
}
