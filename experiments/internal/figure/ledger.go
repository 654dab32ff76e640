package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// A Reading takes a figure from a row.
type Reading func(t *table.Table, row int) float64

// Column returns what reads a figure that the trials have as a column.
func Column(name string) Reading {
	return func(t *table.Table, row int) float64 { return t.Number(row, name) }
}

// A Ledger has one figure of every trial, in order, under the summary's row that the trial belongs to.
type Ledger struct {
	values map[string][]float64
}

// NewLedger takes nil for trials that are not at hand.
func NewLedger(trials table.Rows, figure Reading) Ledger {
	l := Ledger{map[string][]float64{}}
	if trials == nil {
		return l
	}
	for trial := range trials {
		key := leadKey(trial, 0)
		l.values[key] = append(l.values[key], figure(trial, 0))
	}
	return l
}

// Of returns the trials of a summary's row.
func (l Ledger) Of(summary *table.Table, row int) []float64 { return l.values[leadKey(summary, row)] }

// pointKey and leadKey identify a row's point, and its point and strategy, in any result file.
func pointKey(t *table.Table, row int) string {
	return strings.Join(t.Rows[row][:len(pointColumns(t))], "\x00")
}

func leadKey(t *table.Table, row int) string {
	return strings.Join(t.Rows[row][:len(pointColumns(t))+1], "\x00")
}

// group cuts a table into the rows of each key, in order of appearance.
func group(t *table.Table, keyOf func(*table.Table, int) string) (list []*table.Table, byKey map[string]*table.Table) {
	byKey = map[string]*table.Table{}
	for row, cells := range t.Rows {
		key := keyOf(t, row)
		if byKey[key] == nil {
			byKey[key] = &table.Table{Columns: t.Columns}
			list = append(list, byKey[key])
		}
		byKey[key].Rows = append(byKey[key].Rows, cells)
	}
	return list, byKey
}

// Points returns the summary's rows, point by point.
func Points(t *table.Table) []*table.Table {
	list, _ := group(t, pointKey)
	return list
}

// PointsOf is [SamePoint] for many rows of one table.
func PointsOf(t *table.Table) func(row int) *table.Table {
	_, byKey := group(t, pointKey)
	return func(row int) *table.Table { return byKey[pointKey(t, row)] }
}

// RowsBehind returns what finds, in any result file, the rows that belong to one of a summary. They may be none.
func RowsBehind(t, summary *table.Table) func(row int) *table.Table {
	_, byKey := group(t, leadKey)
	return func(row int) *table.Table {
		return cmp.Or(byKey[leadKey(summary, row)], &table.Table{Columns: t.Columns})
	}
}

// SamePoint returns the rows, one for each strategy, at a row's point.
func SamePoint(t *table.Table, row int) *table.Table { return RowsAt(t, t, row) }

// RowsAt returns the rows of any result file at the point of a summary's row.
func RowsAt(t, summary *table.Table, row int) *table.Table {
	point := summary.Rows[row][:len(pointColumns(summary))]
	return t.Filter(func(row int) bool { return slices.Equal(t.Rows[row][:len(pointColumns(t))], point) })
}

// RowsOf returns the rows of any result file that belong to some rows of a summary.
func RowsOf(t, summary *table.Table) *table.Table {
	_, wanted := group(summary, leadKey)
	return t.Filter(func(row int) bool { return wanted[leadKey(t, row)] != nil })
}

// WorstTrial names the trial of one strategy that is worst by some measure, and how to get its calls.
func WorstTrial(r *kind.Results, strategy string, badness Reading, describe func(t *table.Table, row int) string) string {
	if r.All == nil {
		return ""
	}
	summarized := map[string]int{} // a row of each point
	for row := range r.Summary.Rows {
		summarized[pointKey(r.Summary, row)] = row
	}
	var worst *table.Table
	var point, worstPoint int
	var key string
	for trial := range r.All {
		if next := pointKey(trial, 0); point == 0 || next != key {
			point, key = point+1, next
		}
		if _, ok := summarized[key]; !ok || trial.Text(0, "strategy") != strategy {
			continue
		}
		if bad := badness(trial, 0); !math.IsNaN(bad) && (worst == nil || bad > badness(worst, 0)) {
			worst, worstPoint = &table.Table{Columns: trial.Columns, Rows: [][]string{slices.Clone(trial.Rows[0])}}, point
		}
	}
	if worst == nil {
		return ""
	}
	return fmt.Sprintf("The worst trial of %s%s had %s.\n  For its calls, in the results folder: closfab generate config.yaml --trial %s --point %d",
		strategy, WhereIs(r.Summary, summarized[pointKey(worst, 0)]), describe(worst, 0), worst.Text(0, "trial"), worstPoint)
}
