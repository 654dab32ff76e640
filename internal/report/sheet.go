package report

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"unicode/utf8"
)

// A sheet is inline SVG whose shapes keep their places, and can change their looks.
type sheet struct {
	Caption       string
	Width, Height int
	Shapes        []*shape // the later cover the earlier
}

// A shape is a line if it has Points, a box if it has a Width, and otherwise text.
type shape struct {
	look
	Points              string
	X, Y, Width, Height int
	Anchor              anchor
	Turned              bool    // to read upward
	Thickness           float64 // of a line, unless its class says
}

// A look is all that can change in a shape. The Text of a line or a box is its tip.
type look struct {
	Class       class
	Color, Text string
}

// A class is styled in player.tmpl.
type class string

const (
	plain   class = ""
	absent  class = "absent"
	faint   class = "faint"
	small   class = "small"
	heading class = "heading"
	wire    class = "wire"
	failed  class = "failed"
	shut    class = "shut"  // it has no room for a call; nothing else is red
	down    class = "down"  // a call with no path
	taken   class = "taken" // by the call in view
	vacated class = "vacated"
)

type anchor string

const (
	atStart  anchor = "start"
	atCenter anchor = "middle"
	atEnd    anchor = "end"
)

const (
	inkColor    = "#1c1c1c"
	switchColor = "#f5f5f5"
	downColor   = "#8c8c8c"
)

func (s *sheet) add(one shape) *shape {
	s.Shapes = append(s.Shapes, &one)
	return &one
}

func (s *sheet) box(x, y, width, height int, l look) *shape {
	return s.add(shape{look: l, X: x, Y: y, Width: width, Height: height})
}

// text is centered on y.
func (s *sheet) text(x, y int, a anchor, l look) *shape {
	return s.add(shape{look: l, X: x, Y: y + 4, Anchor: a})
}

func (s *sheet) line(l look, through ...image.Point) *shape {
	points := make([]string, len(through))
	for i, p := range through {
		points[i] = fmt.Sprintf("%d,%d", p.X, p.Y)
	}
	return s.add(shape{look: l, Points: strings.Join(points, " ")})
}

// still returns the sheet as it looks now.
func (s *sheet) still() *sheet {
	copied := *s
	copied.Shapes = slices.Clone(s.Shapes)
	for i, one := range s.Shapes {
		copied.Shapes[i] = new(*one)
	}
	return &copied
}

// textWidth is an estimate, since the reader's font is not known.
func textWidth(text string) int { return 7 * utf8.RuneCountInString(text) }
