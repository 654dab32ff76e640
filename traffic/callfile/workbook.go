package callfile

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/closfab/closfab/fabric"
)

const zipStart = "PK\x03\x04"

// loadWorkbook writes one sheet out as CSV, a row to a line, for the same
// sniffers and readers as any other.
func (s *source) loadWorkbook(data []byte) (err error) {
	defer func() {
		if fault := recover(); fault != nil { // excelize trusts some of what it reads
			err = s.errorf(0, "the workbook is damaged: %v", fault)
		}
	}()
	// Equal limits keep it from unpacking into temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return s.errorf(0, "this is a zip archive, but not a readable xlsx workbook: %v", err)
	}
	defer func() { _ = book.Close() }()
	if s.sheet, err = s.chooseSheet(book); err != nil {
		return err
	}
	rows, err := s.readSheet(book)
	if _, placed := errors.AsType[*Error](err); err != nil && !placed {
		err = s.errorf(0, "sheet %q is damaged: %v", s.sheet, err)
	}
	if err != nil {
		return err
	}
	s.text = sheetAsCSV(rows, s.stated.positions == nil)
	return nil
}

func (s *source) chooseSheet(book *excelize.File) (string, error) {
	names := book.GetSheetList()
	if s.opts.Sheet != "" {
		if found := findColumn(names, s.opts.Sheet); found != nil {
			return names[found[0]], nil
		}
		return "", s.errorf(0, "there is no sheet %q, only %q", s.opts.Sheet, names)
	}
	var choices []Remedy
	for _, name := range names {
		if hasCells(book, name) {
			choices = append(choices, remedy("that sheet", Sheet.set(name)))
		}
	}
	switch len(choices) {
	case 0:
		return "", s.errorf(0, "this zip archive has no sheet with anything in it")
	case 1:
		return choices[0].Settings[0].Value, nil
	}
	return "", s.advise(s.errorf(0, "%d sheets have something in them", len(choices)), choices...)
}

func hasCells(book *excelize.File, sheet string) bool {
	rows, err := book.Rows(sheet)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if cells, _ := rows.Columns(excelize.Options{RawCellValue: true}); len(cells) > 0 {
			return true
		}
	}
	return false
}

// readSheet goes through a sheet as it is stored and as it is shown, side by side.
func (s *source) readSheet(book *excelize.File) (rows [][]string, err error) {
	// The row iterator passes over damage in silence, and this does not.
	if _, err := book.GetCellFormula(s.sheet, "A1"); err != nil {
		return nil, err
	}
	stored, storedErr := book.Rows(s.sheet)
	shown, shownErr := book.Rows(s.sheet)
	if err := errors.Join(storedErr, shownErr); err != nil {
		return nil, err
	}
	for width := 0; stored.Next() && shown.Next(); {
		cells, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		display, shownErr := shown.Columns(excelize.Options{})
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, err
		}
		width = max(width, len(cells))
		if width*(len(rows)+1) > fabric.MaxCalls {
			return nil, s.errorf(len(rows)+1, "the sheet is past the limit of %d cells", fabric.MaxCalls)
		}
		for i, value := range cells {
			name, _ := excelize.CoordinatesToCellName(i+1, len(rows)+1) // both are in range
			if value == "" {
				if formula, _ := book.GetCellFormula(s.sheet, name); formula != "" && !strings.Contains(formula, `""`) { // which may be its value
					return nil, s.errorf(len(rows)+1, "cell %s has a formula but no value; open the workbook in a spreadsheet, and save it", name)
				}
			} else if i < len(display) {
				cells[i] = asMeant(book, s.sheet, name, value, display[i])
			}
		}
		rows = append(rows, cells)
	}
	return rows, errors.Join(stored.Error(), stored.Close(), shown.Close())
}

var shownUnit = regexp.MustCompile(`(?i)[\d\s](%|[kmgt](?:b|bits?|bytes?)(?:ps|/s)|[gt])$`)

// asMeant keeps every digit that is stored, and any percent sign or unit that is only shown.
func asMeant(book *excelize.File, sheet, cell, stored, shown string) string {
	parts := shownUnit.FindStringSubmatch(shown)
	if parts == nil || stored == shown {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	exact, ok := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	if err != nil || !ok {
		return stored
	}
	id, _ := book.GetCellStyle(sheet, cell)
	code := "%" // of the built-in formats, only percentages come this far
	if style, err := book.GetStyle(id); err == nil && style.CustomNumFmt != nil {
		code, _, _ = strings.Cut(literals.ReplaceAllString(*style.CustomNumFmt, ""), ";")
	}
	// In a format, % shows a hundred times the value, and each comma after the digits a thousandth.
	thousandths := strings.Count(code[strings.LastIndexAny(code, "0#?")+1:], ",")
	return fabric.FormatRate(exact.Mul(exact, powerOfTen(2*strings.Count(code, "%")-3*thousandths))) + parts[1]
}

var literals = regexp.MustCompile(`"[^"]*"|\\.`)

// sheetAsCSV pads the rows to one width. If it may, it drops the empty columns on
// the left, unless a square of numbers needs them.
func sheetAsCSV(rows [][]string, trimLeft bool) (text []byte) {
	left, width, height, numeric := excelize.MaxColumns, 0, 0, true
	for _, row := range rows {
		if first := slices.IndexFunc(row, func(value string) bool { return value != "" }); first >= 0 {
			left, width, height = min(left, first), max(width, len(row)), height+1
			numeric = numeric && looksNumeric([]byte(row[first]))
		}
	}
	if !trimLeft || numeric && height == width && width > callRoles {
		left = 0
	}
	for _, row := range rows {
		for column := left; column < width && len(row) > 0; column++ {
			if column > left {
				text = append(text, ',')
			}
			if column >= len(row) {
				continue
			}
			value := strings.Join(strings.FieldsFunc(row[column], func(c rune) bool { return c == '\n' || c == '\r' }), " ")
			if _, comment := (&scanner{percent: true}).cutComment([]byte(value)); comment && column+1 < len(row) || strings.ContainsAny(value, `,"`) {
				value = fmt.Sprintf(`"%s"`, strings.ReplaceAll(value, `"`, `""`))
			}
			text = append(text, value...)
		}
		text = append(text, '\n')
	}
	return text
}
