package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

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

// Shared returns the rows of the points at which every strategy ran. A search visits others for each.
func Shared(summary *table.Table) *table.Table {
	shared, strategies := &table.Table{Columns: summary.Columns}, len(summary.Distinct("strategy"))
	for _, point := range points(summary) {
		if len(point.Rows) == strategies {
			shared.Rows = append(shared.Rows, point.Rows...)
		}
	}
	return shared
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

// Verdict says which strategy wins, by how much, and whether the trials support that. It is "" for a lone strategy.
func (c Contest) Verdict(r *kind.Results) string {
	p, order := c.pairing(r), c.Order(r.Summary)
	if len(order) < 2 {
		return ""
	}
	winner, winners := order[0], order[:1:1]
	var gaps, apart []string
	var rival string
	for _, other := range order[1:] {
		switch {
		case !p.differ(other, winner):
			winners = append(winners, other)
		case c.Ratios && c.gap(p.sweep, other, winner) == 0:
			rival, apart = cmp.Or(rival, other), append(apart, other)
		default:
			rival, gaps = cmp.Or(rival, other), append(gaps, other+" "+p.wordGap(other, winner))
		}
	}
	if rival == "" {
		return "No strategy differed from another at any point."
	}
	verdict, basis := strings.Join(winners, " and ")+" "+c.Wins, "Against that, on average:"
	if len(p.sweep) > 1 {
		verdict += fmt.Sprintf(", or tied, at %d of the %d points", c.leads(p.sweep, winner), len(p.sweep))
	}
	if c.Ratios {
		basis = "Against that, on average where both lost calls:"
	}
	lines := []string{verdict + ".", List(basis, gaps), List("These lost calls only where it lost none:", apart), p.support(winner, rival)}
	builtIn := c.Order(r.Summary.Filter(func(row int) bool { return isBuiltIn(r.Summary.Text(row, "strategy")) }))
	for _, own := range order {
		if !isBuiltIn(own) && builtIn != nil {
			lines = append(lines, p.challenge(own, builtIn[0]))
		}
	}
	return Lines(lines...)
}

func (p pairing) differ(one, other string) bool {
	return slices.ContainsFunc(p.sweep, func(point *table.Table) bool { return math.Abs(p.at(point, one)-p.at(point, other)) > 0 })
}

func signed(x float64, digits int) string {
	if x < 0 {
		return "−" + table.Format(-x, digits)
	}
	return "+" + table.Format(x, digits)
}

func (p pairing) wordGap(one, other string) string {
	gap := p.gap(p.sweep, one, other)
	if p.Ratios {
		return "×" + table.Format(math.Exp(gap), 2)
	}
	return signed(gap, 3)
}

// support tests a lead on paired differences.
func (p pairing) support(winner, rival string) string {
	d, points := p.difference(rival, winner, p.Ratios)
	switch {
	case len(p.ledger.values) == 0 || !p.independent:
		return ""
	case points == 0:
		return "No point has a mean for both, so chance cannot be judged."
	case d.Trials < 2:
		return "With one trial, chance cannot be judged."
	}
	verdict, interval := "support", fmt.Sprintf(": %s to %s", table.Format(d.Low, 2), table.Format(d.High, 2))
	if d.Low <= 0 {
		verdict = "do not support"
	}
	if p.Ratios {
		interval = ""
	}
	text := fmt.Sprintf("The %d paired trials %s its lead over %s at 95%%%s.", d.Trials, verdict, rival, interval)
	if points < len(p.sweep) {
		text += fmt.Sprintf("\nThat test is on the %d of %d points where both have a mean.", points, len(p.sweep))
	}
	return text
}

// challenge tests a user's own strategy against the best built-in one.
func (p pairing) challenge(own, builtIn string) string {
	lead := fmt.Sprintf("Your %s against %s, the best built-in one: ", own, builtIn)
	d, points := p.difference(own, builtIn, p.Ratios)
	gap := p.wordGap(own, builtIn)
	switch {
	case points == 0:
		return lead + "no point has a mean for both."
	case !p.differ(own, builtIn):
		return lead + "the same mean at every point."
	case p.Ratios && p.gap(p.sweep, own, builtIn) == 0:
		gap = "only one of them lost calls"
	case !p.Ratios && d.Trials > 1 && p.independent:
		gap += fmt.Sprintf(" (%s to %s)", signed(d.Low, 2), signed(d.High, 2))
	}
	switch {
	case d.Low > 0:
		return lead + gap + ", worse at 95%."
	case d.High < 0:
		return lead + gap + ", better at 95%."
	case math.IsNaN(d.Low):
		return lead + gap + ", and chance cannot be judged."
	}
	return lead + gap + ", which could be chance."
}

// WorstTrial names the trial of one strategy that is worst by some measure, and how to get its calls.
func WorstTrial(r *kind.Results, strategy string, badness func(t *table.Table, row int) float64, describe func(t *table.Table, row int) string) string {
	if r.All == nil {
		return ""
	}
	var worst *table.Table
	var at, number int
	summarized := map[string]int{} // a row of each point
	for row := range r.Summary.Rows {
		summarized[rowKey(r.Summary, row, pointColumns(r.Summary))] = row
	}
	for i, point := range points(r.All) {
		own := point.Where("strategy", strategy)
		if _, ok := summarized[rowKey(point, 0, pointColumns(point))]; !ok {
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
	where := WhereIs(r.Summary, summarized[rowKey(worst, at, pointColumns(worst))])
	return fmt.Sprintf("The worst trial of %s%s had %s.\n  For its calls, in the results folder: closfab generate config.yaml --trial %s --point %d",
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
