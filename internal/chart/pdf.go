package chart

import (
	"image"
	"image/color"
	"math"
	"time"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas draws vectors, and text in an embedded font. gonum's own writes only Windows-1252, which has no ⌈ or ⁻.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64
	pdfState
	saved []pdfState
}

type pdfState struct {
	matrix [6]float64 // x' = [0]x + [2]y + [4], and y' = [1]x + [3]y + [5]
	ink    color.Color
	width  vg.Length
	dashes []float64
	phase  vg.Length
}

func newPDF(size vg.Point) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()}})
	fixed := time.Unix(0, 0).UTC() // so that one chart is one file
	doc.SetCreationDate(fixed)
	doc.SetModificationDate(fixed)
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes("dejavu", "", dejavusans.TTF)
	doc.AddPage()
	return &pdfCanvas{doc: doc, height: size.Y.Points(), pdfState: pdfState{matrix: [6]float64{1, 0, 0, 1}, ink: color.Black, width: 1}}
}

func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.width = w }
func (c *pdfCanvas) SetColor(ink color.Color) { c.ink = ink }
func (c *pdfCanvas) Push()                    { c.saved = append(c.saved, c.pdfState) }
func (c *pdfCanvas) Pop()                     { c.pdfState, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }
func (c *pdfCanvas) Scale(x, y float64)       { c.transform(x, 0, 0, y, 0, 0) }
func (c *pdfCanvas) Translate(p vg.Point)     { c.transform(1, 0, 0, 1, p.X.Points(), p.Y.Points()) }
func (c *pdfCanvas) Fill(p vg.Path)           { c.draw(p, "F") }

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) { c.doc.SetErrorf("a chart has no images") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.dashes, c.phase = nil, offset
	for _, length := range pattern {
		c.dashes = append(c.dashes, length.Points())
	}
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.transform(cos, sin, -sin, cos, 0, 0)
}

func (c *pdfCanvas) transform(a, b, d, e, x, y float64) {
	m := c.matrix
	c.matrix = [6]float64{m[0]*a + m[2]*b, m[1]*a + m[3]*b, m[0]*d + m[2]*e, m[1]*d + m[3]*e, m[0]*x + m[2]*y + m[4], m[1]*x + m[3]*y + m[5]}
}

// onPage counts from the top, as fpdf does.
func (c *pdfCanvas) onPage(p vg.Point) (x, y float64) {
	m := c.matrix
	return m[0]*p.X.Points() + m[2]*p.Y.Points() + m[4], c.height - (m[1]*p.X.Points() + m[3]*p.Y.Points() + m[5])
}

func (c *pdfCanvas) useInk(set func(r, g, b int)) {
	r, g, b, _ := c.ink.RGBA()
	set(int(r>>8), int(g>>8), int(b>>8))
}

func (c *pdfCanvas) Stroke(p vg.Path) {
	if c.width > 0 {
		c.doc.SetLineWidth(c.width.Points())
		c.doc.SetDashPattern(c.dashes, c.phase.Points())
		c.draw(p, "D")
	}
}

func (c *pdfCanvas) draw(p vg.Path, style string) {
	c.useInk(c.doc.SetDrawColor)
	c.useInk(c.doc.SetFillColor)
	for _, part := range p {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.onPage(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.onPage(part.Pos))
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("a chart has no curves")
		}
	}
	if len(p) > 0 {
		c.doc.DrawPath(style)
	}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.onPage(at)
	c.doc.SetFont("dejavu", "", face.Font.Size.Points())
	c.useInk(c.doc.SetTextColor)
	c.doc.TransformBegin()
	c.doc.TransformRotate(math.Atan2(c.matrix[1], c.matrix[0])*180/math.Pi, x, y)
	c.doc.Text(x, y, text)
	c.doc.TransformEnd()
}
