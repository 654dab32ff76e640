package kind

import (
	"slices"

	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/internal/units"
)

// Digits is how precisely the result files give a mean.
const Digits = 10

// A Value is one number of a trial's result, and its column in trials.csv.
type Value[Result any] struct {
	Name string
	Of   func(Result) float64
}

// Count is a measure that is a whole number.
func Count[Result any](name string, of func(Result) int) Value[Result] {
	return Value[Result]{name, func(r Result) float64 { return float64(of(r)) }}
}

// Whether is a measure that is 1 or 0.
func Whether[Result any](name string, holds func(Result) bool) Value[Result] {
	return Count(name, func(r Result) int {
		if holds(r) {
			return 1
		}
		return 0
	})
}

// A Statistic is a column of summary.csv: some figure of one measure, over the trials.
type Statistic struct {
	column, measure string
	figure          func(*stats.Sample) float64
}

// As gives a statistic another column than the usual one.
func (s Statistic) As(column string) Statistic {
	s.column = column
	return s
}

func (m Value[Result]) statistic(suffix string, figure func(*stats.Sample) float64) Statistic {
	return Statistic{m.Name + suffix, m.Name, figure}
}

// Mean is the column NAME_mean.
func (m Value[Result]) Mean() Statistic { return m.statistic("_mean", (*stats.Sample).Mean) }

// StdDev is the column NAME_sd.
func (m Value[Result]) StdDev() Statistic { return m.statistic("_sd", (*stats.Sample).StdDev) }

// Min is the column NAME_min.
func (m Value[Result]) Min() Statistic {
	return m.statistic("_min", func(s *stats.Sample) float64 { return s.Min })
}

// Max is the column NAME_max.
func (m Value[Result]) Max() Statistic {
	return m.statistic("_max", func(s *stats.Sample) float64 { return s.Max })
}

// A Sheet is a kind's measures, in the order of a record, and the statistics that sum them up.
type Sheet[Result any] struct {
	Measures   []Value[Result]
	Statistics []Statistic
}

// Record takes every measure of a result.
func (s Sheet[Result]) Record(result Result) (record Record) {
	for _, m := range s.Measures {
		record = append(record, m.Of(result))
	}
	return record
}

// Columns returns the sheet's columns. The summary's start with some that describe the point.
func (s Sheet[Result]) Columns(describing ...string) Columns {
	c := Columns{Summary: slices.Concat(describing, []string{"trials"})}
	for _, m := range s.Measures {
		c.Trial = append(c.Trial, m.Name)
	}
	for _, statistic := range s.Statistics {
		c.Summary = append(c.Summary, statistic.column)
	}
	return c
}

// NewSummary returns an empty summary, given the cells that describe its point.
func (s Sheet[Result]) NewSummary(description ...string) Summary {
	return &summary{s.Columns().Trial, description, s.Statistics, make([]stats.Sample, len(s.Measures))}
}

type summary struct {
	measures, description []string
	statistics            []Statistic
	samples               []stats.Sample // of each measure
}

func (s *summary) Add(record Record) ([]string, error) {
	if len(record) != len(s.samples) {
		return nil, ErrDamaged
	}
	for i, value := range record {
		s.samples[i].Add(value)
	}
	return Cells(Digits, record...), nil
}

func (s *summary) Cells() []string {
	figures := []float64{float64(s.samples[0].Count)}
	for _, st := range s.statistics {
		figures = append(figures, st.figure(&s.samples[slices.Index(s.measures, st.measure)]))
	}
	return slices.Concat(s.description, Cells(Digits, figures...))
}

func (*summary) Classes() [][]string { return nil }
func (*summary) Decided() bool       { return true }
func (*summary) Precise() bool       { return true }

// Cells writes values to so many significant digits.
func Cells(digits int, values ...float64) []string {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = units.Format(value, digits)
	}
	return cells
}
