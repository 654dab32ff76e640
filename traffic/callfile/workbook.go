package callfile

import (
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/xlsx"
)

const zipStart = "PK\x03\x04"

// loadWorkbook writes one sheet out as CSV, a row to a line, for the same
// sniffers and readers as any other.
func (s *source) loadWorkbook(data []byte) error {
	book, err := xlsx.Open(data, MaxBytes)
	if errors.Is(err, xlsx.ErrNoWorkbook) {
		return s.errorf(0, "%v", foreignArchive(data))
	} else if err != nil {
		return s.errorf(0, "this is a zip archive, but not a readable xlsx workbook: %v", err)
	}
	chosen, err := s.chooseSheet(book)
	if err != nil {
		return err
	}
	s.sheet = chosen.Name
	cells := &sheet{source: s}
	survey, err := book.Read(chosen, cells.add)
	if _, placed := errors.AsType[*Error](err); err != nil && !placed {
		err = s.errorf(0, "sheet %q is damaged: %v", s.sheet, err)
	}
	if err != nil {
		return err
	}
	return cells.writeText(survey)
}

// chooseSheet takes a hidden sheet only when it is told to.
func (s *source) chooseSheet(book *xlsx.Book) (xlsx.Sheet, error) {
	if s.opts.Sheet != "" {
		var names []string
		for _, sheet := range book.Sheets {
			names = append(names, sheet.Name)
		}
		if found := findColumn(names, s.opts.Sheet); found != nil {
			return book.Sheets[found[0]], nil
		}
		return xlsx.Sheet{}, s.errorf(0, "there is no sheet %q, only %q", s.opts.Sheet, names)
	}
	var visible []xlsx.Sheet
	var choices, hidden []Remedy
	for _, sheet := range book.Sheets {
		switch {
		case !hasCells(book, sheet):
		case sheet.Hidden:
			hidden = append(hidden, remedy("that hidden sheet", Sheet.set(sheet.Name)))
		default:
			visible, choices = append(visible, sheet), append(choices, remedy("that sheet", Sheet.set(sheet.Name)))
		}
	}
	switch len(visible) {
	case 0:
		return xlsx.Sheet{}, s.advise(s.errorf(0, "the workbook shows no sheet with anything in it"), hidden...)
	case 1:
		if hidden != nil {
			s.remarks = append(s.remarks, s.note("passed over %s; %s picks one", count(len(hidden), "hidden sheet"), Sheet))
		}
		return visible[0], nil
	}
	return xlsx.Sheet{}, s.advise(s.errorf(0, "%d sheets have something in them", len(visible)), append(choices, hidden...)...)
}

// hasCells is true of a damaged sheet too, so that the damage gets reported.
func hasCells(book *xlsx.Book, sheet xlsx.Sheet) bool {
	_, err := book.Read(sheet, func(xlsx.Cell) error { return errors.New("found one") })
	return err != nil
}

// quantity finds an amount of data among words, as in "TB/day".
var quantity = regexp.MustCompile(`(?i)\b([kmgtp]i?(b|bits?|bytes?|bps|o)|bits?|bytes?|bps)\b|%`)

// asMeant keeps every digit that is stored, and any percent sign or unit that only the format shows.
// It is false for a label that speaks of data, but is no unit that we know.
func asMeant(c xlsx.Cell) (text string, ok bool) {
	unit := c.Label
	if unit == "" && len(c.Prefix) > 1 { // one letter there makes a name, as in T1
		unit = c.Prefix
	}
	if first, _, _ := strings.Cut(unit, " "); speedPattern.MatchString(first) { // as in "Gbps peak"
		unit = first
	}
	abbreviates := strings.EqualFold(unit, "k") && c.Scale == -3 || unit == "M" && c.Scale == -6 // 1500 shown as 1.5k
	if !isUnit([]byte(unit)) || abbreviates {
		return c.Text, !quantity.MatchString(c.Prefix + " " + c.Label)
	}
	value, _ := strconv.ParseFloat(c.Text, 64) // a Shown cell is a finite number
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	return fabric.FormatRate(exact.Mul(exact, powerOfTen(min(max(c.Scale, -MaxExponent), MaxExponent)))) + unit, true
}

// A doubt is a cell that may not be what it seems. It stops the reading only if the layout gives that cell a say.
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
	uncalculated:  "has a formula but no value that was worked out; open the workbook in a spreadsheet, recalculate it, and save it",
	dateForAmount: "is a date or a time, as a spreadsheet makes of 1/4; format the cell as a number, and type the amount again",
	strangeLabel:  "has a number format with a unit that is not one such as Mbps; give it a format that is",
	mergedDown:    "is merged with the cell above, so their amount may be for each or for both; unmerge them, and give each its own",
	mergedAcross:  "is merged with the cell to its left, so their amount may be for each or for both; unmerge them, and give each its own",
}

func (s *source) doubtError(d doubt) error {
	return s.errorf(int(d.line), "cell %v %s", xlsx.Place{Row: int(d.line) - 1, Column: int(d.column)}, doubtTexts[d.cause])
}

// hasASay reports whether a doubtful cell could change the calls or the cables.
func (p *parser) hasASay(d doubt) bool {
	l, line, column := p.layout, int(d.line), p.sheetColumns[d.column]
	switch {
	case line < l.HeaderLine || column < 0 || slices.Contains(p.totalLines, line):
		return false
	case l.Format != tableFormat:
		isAmount := line >= l.FirstLine && (column > 0 || !l.RowLabels)
		return isAmount || d.cause == uncalculated
	case d.cause != uncalculated:
		isRate := len(l.Columns) > rateRole && column+1 == l.Columns[rateRole].Number
		return isRate && line >= l.FirstLine
	}
	return line == l.HeaderLine || p.words == linkNames || p.reads(column) // any column of cables may hold their states
}

// reads reports whether anything is taken from a column of a table.
func (p *parser) reads(column int) bool {
	l := p.layout
	if slices.ContainsFunc(append([]Column{l.UnitColumn, l.SnapshotColumn}, l.Columns...), func(c Column) bool { return c.Number == column+1 }) {
		return true
	} else if column >= len(p.header) {
		return false
	}
	name := p.header[column]
	return isPlainID(name) || strings.EqualFold(name, p.opts.ID) || slices.Contains(routeColumns, strings.ToLower(name)) ||
		isTimeColumn(name, slices.Concat(startNames, durationNames, endNames))
}

// settleDoubts returns the first doubt that has a say, or else the reading's own error, which may be nil.
func (p *parser) settleDoubts(failure error) error {
	refusal, _ := errors.AsType[*Error](failure)
	for _, d := range p.doubts {
		comesFirst := refusal == nil || int(d.line) < refusal.Line || int(d.line) == refusal.Line && refusal.Remedies == nil
		if comesFirst && p.hasASay(d) {
			return p.doubtError(d)
		}
	}
	return failure
}

// blameDoubts explains a sheet that has no layout by the cells that should have given it one.
func (s *source) blameDoubts(failure error) error {
	if refusal, ok := errors.AsType[*Error](failure); ok && refusal.Remedies == nil {
		if i := slices.IndexFunc(s.doubts, func(d doubt) bool { return d.cause == uncalculated }); i >= 0 {
			return errors.Join(failure, s.doubtError(s.doubts[i]))
		}
	}
	return failure
}
