package collective

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	Collective string `column:"collective"`
	HeldBy     string `column:"held_by"`
	Job        string `column:"job"`
	Phase      string `column:"phase"`
	Strategy   string `column:"strategy"`
	Trials     string `column:"trials"`

	BeganMean    float64 `column:"began_mean"`
	FinishMax    float64 `column:"finish_max"`
	FinishMean   float64 `column:"finish_mean"`
	IdealMean    float64 `column:"ideal_mean"`
	Middle       float64 `column:"middle"`
	SlowdownMax  float64 `column:"slowdown_max"`
	SlowdownMean float64 `column:"slowdown_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

var contest = figure.Contest{Column: "finish_mean", Trial: figure.Column("finish"), Wins: "finished soonest", Unit: units.Seconds}

const millisecond = 1e-3

func charts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "middle", "top", "failed_links", "failed_middle", "queue_pairs", "bytes")) {
		unit, perSecond := units.TimeUnit(rowOf(p.Table, p.Largest("finish_mean")).FinishMean)
		c := p.Chart("step-time", "The time of one step", "time until every job has finished, in "+unit, p.RangeReading())
		c.FromZero = true
		if p.X == "bytes" && rowOf(p.Table, 0).IdealMean > 0 {
			c.LogX, c.LogY, c.FromZero = true, true, false
		}
		c.Series = p.Series(func(row int) chart.Point { return p.Spread(row, "finish", 1/perSecond) })
		c.References = []chart.Reference{p.Reference("ideal (one switch)", func(row int) float64 { return rowOf(p.Table, row).IdealMean * perSecond })}
		list = append(list, c)
	}
	return list
}

// brief gives every time enough decimals for the shortest to have three digits.
func brief(r *kind.Results) *table.Table {
	t := r.Summary
	shortest, _ := figure.Extremes(t, "ideal_mean")
	decimals := 1
	for ms := rowOf(t, shortest).IdealMean / millisecond; ms > 0 && ms < 10; ms *= 10 {
		decimals++
	}
	inMilliseconds := func(name string) func(int) string {
		return func(row int) string { return figure.Mean(r, row, name, millisecond, decimals) }
	}
	times, ideals := figure.Pivot(t, nil, inMilliseconds("finish")), figure.Pivot(t, nil, inMilliseconds("ideal"))
	times.Columns = append(times.Columns, "ideal")
	for i, row := range ideals.Rows {
		times.Rows[i] = append(times.Rows[i], row[len(row)-1])
	}
	return times
}

// finding speaks of the point with the quickest routing of all, against its ideal.
func finding(r *kind.Results) string {
	t := r.Summary
	quickest, _ := figure.Extremes(t, "slowdown_mean")
	point := figure.SamePoint(t, quickest)
	lead := fmt.Sprintf("On one switch that never blocks, the step would take %s.", units.Seconds(rowOf(point, 0).IdealMean))
	heading := "Each strategy took:"
	if where := figure.WhereIs(t, quickest); where != "" {
		heading = "The fabric came nearest to that" + where + ", where each strategy took:"
	}
	lines := []string{lead, heading}
	for _, strategy := range contest.Order(point) {
		lines = append(lines, "  "+describe(point.Where("strategy", strategy)))
	}
	return figure.Lines(append(lines, contest.Verdict(r), fewestMiddle(t))...)
}

func describe(own *table.Table) string {
	text := fmt.Sprintf("%s: %s, a slowdown of %s", rowOf(own, 0).Strategy,
		units.Seconds(rowOf(own, 0).FinishMean), figure.Fixed(rowOf(own, 0).SlowdownMean, 2))
	if slowest := units.Seconds(rowOf(own, 0).FinishMax); slowest != units.Seconds(rowOf(own, 0).FinishMean) {
		text += fmt.Sprintf("; the slowest of %s trials took %s", rowOf(own, 0).Trials, slowest)
	}
	return text
}

// fewestMiddle is "" unless the middle switches are all that is swept.
func fewestMiddle(t *table.Table) string {
	const allowed = 1.1
	if !slices.Equal(figure.Swept(t), []string{"middle"}) {
		return ""
	}
	var needs []string
	for _, strategy := range t.Distinct("strategy") {
		own, fewest := t.Where("strategy", strategy), math.Inf(1)
		for row := range own.Rows {
			if rowOf(own, row).SlowdownMean <= allowed {
				fewest = min(fewest, rowOf(own, row).Middle)
			}
		}
		count := "none"
		if !math.IsInf(fewest, 1) {
			count = figure.Fixed(fewest, 0)
		}
		needs = append(needs, strategy+" "+count)
	}
	return figure.List("Of the middle switches tried, the fewest for a mean within 10% of the ideal:", needs)
}

// timeline shows the point at which the slowest routing of all was.
func timeline(r *kind.Results) *report.Timeline {
	if r.Classes == nil {
		return nil
	}
	slowest := r.Summary.Largest("slowdown_mean")
	rows := figure.RowsAt(r.Classes, r.Summary, slowest)
	t := &report.Timeline{
		Caption:       "Each job's phases, on average over the trials.",
		CablesCaption: "For each phase that lost time, the cable that was its bottleneck for longest, in its slowest trial.",
		Cables:        &table.Table{Columns: []string{"job", "strategy", "phase", "mean slowdown", "worst", "cable"}},
	}
	if where := figure.WhereIs(r.Summary, slowest); where != "" {
		t.Caption = strings.TrimSuffix(t.Caption, ".") + where + ", where the slowdown is greatest. jobs.csv has every point."
	}
	for _, job := range rows.Distinct("job") {
		addJob(t, rows.Where("job", job))
	}
	return t
}

func addJob(t *report.Timeline, rows *table.Table) {
	job := rowOf(rows, 0).Job
	phases := rows.Filter(func(row int) bool { return rowOf(rows, row).Phase != wholeJob })
	var ideals []report.Bar
	idealEnd := 0.0
	for row := range phases.Rows {
		name, strategy := rowOf(phases, row).Collective, rowOf(phases, row).Strategy
		t.Add(report.LaneName(job, strategy), report.Bar{Name: name, Began: rowOf(phases, row).BeganMean, Finish: rowOf(phases, row).FinishMean})
		if strategy == rowOf(phases, 0).Strategy {
			ideals = append(ideals, report.Bar{Name: name, Began: idealEnd, Finish: idealEnd + rowOf(phases, row).IdealMean})
			idealEnd = ideals[len(ideals)-1].Finish
		}
		if cable := rowOf(phases, row).HeldBy; cable != "" {
			mean, worst := figure.Fixed(rowOf(phases, row).SlowdownMean, 2), figure.Fixed(rowOf(phases, row).SlowdownMax, 2)
			t.Cables.Rows = append(t.Cables.Rows, []string{job, strategy, rowOf(phases, row).Phase + " " + name, mean, worst, cable})
		}
	}
	for _, bar := range ideals {
		t.Add(report.LaneName(job, "ideal"), bar)
	}
}
