package chart

import (
	"bytes"
	"encoding/binary"
	"image/color"
	"image/png"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func equalSeries() *Chart {
	c := &Chart{Title: "A title", Subtitle: "With ⌈2.25n⌉ and 10⁻⁹, and words enough to need a second line on a narrow page.", XLabel: "x", YLabel: "y"}
	points := []Point{Exact(1, 3), Exact(2, 3), Exact(3, 4), Exact(4, 4)}
	for i, look := range []Look{Blue, Green, Orange, Purple} {
		c.Series = append(c.Series, Series{Name: strconv.Itoa(i), Look: look, Points: points})
	}
	c.References = []Reference{{Name: "bound", Points: points}}
	return c
}

// markersOf returns the middle and the size of each closed outline in a look's color, those beside the names last.
func markersOf(t *testing.T, c *Chart, look Look) (middles []vg.Point, radii []float64) {
	t.Helper()
	p, err := c.visible().layOut(Size{})
	if err != nil {
		t.Fatal(err)
	}
	var canvas recorder.Canvas
	p.draw(draw.NewCanvas(&canvas, p.size.X, p.size.Y))
	var pen color.Color
	for _, action := range canvas.Actions {
		if set, ok := action.(*recorder.SetColor); ok {
			pen = set.Color
		}
		if stroke, ok := action.(*recorder.Stroke); ok && pen == look.color && stroke.Path[len(stroke.Path)-1].Type == vg.CloseComp {
			var middle vg.Point
			for _, corner := range stroke.Path[:look.corners] {
				middle = middle.Add(corner.Pos.Scale(1 / vg.Length(look.corners)))
			}
			middles, radii = append(middles, middle), append(radii, float64(stroke.Path[0].Pos.Y-middle.Y))
		}
	}
	return middles, radii
}

func TestEqualSeriesLieOneInsideAnother(t *testing.T) {
	c, sizes := equalSeries(), map[int]bool{}
	first, _ := markersOf(t, c, Blue)
	for _, s := range c.Series {
		middles, radii := markersOf(t, c, s.Look)
		for i := range s.Points {
			if gap := middles[i].Sub(first[i]); gap.Dot(gap) > 1e-9 {
				t.Errorf("series %s has its point %d at %v, and not %v", s.Name, i, middles[i], first[i])
			}
		}
		sizes[int(10*radii[0])] = true
	}
	if step := first[1].X - first[0].X; len(sizes) != len(c.Series) || math.Abs(float64(first[3].X-first[0].X-3*step)) > 1e-9 || first[2].Y <= first[1].Y {
		t.Errorf("markers of the sizes %v, at %v", sizes, first)
	}
}

func TestWhatIsFarOrAbsentTakesNoRoom(t *testing.T) {
	c := equalSeries()
	before := c.extentUp(c.extentAcross())
	c.References = append(c.References, Reference{Name: "far", Points: []Point{Exact(1, 40), Exact(4, 50)}})
	c.Marks, c.Series = []Mark{{"late", 18}}, append(c.Series, Series{Name: "absent", Look: Olive, Points: []Point{Exact(9, math.NaN())}})
	svg, err := c.Render("svg", Size{})
	if x := c.visible().extentAcross(); err != nil || x != (span{1, 4}) || c.extentUp(x) != before {
		t.Error(x, c.extentUp(x), err)
	}
	if !bytes.Contains(svg, []byte("↑ far: 50")) || !bytes.Contains(svg, []byte("late = 18 →")) || bytes.Contains(svg, []byte("absent")) {
		t.Errorf("%s", regexp.MustCompile(`>[^<]+</text>`).FindAll(svg, -1))
	}
}

func TestNamesKeepTheirOrderAndDistance(t *testing.T) {
	texts := []placed{{wanted: 0, size: 10}, {wanted: 50, size: 10}, {wanted: 50, size: 10}, {wanted: 99, size: 20}}
	spread(texts, 0, 100)
	for i, want := range []vg.Length{5, 45, 55, 90} {
		if texts[i].at != want {
			t.Errorf("text %d is at %v, want %v", i, texts[i].at, want)
		}
	}
}

func TestAPNGKnowsItsSizeOnPaper(t *testing.T) {
	file, _ := equalSeries().Render("png", Size{Width: 3.3 * 72})
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	_, resolution, _ := bytes.Cut(file, []byte("pHYs"))
	if inches := float64(picture.Bounds().Dx()) / float64(binary.BigEndian.Uint32(resolution)) / 0.0254; math.Abs(inches-3.3) > 0.01 {
		t.Errorf("%v inches wide", inches)
	}
}

func TestPrintSize(t *testing.T) {
	size := Size{Width: 3.3 * 72}
	svg, _ := equalSeries().Render("svg", size)
	sizes := regexp.MustCompile(`font-size:([\d.]+)px`).FindAllSubmatch(svg, -1)
	for _, match := range sizes {
		if points, _ := strconv.ParseFloat(string(match[1]), 64); points < 7 {
			t.Errorf("text of %v pt", points)
		}
	}
	pdf, err := equalSeries().Render("pdf", size)
	if err != nil || sizes == nil || !bytes.Contains(pdf, []byte("/FontFile2")) || !bytes.Contains(pdf, []byte("[0 0 237.60 ")) || bytes.Contains(pdf, []byte("/Subtype /Image")) {
		t.Errorf("the PDF is not a vector page of that width with its font: %v", err)
	}
	if _, err := equalSeries().Render("pdf", Size{size.Width, 72}); err == nil {
		t.Error("a page with no room for the data was drawn")
	}
}

func TestAFarSeriesIsNamedAndFlattensNoOther(t *testing.T) {
	for top, want := range map[float64]int{29: 2, 400: 1} {
		c := &Chart{Series: []Series{{Name: "near", Points: []Point{Exact(1, 5), Exact(2, 10)}}, {Name: "far", Points: []Point{Exact(1, 12), Exact(2, top)}}}}
		if c.CutFarSeries(); len(c.Series) != want || slices.Contains(c.Notes, "Far above, and left out: far, which reaches 400.") != (want == 1) {
			t.Errorf("%+v", c)
		}
	}
}
