package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

// A Contest compares strategies on a figure of which less is better, over a whole sweep.
type Contest struct {
	Column string                                // of the summary
	Trial  func(t *table.Table, row int) float64 // the same figure, in a row of the trials
	Wins   string                                // as in "used the fewest middle switches"
	Ratios bool                                  // the figure spans powers of ten, so strategies are compared on its logarithm
}

// points returns the summary's rows, point by point.
func points(t *table.Table) (list []*table.Table) {
	place := map[string]int{}
	for row, cells := range t.Rows {
		key := rowKey(t, row, pointColumns(t))
		if _, seen := place[key]; !seen {
			place[key], list = len(list), append(list, &table.Table{Columns: t.Columns})
		}
		list[place[key]].Rows = append(list[place[key]].Rows, cells)
	}
	return list
}

func (c Contest) at(point *table.Table, strategy string) float64 {
	if own := point.Where("strategy", strategy); len(own.Rows) > 0 {
		return own.Number(0, c.Column)
	}
	return math.NaN()
}

// gap returns how far one strategy is above another, on average over the points at which both can be compared.
func (c Contest) gap(sweep []*table.Table, one, other string) float64 {
	var gaps []float64
	for _, point := range sweep {
		gap := c.at(point, one) - c.at(point, other)
		if c.Ratios {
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
		own := c.at(point, strategy)
		if !math.IsNaN(own) && !slices.ContainsFunc(point.Distinct("strategy"), func(rival string) bool { return c.at(point, rival) < own }) {
			count++
		}
	}
	return count
}

// Order returns the strategies, the winner first: by the points that each leads, and then by their gaps.
func (c Contest) Order(summary *table.Table) []string {
	sweep, order, leads := points(summary), summary.Distinct("strategy"), map[string]int{}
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

// Verdict says which strategy wins, by how much, and whether the trials support that. It is "" for a lone strategy.
func (c Contest) Verdict(r *kind.Results) string {
	sweep, order := points(r.Summary), c.Order(r.Summary)
	if len(order) < 2 {
		return ""
	}
	var gaps, equals []string
	var rival string
	for _, other := range order[1:] {
		if !slices.ContainsFunc(sweep, func(p *table.Table) bool { return math.Abs(c.at(p, other)-c.at(p, order[0])) > 0 }) {
			equals = append(equals, other)
			continue
		}
		gap := c.gap(sweep, other, order[0])
		text := other + " +" + table.Format(gap, 3)
		if c.Ratios && gap == 0 {
			text = other + " lost calls where it lost none"
		} else if c.Ratios {
			text = other + " ×" + table.Format(math.Exp(gap), 2)
		}
		rival, gaps = cmp.Or(rival, other), append(gaps, strings.Replace(text, "+-", "−", 1))
	}
	if gaps == nil {
		return "No strategy differed from another at any point."
	}
	text := strings.Join(append(order[:1:1], equals...), " and ") + " " + c.Wins
	if len(sweep) > 1 {
		text += fmt.Sprintf(", or tied, at %d of the %d points", c.leads(sweep, order[0]), len(sweep))
	}
	basis := "on average"
	if c.Ratios {
		basis += " where both lost calls"
	}
	return strings.TrimSpace(fmt.Sprintf("%s. Against that, %s: %s. %s", text, basis, strings.Join(gaps, ", "), c.support(r, order[0], rival)))
}

// support tests a lead on paired differences, since all strategies meet the same calls. Points may share their calls
// too, so each trial's differences are averaged over the sweep first, and only the trials count as independent.
func (c Contest) support(r *kind.Results, winner, rival string) string {
	if r.All == nil || IsOverTime(r.Summary) {
		return ""
	}
	sum, count := map[int]float64{}, map[int]float64{}
	sweep, left := points(r.All), 0
	for _, point := range sweep {
		if means := RowsAt(r.Summary, point, 0); math.IsNaN(c.at(means, winner) + c.at(means, rival)) {
			left++
			continue
		}
		own, other := point.Where("strategy", winner), point.Where("strategy", rival)
		paired, scale := min(len(own.Rows), len(other.Rows)), 1.0
		if c.Ratios { // so that no one point decides
			scale = 0
			for trial := range paired {
				scale += (c.Trial(own, trial) + c.Trial(other, trial)) / float64(paired)
			}
		}
		for trial := range paired {
			if gap := (c.Trial(other, trial) - c.Trial(own, trial)) / scale; !math.IsNaN(gap) {
				sum[trial], count[trial] = sum[trial]+gap, count[trial]+1
			}
		}
	}
	var gaps []float64
	for trial := 0; count[trial] > 0 && count[trial] == count[0]; trial++ {
		gaps = append(gaps, sum[trial]/count[trial])
	}
	if left == len(sweep) {
		return "No point has a mean for both, so chance cannot be judged."
	} else if len(gaps) < 2 {
		return "With one trial, chance cannot be judged."
	}
	mean, sd := stat.MeanStdDev(gaps, nil)
	half := distuv.StudentsT{Sigma: 1, Nu: float64(len(gaps) - 1)}.Quantile(0.975) * sd / math.Sqrt(float64(len(gaps)))
	verdict, interval := "support", fmt.Sprintf(": %s to %s", table.Format(mean-half, 2), table.Format(mean+half, 2))
	if mean <= half {
		verdict = "do not support"
	}
	if c.Ratios {
		interval = ""
	}
	if left > 0 {
		interval += fmt.Sprintf(", on the %d of %d points where both have a mean", len(sweep)-left, len(sweep))
	}
	return fmt.Sprintf("The %d paired trials %s its lead over %s at 95%%%s.", len(gaps), verdict, rival, interval)
}

// WorstTrial names the trial of one strategy that is worst by some measure, and how to get its calls.
func WorstTrial(r *kind.Results, strategy string, badness func(t *table.Table, row int) float64, describe func(t *table.Table, row int) string) string {
	if r.All == nil {
		return ""
	}
	var worst *table.Table
	var at, number int
	for i, point := range points(r.All) {
		own := point.Where("strategy", strategy)
		if len(RowsAt(r.Summary, point, 0).Rows) == 0 {
			continue
		}
		for row := range own.Rows {
			if bad := badness(own, row); !math.IsNaN(bad) && (worst == nil || bad > badness(worst, at)) {
				worst, at, number = own, row, i+1
			}
		}
	}
	if worst == nil {
		return ""
	}
	where := WhereIs(r.Summary, slices.IndexFunc(r.Summary.Rows, func(cells []string) bool {
		return slices.Equal(cells[:len(pointColumns(worst))], worst.Rows[at][:len(pointColumns(worst))])
	}))
	return fmt.Sprintf("The worst trial of %s%s had %s. In the results folder, `closfab generate config.yaml --trial %s --point %d` writes its calls.",
		strategy, where, describe(worst, at), worst.Text(at, "trial"), number)
}

// Snapshot names a snapshot of a series, counted from 1, by its file.
func Snapshot(r *kind.Results, number int) string {
	switch {
	case len(r.Files) == 1:
		return fmt.Sprintf("snapshot %d of %s", number, r.Files[0])
	case len(r.Files) == Snapshots(r.Summary) && number >= 1:
		return fmt.Sprintf("snapshot %d, %s", number, r.Files[number-1])
	}
	return fmt.Sprint("snapshot ", number)
}

// Sentences joins those that are not empty.
func Sentences(sentences ...string) string {
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}
