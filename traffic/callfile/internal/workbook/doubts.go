package workbook

import (
	"errors"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// Doubts are the cells of a sheet that may not be what they seem. The zero value has none.
type Doubts struct {
	voice   msg.Reporter
	list    []doubt // by line
	columns []int   // the place of each of the sheet's in the text, or -1
}

// A doubt stops the reading only if the layout gives its cell a say.
type doubt struct {
	line, column int32 // the column is the sheet's, from 0
	cause        doubtCause
}

type doubtCause uint8

const (
	uncalculated doubtCause = iota
	dateForAmount
	strangeLabel
	mergedDown
	mergedAcross
)

var doubtTexts = [...]string{
	uncalculated: "has a formula but no value that was worked out; " +
		"open the workbook in a spreadsheet, recalculate it, and save it",
	dateForAmount: "is a date or a time, as a spreadsheet makes of 1/4; format the cell as a number, and type the amount again",
	strangeLabel:  "has a number format with a unit that is not one such as Mbps; give it a format that is",
	mergedDown: "is merged with the cell above, so their amount may be for each or for both; " +
		"unmerge them, and give each its own",
	mergedAcross: "is merged with the cell to its left, so their amount may be for each or for both; " +
		"unmerge them, and give each its own",
}

func (ds Doubts) refuse(d doubt) error {
	at := Place{Row: int(d.line) - 1, Column: int(d.column)}
	return ds.voice.Errorf(int(d.line), "cell %v %s", at, doubtTexts[d.cause])
}

// hasASay reports whether a doubtful cell could change the calls or the cables.
func (ds Doubts) hasASay(p *ledger.Pass, d doubt) bool {
	l, line, column := p.Layout, int(d.line), ds.columns[d.column]
	switch {
	case line < l.HeaderLine || column < 0 || slices.Contains(p.TotalLines, line):
		return false
	case l.Format != ledger.TableFormat:
		isAmount := line >= l.FirstLine && (column > 0 || !l.RowLabels)
		return isAmount || d.cause == uncalculated
	case d.cause != uncalculated:
		isRate := len(l.Columns) > ledger.Rate && column+1 == l.Columns[ledger.Rate].Number
		return isRate && line >= l.FirstLine
	}
	return line == l.HeaderLine || p.Inventory || reads(p, column) // any column of cables may hold their states
}

// reads reports whether anything is taken from a column of a table.
func reads(p *ledger.Pass, column int) bool {
	l := p.Layout
	taken := append([]ledger.Column{l.UnitColumn, l.SnapshotColumn}, l.Columns...)
	if slices.ContainsFunc(taken, func(c ledger.Column) bool { return c.Number == column+1 }) {
		return true
	} else if column >= len(p.Header) {
		return false
	}
	name := p.Header[column]
	isID := ledger.IsPlainID(name) || strings.EqualFold(name, p.Opts.ID)
	return isID || slices.Contains(ledger.RouteColumns, strings.ToLower(name)) ||
		ledger.IsTimeColumn(name, slices.Concat(ledger.StartNames, ledger.DurationNames, ledger.EndNames))
}

// Settle returns the first doubt that has a say, or else the reading's own error, which may be nil.
func (ds Doubts) Settle(p *ledger.Pass, failure error) error {
	refusal, _ := errors.AsType[*msg.Error](failure)
	for _, d := range ds.list {
		comesFirst := refusal == nil || int(d.line) < refusal.Line || int(d.line) == refusal.Line && refusal.Remedies == nil
		if comesFirst && ds.hasASay(p, d) {
			return ds.refuse(d)
		}
	}
	return failure
}

// Blame explains a sheet that has no layout by the cells that should have given it one.
func (ds Doubts) Blame(failure error) error {
	if refusal, ok := errors.AsType[*msg.Error](failure); ok && refusal.Remedies == nil {
		if i := slices.IndexFunc(ds.list, func(d doubt) bool { return d.cause == uncalculated }); i >= 0 {
			return errors.Join(failure, ds.refuse(ds.list[i]))
		}
	}
	return failure
}
