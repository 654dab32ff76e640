// Package workbook reads xlsx files. [Load] lays one sheet out as CSV, and keeps its [Doubts] about the cells. It
// streams the sheet itself, since a spreadsheet library holds every cell up to the farthest.
package workbook

import (
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Load makes one sheet the source's text: CSV, a row to a line, for the same
// sniffers and readers as any other.
func Load(src *ledger.Source, data []byte) (Doubts, error) {
	book, err := openBook(data, scan.MaxBytes)
	if errors.Is(err, errNoWorkbook) {
		return Doubts{}, src.Errorf(0, "%v", scan.ForeignArchive(data))
	} else if err != nil {
		return Doubts{}, src.Errorf(0, "this is a zip archive, but not a readable xlsx workbook: %v", err)
	}
	chosen, err := chooseSheet(src, book)
	if err != nil {
		return Doubts{}, err
	}
	src.Sheet = chosen.Name
	cells := &sheet{Source: src}
	survey, err := book.Read(chosen, cells.add)
	if _, placed := errors.AsType[*msg.Error](err); err != nil && !placed {
		err = src.Errorf(0, "sheet %q is damaged: %v", src.Sheet, err)
	}
	if err == nil {
		err = cells.writeText(survey)
	}
	return Doubts{src.Reporter, cells.doubts, cells.places}, err
}

// chooseSheet takes a hidden sheet only when it is told to.
func chooseSheet(s *ledger.Source, book *Book) (Sheet, error) {
	if s.Opts.Sheet != "" {
		var names []string
		for _, sheet := range book.Sheets {
			names = append(names, sheet.Name)
		}
		if found := ledger.FindColumn(names, s.Opts.Sheet); found != nil {
			return book.Sheets[found[0]], nil
		}
		return Sheet{}, s.Errorf(0, "there is no sheet %q, only %q", s.Opts.Sheet, names)
	}
	var visible []Sheet
	var choices, hidden []msg.Remedy
	for _, sheet := range book.Sheets {
		switch {
		case !hasCells(book, sheet):
		case sheet.Hidden:
			hidden = append(hidden, msg.Suggest("that hidden sheet", msg.Set(msg.Sheet, sheet.Name)))
		default:
			visible, choices = append(visible, sheet), append(choices, msg.Suggest("that sheet", msg.Set(msg.Sheet, sheet.Name)))
		}
	}
	switch len(visible) {
	case 0:
		return Sheet{}, s.Advise(s.Errorf(0, "the workbook shows no sheet with anything in it"), hidden...)
	case 1:
		if hidden != nil {
			s.Remarks = append(s.Remarks, s.Note("passed over %s; %s picks one",
				msg.Count(len(hidden), "hidden sheet"), msg.Sheet))
		}
		return visible[0], nil
	}
	return Sheet{}, s.Advise(s.Errorf(0, "%d sheets have something in them", len(visible)), append(choices, hidden...)...)
}

// hasCells is true of a damaged sheet too, so that the damage gets reported.
func hasCells(book *Book, sheet Sheet) bool {
	_, err := book.Read(sheet, func(Cell) error { return errors.New("found one") })
	return err != nil
}

// quantity finds an amount of data among words, as in "TB/day".
var quantity = regexp.MustCompile(`(?i)\b([kmgtp]i?(b|bits?|bytes?|bps|o)|bits?|bytes?|bps)\b|%`)

// asMeant keeps every digit that is stored, and any percent sign or unit that only the format shows.
// It is false for a label that speaks of data, but is no unit that we know.
func asMeant(c Cell) (text string, ok bool) {
	unit := c.Label
	if unit == "" && len(c.Prefix) > 1 { // one letter there makes a name, as in T1
		unit = c.Prefix
	}
	if first, _, _ := strings.Cut(unit, " "); ledger.SpeedPattern.MatchString(first) { // as in "Gbps peak"
		unit = first
	}
	abbreviates := strings.EqualFold(unit, "k") && c.Scale == -3 || unit == "M" && c.Scale == -6 // 1500 shown as 1.5k
	if !units.IsUnit([]byte(unit)) || abbreviates {
		return c.Text, !quantity.MatchString(c.Prefix + " " + c.Label)
	}
	value, _ := strconv.ParseFloat(c.Text, 64) // a Shown cell is a finite number
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	scale := numeric.PowerOfTen(min(max(c.Scale, -numeric.MaxExponent), numeric.MaxExponent))
	return fabric.FormatRate(exact.Mul(exact, scale)) + unit, true
}
