package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/rearrange"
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

// WithBounds adds a column for each of the known bounds to a short table, given each row's n in the summary.
func WithBounds(brief, summary *table.Table, n func(row int) float64) *table.Table {
	for _, b := range []Bound{ChungRoss, FeigeSingh, CorreaGoemans} {
		values := Pivot(summary, nil, func(row int) string { return units.Format(math.Round(10*b.of(n(row)))/10, 10) })
		brief.Columns = append(brief.Columns, b.formula())
		for i, cells := range values.Rows {
			brief.Rows[i] = append(brief.Rows[i], cells[len(cells)-1])
		}
	}
	return brief
}

// BoundsInWords explains the columns of [WithBounds].
const BoundsInWords = "2n−1 is conjectured to suffice (Chung and Ross). ⌈2.25n⌉ is proved to (Feige and Singh), as was 2.557n + o(n) before (Correa and Goemans)."

func (b Bound) formula() string { return strings.TrimSuffix(strings.Fields(b.name)[0], ",") }

// MarkBounds marks some bounds on a chart whose x axis is m, where its rows share one n.
func (p Panel) MarkBounds(c *chart.Chart, n float64, bounds ...Bound) {
	if p.X != "middle" || !IsIdeal(p.Table) || Varies(p.Table, "ports") || math.IsNaN(n) {
		return
	}
	for _, b := range bounds {
		c.Marks = append(c.Marks, chart.Mark{Name: b.formula(), X: math.Round(100*b.of(n)) / 100})
	}
}

// HasGuarantee reports whether a sizing strategy is proved to keep within Feige and Singh's bound.
func HasGuarantee(strategy string) bool {
	builtIn, _ := rearrange.Lookup(rearrange.Sizing, strategy) // a user's own has none
	return builtIn.Guaranteed()
}

// Guarantee words whether some strategies kept within a bound, which they broke in so many trials, and where they were tried.
func Guarantee(strategies []string, bound string, broken int, where string) string {
	switch {
	case strategies == nil:
		return ""
	case broken > 0:
		return fmt.Sprintf("The guarantee of %s, %s, was broken %s. That is a fault in closfab; please report it.", And(strategies), bound, suggest.Plural(broken, "time", "times"))
	case len(strategies) == 1:
		return fmt.Sprintf("%s kept within its guarantee, %s, %s.", strategies[0], bound, where)
	}
	return fmt.Sprintf("%s kept within their guarantee, %s, %s.", And(strategies), bound, where)
}

// InAll words a count of trials that have no exception.
func InAll(trials int) string {
	if trials == 1 {
		return "in the one trial"
	}
	return fmt.Sprintf("in all %d trials", trials)
}
