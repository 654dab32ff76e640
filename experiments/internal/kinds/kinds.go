// Package kinds holds what differs between the kinds of experiment: what a
// trial measures, how trials are summed up, and how the sums are charted.
package kinds

import (
	"context"
	"errors"
	"slices"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/experiments/internal/table"
)

// A Kind is a kind of experiment.
type Kind struct {
	Name string

	// Prepare makes one trial's traffic, and returns what measures a strategy on it.
	Prepare func(w *Workload, p *config.Point, trial int) (Measure, error)

	TrialColumns []string
	TrialCells   func(values []float64) ([]string, error)

	SummaryColumns []string
	NewSummary     func(*config.Point) Summary

	// What follows needs only the result files.
	charts  func(*Results) []*chart.Chart
	Finding func(*Results) string
	Brief   func(*Results) *table.Table
	Caption string // of the brief table

	signature string // a summary column that no other kind has
}

// A Measure runs one strategy. The journal stores its values, so their order is
// part of the results format.
type Measure func(ctx context.Context, strategy string) ([]float64, error)

// A Summary takes the trials of one strategy at one point, in order.
type Summary interface {
	Add(values []float64)
	Cells() []string

	// Classes returns rows under [ClassColumns], if the kind has classes.
	Classes() [][]string
	// Precise reports whether more trials are not needed for the point's precision.
	Precise() bool
}

// Results are a folder's result files.
type Results struct {
	Summary *table.Table
	Classes *table.Table // nil unless the kind has classes
	Trials  *table.Table // nil unless the trials are snapshots over time
}

// Charts returns the charts of some results.
func (k *Kind) Charts(r *Results) []*chart.Chart {
	return k.charts(&Results{foldPartialKeys(r.Summary), foldPartialKeys(r.Classes), r.Trials})
}

func all() []*Kind { return []*Kind{sizing(), blocking(), congestion(), decomposition()} }

// Named returns the kind that a checked config names.
func Named(name string) *Kind {
	kinds := all()
	return kinds[slices.IndexFunc(kinds, func(k *Kind) bool { return k.Name == name })]
}

// Of returns the kind that wrote a summary.
func Of(summary *table.Table) (*Kind, error) {
	for _, k := range all() {
		if summary.Has("strategy") && summary.Has(k.signature) {
			return k, nil
		}
	}
	return nil, errors.New("its columns are not those of any kind of experiment")
}

// OverTime reports whether a summary's trials are the snapshots of a series.
func OverTime(summary *table.Table) bool {
	return summary.Text(0, "source") == "file" && summary.Number(0, "trials") > 1
}

var errDamaged = errors.New("a recorded trial does not have the values of its kind")

// digits is how precisely the result files give a mean.
const digits = 10

// A statistic is a summary column: some figure of one of the trial columns.
type statistic struct {
	column, of string
	figure     func(*stats.Sample) float64
}

func mean(column string) statistic { return statistic{column + "_mean", column, (*stats.Sample).Mean} }

func least(s *stats.Sample) float64 { return s.Min }
func most(s *stats.Sample) float64  { return s.Max }

// tabulate completes a kind whose values are its trial columns, and whose
// summary is some cells that describe the point and then statistics.
func (k *Kind) tabulate(describe func(*config.Point) []string, statistics ...statistic) *Kind {
	k.TrialCells = func(values []float64) ([]string, error) {
		if len(values) != len(k.TrialColumns) {
			return nil, errDamaged
		}
		return format(digits, values...), nil
	}
	k.SummaryColumns = append(k.SummaryColumns, "trials")
	for _, s := range statistics {
		k.SummaryColumns = append(k.SummaryColumns, s.column)
	}
	k.NewSummary = func(p *config.Point) Summary {
		return &sampleSummary{k.TrialColumns, describe(p), statistics, make([]stats.Sample, len(k.TrialColumns))}
	}
	return k
}

type sampleSummary struct {
	columns     []string
	description []string
	statistics  []statistic
	samples     []stats.Sample
}

func (s *sampleSummary) Add(values []float64) {
	for i, value := range values {
		s.samples[i].Add(value)
	}
}

func (s *sampleSummary) Cells() []string {
	figures := []float64{float64(s.samples[0].Count)}
	for _, st := range s.statistics {
		figures = append(figures, st.figure(&s.samples[slices.Index(s.columns, st.of)]))
	}
	return slices.Concat(s.description, format(digits, figures...))
}

func (*sampleSummary) Classes() [][]string { return nil }
func (*sampleSummary) Precise() bool       { return true }

func format(digits int, values ...float64) []string {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = table.Format(value, digits)
	}
	return cells
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
