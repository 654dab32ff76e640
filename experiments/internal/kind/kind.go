// Package kind says what a [Kind] of experiment must provide: its keys, what a trial measures, how trials are summed
// up, and how the sums are shown. A [Sheet] names the values that a trial records, and their statistics.
package kind

import (
	"context"
	"errors"
	"io"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/workload"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

// A Kind is a kind of experiment. Its schema's New returns a [Setup].
type Kind struct {
	config.Schema
	Columns
	Figures

	// WriteCalls, unless nil, writes the calls that a trial found as a call file.
	WriteCalls func(io.Writer, Record) error

	// Rematch, unless nil, gives a strategy's result in a trial, from what was measured of it and of the others.
	Rematch func(ctx context.Context, t Trial, s Strategy, own Record, others []Record) (Record, error)
}

// Columns are those of the result files, after the strategy.
type Columns struct {
	Trial, Summary []string
	Classes        []string // nil unless the kind has classes
	ClassesFile    string   // if those rows go elsewhere than classes.csv
	Later          int      // of the summary's last columns, which older results lack
}

// Required returns the summary's columns that results of any age have.
func (c Columns) Required() []string { return c.Summary[:len(c.Summary)-c.Later] }

// Figures show results. They need nothing but the result files.
type Figures struct {
	Charts  func(*Results) []*chart.Chart
	Finding func(*Results) string
	Brief   func(*Results) *table.Table

	Question string // that the kind asks, unless a config has its own
	Caption  string // of the brief table
	// Heading, unless nil, gives those two for some results.
	Heading func(*Results) (question, caption string)

	Pairs  func(*Results) *table.Table // returns nil unless there is a pairs.csv to write
	Target func(*Results) *table.Table // nil, or returns nil, unless there is a target.csv to write

	Timeline func(*Results) *report.Timeline // nil, or returns nil, unless the report has one
}

// Results are a folder's result files.
type Results struct {
	Summary *table.Table
	Classes *table.Table // nil unless the kind has classes
	Trials  *table.Table // nil unless the trials are snapshots over time
	All     table.Rows   // the trials of any run; nil if they are absent

	// From the folder's record, if it has one.
	Config  *config.Config
	Traffic string   // in words
	Files   []string // that it came from

	X string // the column that the user wants along the x axis, or ""

	ForPaper bool // the brief table is to have intervals, and to be narrow
}

// A Setup is a kind's own settings at one point of a sweep.
type Setup interface {
	config.Setup

	// Ready checks the point against the input files, before any trial is recorded.
	Ready(*config.Point, *workload.Workload) error
	// Calls returns what every strategy meets in a trial.
	Calls(Trial) (*fabric.CallSet, error)
	// Prepare makes one trial's traffic, and returns what measures a strategy on it.
	Prepare(Trial) (Measure, error)
	NewSummary(p *config.Point, strategy string) Summary
}

// A Shortener is a setup whose trials can be cut short, to see how long they take.
type Shortener interface {
	// Shortened returns a setup whose trials take about one part in so many of the time.
	Shortened() (short Setup, parts float64)
}

// A Sizer is a setup whose trials may be too large for the memory.
type Sizer interface {
	// Bytes estimates the most that one trial takes, and names the key that decides that.
	Bytes(*config.Point, *workload.Workload) (bytes float64, key string)
}

// A FlowWriter is a setup whose trials have flows, and no calls.
type FlowWriter interface {
	WriteFlows(io.Writer, Trial) error
}

// SetupOf returns a point's setup.
func SetupOf(p *config.Point) Setup { return p.Setup.(Setup) }

// A Trial is one draw of a point's traffic.
type Trial struct {
	*config.Point
	Number   int // from 0
	Workload *workload.Workload

	Activity func(string) // unless nil, hears what a long trial is doing
}

// Seed returns the seed of one of the trial's random streams.
func (t Trial) Seed(purpose string) uint64 { return t.Stream(t.Number, purpose) }

// A Strategy is one that a config lists. Unless it is the user's own, it has only a name.
type Strategy struct {
	Name    string
	Routing *rearrange.Strategy
	Live    *online.Strategy
}

// A Record is a trial's measures as the journal stores them. Their order is part of the results format.
type Record []float64

// ErrDamaged says that a record is not one that its kind could have made.
var ErrDamaged = errors.New("a recorded trial does not have the values of its kind")

// A Measure runs one strategy.
type Measure func(context.Context, Strategy) (Record, error)

// A Summary takes the trials of one strategy at one point, in order.
type Summary interface {
	// Add returns the trial's cells, under [Columns.Trial].
	Add(Record) ([]string, error)
	Cells() []string
	Classes() [][]string

	// Precise reports whether more trials are not needed for the point's precision.
	Precise() bool
	// Decided reports the same for the point's target.
	Decided() bool
}

// An Aimer is a summary that can have a target.
type Aimer interface {
	Standing() Standing
	// IsLossless reports whether a theorem meets any target. It needs no trial.
	IsLossless() bool
}

// A Standing is an estimate and its limits, as multiples of a target that they should not pass.
type Standing struct {
	Value, Low, High float64
	SawNone          bool // so High says only how many calls were counted
}

// Meets reports whether the target is shown to be met.
func (s Standing) Meets() bool { return s.High <= 1 }

// FallsShort reports whether it is shown to be missed.
func (s Standing) FallsShort() bool { return s.Low > 1 }
