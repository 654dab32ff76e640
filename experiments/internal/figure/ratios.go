package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/internal/table"
)

// limits returns those of a strategy's figure at a point, and NaN if it is not trusted.
func (p pairing) limits(point *table.Table, strategy string) (low, high float64) {
	row := rowOf(point, strategy)
	if point.Text(row, "trusted") == "0" {
		return math.NaN(), math.NaN()
	}
	return point.Number(row, p.Column+"_low"), point.Number(row, p.Column+"_high")
}

// rowsOf returns a row of the summary for each of some matches.
func (p pairing) rowsOf(matches []match) (rows []int) {
	wanted := map[string]bool{}
	for _, m := range matches {
		wanted[pointKey(m.point, 0)] = true
	}
	for row := range p.summary.Rows {
		if wanted[pointKey(p.summary, row)] {
			rows = append(rows, row)
		}
	}
	return rows
}

func only(matches []match, keep func(match) bool) []match {
	return slices.DeleteFunc(slices.Clone(matches), func(m match) bool { return !keep(m) })
}

// ratio words the geometric mean of the ratios, with its interval, over the points at which both losses are known within
// a factor of ten. It is "" if there are none, or the two are not shown to differ.
func (p pairing) ratio(d *duel) string {
	isKnown := func(point *table.Table, strategy string) bool {
		low, high := p.limits(point, strategy)
		return high < 10*low
	}
	known := only(d.matches, func(m match) bool { return isKnown(m.point, d.one) && isKnown(m.point, d.other) })
	if !d.isShown || allTies(known) {
		return ""
	}
	var logarithm float64
	for _, m := range known {
		logarithm += math.Log(p.at(m.point, d.one)/p.at(m.point, d.other)) / float64(len(known))
	}
	// To first order, a trial moves that logarithm by the difference of its two figures, each as a share of its own mean.
	shares := differences(known, func(m match) (float64, float64) { return stat.Mean(m.own, nil), stat.Mean(m.theirs, nil) })
	half := stats.HalfWidth(shares.StdDev(), shares.Count)
	digits := 2
	for digits < 5 && half < math.Pow10(1-digits) {
		digits++
	}
	times := func(logarithm float64) string { return rounded(math.Exp(logarithm), digits) }
	text := fmt.Sprintf("×%s (%s to %s)", times(logarithm), times(logarithm-half), times(logarithm+half))
	if len(known) < len(p.sweep) {
		text += WhereAre(p.summary, p.rowsOf(known))
	}
	return text
}

// leastRatio words a lower limit for the ratio where the first of the two lost most, from each one's own limits.
// It is "" unless those are apart.
func (p pairing) leastRatio(d *duel) string {
	worst := slices.MaxFunc(d.matches, func(a, b match) int { return cmp.Compare(p.at(a.point, d.one), p.at(b.point, d.one)) })
	low, _ := p.limits(worst.point, d.one)
	_, high := p.limits(worst.point, d.other)
	if isApart := high > 0 && low > 1.1*high; !isApart {
		return ""
	}
	unit := math.Pow10(int(math.Log10(low/high)) - 1)
	return "at least ×" + rounded(unit*math.Floor(low/high/unit), 2) + WhereAre(p.summary, p.rowsOf([]match{worst}))
}

// whereLost names the points at which only one of two strategies lost calls, if there are any, and those at which they lost the same.
func (p pairing) whereLost(d *duel) string {
	if !p.byRatios() {
		return ""
	}
	var parts []string
	for _, pair := range [][2]string{{d.one, d.other}, {d.other, d.one}} {
		alone := only(d.matches, func(m match) bool { return p.at(m.point, pair[0]) > 0 && p.at(m.point, pair[1]) == 0 })
		if len(alone) > 0 {
			parts = append(parts, "only "+pair[0]+" lost calls"+WhereAre(p.summary, p.rowsOf(alone)))
		}
	}
	if parts == nil {
		return ""
	}
	if equal := only(d.matches, func(m match) bool { return m.isTie() && p.at(m.point, d.one) > 0 }); len(equal) > 0 {
		parts = append(parts, "their losses were equal"+WhereAre(p.summary, p.rowsOf(equal)))
	}
	return "Of those two, " + strings.Join(parts, "; ") + "."
}
