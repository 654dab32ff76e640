package sniff

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A tableDraft is a table whose columns are still to be chosen.
type tableDraft struct {
	header    *Record // nil without one
	rows      []Record
	numbered  bool // the rows start with a column that the header leaves out
	delimiter byte // 0 in JSON
}

func (t tableDraft) names() []string {
	if t.header == nil {
		first, second := t.rows[0], t.rows[min(1, len(t.rows)-1)] // the first may end in empty cells
		return make([]string, max(first.width, min(len(first.cells), second.width)))
	}
	names := textsOf(t.header.cells[:t.header.width])
	if t.numbered {
		return slices.Insert(names, 0, "")
	}
	return names
}

func (t tableDraft) propose(columns []int, s Support) Proposal {
	names := t.names()
	for len(names) <= slices.Max(columns) {
		names = append(names, "")
	}
	l := ledger.Layout{Format: ledger.TableFormat, JSON: t.delimiter == 0, Width: len(names), RowLabels: t.numbered}
	if !l.JSON {
		l.Delimiter = ledger.DelimiterName(t.delimiter)
	}
	if t.header != nil {
		l.HeaderLine, l.FirstLine = t.header.line, t.header.lastLine+1
	} else {
		l.FirstLine = t.rows[0].line
	}
	for _, column := range columns {
		l.Columns = append(l.Columns, ledger.Column{Number: column + 1, Name: names[column]})
	}
	if len(columns) > ledger.Rate {
		l.Unit, l.UnitColumn = t.findUnits(names, columns)
	}
	return Proposal{l, s}
}

// findUnits returns the unit that all the rates have, and the column that gives each its own. Either may be none.
func (t tableDraft) findUnits(names []string, taken []int) (unit string, units ledger.Column) {
	unit = ledger.ColumnUnit(names[taken[ledger.Rate]])
	for column, name := range names {
		cells := columnOf(t.rows, column)
		if slices.Contains(taken, column) || !holdsUnits(cells, name, column == taken[ledger.Rate]+1) {
			continue
		}
		if texts := slices.Compact(textsOf(cells)); len(texts) == 1 && unit == "" {
			unit = texts[0] // so that a bare capacity is in it too
		}
		return unit, ledger.Column{Number: column + 1, Name: name}
	}
	return unit, ledger.Column{}
}

// holdsUnits finds a column of units by its name or, next to the rates, by its speeds: "a,b,25,Gbps".
func holdsUnits(cells []cell, name string, afterRates bool) bool {
	switch name = strings.ToLower(name); {
	case strings.HasPrefix(name, ledger.Displaced):
		return false
	case namesUnits(name):
		return slices.ContainsFunc(cells, func(c cell) bool { return units.IsUnit(c.Text) })
	}
	isSpeed := func(c cell) bool { return ledger.SpeedPattern.Match(c.Text) && units.IsUnit(c.Text) }
	return afterRates && len(cells) > 0 && all(cells, isSpeed)
}

// namesUnits finds "unit", "uom" or "rate_unit", but not "business unit".
func namesUnits(name string) bool {
	if of, last := ledger.SplitName(name); last == "unit" || last == "units" {
		return ledger.NamesRole(of, ledger.Rate) || ledger.LinkWords.Names(of, ledger.Rate)
	}
	return name == "unit" || name == "units" || name == "uom"
}

// withEachRate proposes the ends with each other column of numbers as the rate.
func (t tableDraft) withEachRate(ends []int, s Support) (proposals []Proposal) {
	const most = 8
	var fixed, unlikely []Proposal
	names := t.names()
	for column, name := range names {
		cells, columns := columnOf(t.rows, column), append(slices.Clone(ends), column)
		switch {
		case slices.Contains(ends, column) || len(cells) > 0 && !slices.ContainsFunc(cells, cell.IsNumber):
		case column < slices.Max(ends) || labelsRows(name, cells):
			unlikely = append(unlikely, t.propose(columns, Possible))
		case len(cells) > 2 && constant(cells) && len(names) > ledger.CallRoles+1: // as a port or a priority is
			fixed = append(fixed, t.propose(columns, s))
		default:
			proposals = append(proposals, t.propose(columns, s))
		}
		if len(proposals)+len(fixed)+len(unlikely) == most {
			break
		}
	}
	proposals = append(proposals, fixed...)
	if proposals == nil {
		return unlikely
	}
	return proposals
}

// labelsRows finds numbers that measure nothing: 1, 2, 3 and so on, or those under "time" or "Demand ID".
func labelsRows(name string, cells []cell) bool {
	isTime := slices.Contains(ledger.TimeNames, ledger.ColumnName(name))
	return len(cells) > 2 && scan.Counting(cells) || isTime || ledger.IsPlainID(name)
}

// chooseColumns takes the columns that the user gave, or else the first ones after any index.
func (sn sniffer) chooseColumns(t tableDraft) []Proposal {
	if sn.Stated.Positions != nil {
		return []Proposal{t.propose(sn.Stated.Positions, Likely)}
	}
	ends, stated := t.likelyEnds(sn.Roles), sn.Stated.Format == ledger.TableFormat
	if sn.Roles == ledger.EdgeRoles {
		return []Proposal{t.propose(ends, LikelyIf(stated || t.listsEdges()))}
	}
	s := LikelyIf(t.isBareTriples() && (stated || couldBeSwitches(endsOf(t.rows, ends))))
	if t.hasBareIndex() {
		return append(t.withEachRate([]int{1, 2}, s), t.withEachRate(ends, s)...)
	}
	return t.withEachRate(ends, s)
}

// likelyEnds goes by a word in the names, as in "bytes,src_leaf,dst_leaf", or else skips an index, as in "id,a,b,c".
func (t tableDraft) likelyEnds(roles int) []int {
	names := t.names()
	from := slices.IndexFunc(names, func(name string) bool { return ledger.HintsAt(name, ledger.Ingress) })
	to := slices.IndexFunc(names, func(name string) bool { return ledger.HintsAt(name, ledger.Egress) })
	switch {
	case min(from, to) >= 0 && from != to && roles == ledger.CallRoles:
		return []int{from, to}
	case t.header != nil && len(names) > roles && slices.Contains(ledger.IndexNames, strings.ToLower(names[0])):
		return []int{1, 2}
	}
	return []int{0, 1}
}

// listsEdges finds rows that are too narrow for a matrix, or too wordy: "1,2", or "a,b,3,4".
func (t tableDraft) listsEdges() bool {
	return len(t.names()) <= ledger.CallRoles || t.header != nil || slices.ContainsFunc(columnOf(t.rows, 1), cell.IsText)
}

// isBareTriples finds three columns with no header and no empty corner: "a,b,0.5".
func (t tableDraft) isBareTriples() bool {
	return t.header == nil && len(t.names()) == ledger.CallRoles && !t.rows[0].cells[0].IsBlank()
}

// couldBeSwitches is true of leaf1 and of 7, but not of 0.5 among numbers.
func couldBeSwitches(cells []cell) bool {
	return slices.ContainsFunc(cells, cell.IsText) || !slices.ContainsFunc(cells, cell.IsFraction)
}

// hasBareIndex finds rows that count, with no header: "0,a,b,0.5", then "1,c,d,0.5" and so on.
func (t tableDraft) hasBareIndex() bool {
	return t.header == nil && len(t.names()) > ledger.CallRoles && len(t.rows) > 2 && scan.Counting(columnOf(t.rows, 0))
}
