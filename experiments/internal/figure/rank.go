package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/closfab/closfab/internal/table"
)

// A Contest compares strategies on a figure of which less is better, over a whole sweep.
type Contest struct {
	Column string  // of the summary
	Trial  Reading // the same figure, in a row of the trials
	Wins   string  // as in "used the fewest middle switches"

	// Unit, unless nil, writes an amount of the figure.
	Unit func(float64) string

	// Losses, unless nil, says that the figure is a share of calls lost, and counts a trial's. Such a figure spans powers of
	// ten, so strategies are compared by ratios. The summary has its limits, in columns that end in _low and _high.
	Losses Reading
}

func (c Contest) byRatios() bool { return c.Losses != nil }

// Shared returns the rows of the points at which every strategy ran. A search visits others for each.
func Shared(summary *table.Table) *table.Table {
	shared, strategies := &table.Table{Columns: summary.Columns}, len(summary.Distinct("strategy"))
	for _, point := range Points(summary) {
		if len(point.Rows) == strategies {
			shared.Rows = append(shared.Rows, point.Rows...)
		}
	}
	return shared
}

// rowOf returns a strategy's row at a point, or -1.
func rowOf(point *table.Table, strategy string) int {
	column := len(pointColumns(point))
	return slices.IndexFunc(point.Rows, func(cells []string) bool { return cells[column] == strategy })
}

func (c Contest) at(point *table.Table, strategy string) float64 {
	if row := rowOf(point, strategy); row >= 0 {
		return point.Number(row, c.Column)
	}
	return math.NaN()
}

// gap returns how far one strategy is above another, on average over the points at which both can be compared.
func (c Contest) gap(sweep []*table.Table, one, other string) float64 {
	var gaps []float64
	for _, point := range sweep {
		gap := c.at(point, one) - c.at(point, other)
		if c.byRatios() {
			gap = math.Log(c.at(point, one) / c.at(point, other))
		}
		if !math.IsNaN(gap) && !math.IsInf(gap, 0) {
			gaps = append(gaps, gap)
		}
	}
	if gaps == nil {
		return 0
	}
	return stat.Mean(gaps, nil)
}

func (c Contest) leads(sweep []*table.Table, strategy string) (count int) {
	for _, point := range sweep {
		if c.at(point, strategy) == point.Number(point.Smallest(c.Column), c.Column) {
			count++
		}
	}
	return count
}

// Order returns the strategies, the winner first: by the points that each leads, and then by their gaps.
func (c Contest) Order(summary *table.Table) []string {
	sweep, order, leads := Points(summary), summary.Distinct("strategy"), map[string]int{}
	if order == nil {
		return nil
	}
	for _, strategy := range order {
		leads[strategy] = c.leads(sweep, strategy)
	}
	// Of equals, the one that proved the most speaks for them.
	plain, bounds := Contest{Column: c.Column}, Contest{Column: "lower_bound_mean"}
	winner := slices.MinFunc(order, func(a, b string) int {
		return cmp.Or(leads[b]-leads[a], cmp.Compare(c.gap(sweep, a, b), 0), cmp.Compare(0, bounds.gap(sweep, a, b)))
	})
	rest := slices.DeleteFunc(order, func(s string) bool { return s == winner })
	slices.SortStableFunc(rest, func(a, b string) int {
		return cmp.Or(cmp.Compare(c.gap(sweep, a, winner), c.gap(sweep, b, winner)), cmp.Compare(plain.gap(sweep, a, b), 0))
	})
	return append([]string{winner}, rest...)
}
