package figure

import (
	"math"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/fabric"
)

// A Bound is a number of middle switches for each n.
type Bound struct {
	name string
	of   func(n float64) float64
}

// The bounds that charts draw.
var (
	N             = Bound{"n", func(n float64) float64 { return n }}
	NgoVu         = Bound{"5n/4 (Ngo–Vu)", func(n float64) float64 { return fabric.NgoVu(int(n)) }}
	ChungRoss     = Bound{"2n−1, conjectured", func(n float64) float64 { return float64(fabric.ChungRoss(int(math.Ceil(n)))) }}
	FeigeSingh    = Bound{"⌈2.25n⌉ (Feige–Singh)", func(n float64) float64 { return math.Ceil(2.25 * n) }}
	CorreaGoemans = Bound{"2.557n (Correa–Goemans)", fabric.CorreaGoemans}
)

// Bounds returns a line for each bound, at each row's n and divided by per.
func (p Panel) Bounds(n, per func(row int) float64, bounds ...Bound) (lines []chart.Reference) {
	for _, b := range bounds {
		lines = append(lines, p.Reference(b.name, func(row int) float64 { return b.of(n(row)) / per(row) }))
	}
	return lines
}
