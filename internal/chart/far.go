package chart

import (
	"fmt"
	"slices"
)

// farAbove is how many times all else a series must reach before it flattens that.
const farAbove = 3

// CutFarSeries takes off a series that runs far above the other lines, and says so in a note.
// It leaves a log scale over many powers of ten as it is.
func (c *Chart) CutFarSeries() {
	if c.LogY || c.Shares || c.Levels != nil || len(c.Series) < 2 {
		return
	}
	top := func(points []Point) (y float64) {
		for _, p := range points {
			if p.High > y {
				y = p.High
			}
		}
		return y
	}
	order := c.seriesBy(func(i int) float64 { return -top(c.Series[i].Points) })
	far, rest := &c.Series[order[0]], top(c.Series[order[1]].Points)
	for _, r := range c.References {
		rest = max(rest, top(r.Points))
	}
	highest := top(far.Points)
	if rest == 0 || highest <= farAbove*rest {
		return
	}
	c.Notes = append(c.Notes, fmt.Sprintf("Far above, and left out: %s, which reaches %.4g.", far.Name, highest))
	c.Series = slices.Delete(c.Series, order[0], order[0]+1)
}
