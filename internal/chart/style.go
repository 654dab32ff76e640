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
	pale  = color.Gray{Y: 0x96}
	faint = color.Gray{Y: 0xee}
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

// centered sets the lower-case letters level with the point that text is drawn at.
func centered(style text.Style) text.Style {
	style.YAlign = -0.33
	return style
}

// A Look is a color and a marker.
type Look struct {
	color   color.RGBA
	corners int     // of the marker
	turn    float64 // of its first corner from the top, in full turns
	star    bool
	dot     bool // small and solid, so that it fits inside any other
	depth   int  // where markers meet, those of more depth go around the others
}

// These colors are Okabe and Ito's color-blind-safe palette.
var (
	Black      = Look{color: color.RGBA{0x00, 0x00, 0x00, 0xff}, corners: 24, dot: true}
	SkyBlue    = Look{color: color.RGBA{0x3d, 0xa5, 0xe0, 0xff}, corners: 4, turn: 0.125, depth: 1}
	Orange     = Look{color: color.RGBA{0xe6, 0x9f, 0x00, 0xff}, corners: 3, depth: 2}
	Green      = Look{color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, corners: 4, depth: 3}
	Blue       = Look{color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, corners: 24, depth: 4}
	Vermillion = Look{color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, corners: 3, turn: 0.5, depth: 5}
	Purple     = Look{color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, corners: 5, depth: 6}
	Olive      = Look{color: color.RGBA{0x9a, 0x8f, 0x10, 0xff}, corners: 8, turn: 0.125, star: true, depth: 7} // their yellow, darkened for white paper
)

// Spare returns looks that share neither color nor marker with those above. The
// colors are the darker ones of Tol's color-blind-safe palette.
func Spare(i int) Look {
	colors := [...]color.RGBA{{0x88, 0x22, 0x55, 0xff}, {0x33, 0x22, 0x88, 0xff}, {0x11, 0x55, 0x22, 0xff}, {0x8a, 0x5a, 0x2b, 0xff}, {0xaa, 0x44, 0x99, 0xff}}
	markers := [...]Look{{corners: 10, star: true}, {corners: 3, turn: 0.25}, {corners: 8, star: true}, {corners: 3, turn: 0.75}, {corners: 12, star: true}, {corners: 6}}
	look := markers[i%len(markers)]
	look.color, look.depth = colors[i%len(colors)], 8+i
	return look
}

// Sizes of markers, as the radius of a circle that looks as large.
const (
	dotRadius      = 1.6
	smallestMarker = 2.9
	largestSample  = 4.4 // beside a name
)

// doubtMark stands beside an estimate that is not trusted.
const doubtMark = "?"

func (s Series) line(scale float64) draw.LineStyle {
	style := draw.LineStyle{Color: s.Look.color, Width: vg.Length(scale)}
	if s.Variant {
		style.Dashes = []vg.Length{3, 2}
	}
	return style
}

func (s Series) drawMarker(c draw.Canvas, at vg.Point, radius, scale float64) {
	l := s.Look
	if l.dot && !s.Variant {
		radius = dotRadius
	}
	outline := make([]vg.Point, l.corners)
	for i := range outline {
		r := radius / math.Sqrt(math.Cos(math.Pi/float64(l.corners))) // between its corners and its sides, it is as large as the circle
		if l.star {
			r = radius * [2]float64{1.4, 0.65}[i%2]
		}
		sin, cos := math.Sincos(2 * math.Pi * (l.turn + float64(i)/float64(l.corners)))
		outline[i] = vg.Point{X: at.X + vg.Length(scale*r*sin), Y: at.Y + vg.Length(scale*r*cos)}
	}
	var path vg.Path
	path.Move(outline[0])
	for _, corner := range outline[1:] {
		path.Line(corner)
	}
	path.Close()
	switch {
	case s.Variant:
		tint := func(part uint8) uint8 { return 0xff - (0xff-part)/3 }
		c.SetColor(color.RGBA{tint(l.color.R), tint(l.color.G), tint(l.color.B), 0xff})
		c.Fill(path)
	case l.dot:
		c.SetColor(l.color)
		c.Fill(path)
	}
	c.SetLineStyle(draw.LineStyle{Color: l.color, Width: vg.Length(0.9 * scale)})
	c.Stroke(path)
}

// drawArrow points down from an upper limit.
func drawArrow(c draw.Canvas, ink color.Color, at vg.Point, scale float64) {
	from := func(x, y float64) vg.Point { return at.Add(vg.Point{X: vg.Length(scale * x), Y: vg.Length(scale * y)}) }
	shaft, head := []vg.Point{at, from(0, -12)}, []vg.Point{from(-2.2, -9), from(0, -12), from(2.2, -9)}
	c.StrokeLines(draw.LineStyle{Color: ink, Width: vg.Length(0.9 * scale)}, shaft, head)
}

// band is how every bound looks.
func band(scale float64) draw.LineStyle {
	return draw.LineStyle{Color: color.Gray{Y: 0xd6}, Width: vg.Length(3.6 * scale)}
}
