package chart

import (
	"bytes"
	"image/png"
	"regexp"
	"strconv"
	"testing"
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

func TestEqualSeriesAllShow(t *testing.T) {
	c := equalSeries()
	file, err := c.Render("png", Size{})
	if err != nil {
		t.Fatal(err)
	}
	picture, _ := png.Decode(bytes.NewReader(file))
	for _, s := range c.Series {
		columns, bounds := map[int]bool{}, picture.Bounds()
		for i := range bounds.Dx() * 3 / 4 * bounds.Dy() { // left of the legend
			if x, y := i/bounds.Dy(), i%bounds.Dy(); picture.At(x, y) == s.Look.color {
				columns[x] = true
			}
		}
		if len(columns) < bounds.Dx()/10 {
			t.Errorf("series %s shows in only %d columns of pixels", s.Name, len(columns))
		}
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
