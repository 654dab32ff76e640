package workbook

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// mostCells limits a sheet: the rows that hold something, times the columns that are read.
const mostCells = fabric.MaxCalls

// widestGap limits the empty cells between two columns that are spelled out.
const widestGap = 1 << 16

// A sheet holds the filled cells of one, to lay them out as CSV.
type sheet struct {
	*ledger.Source
	rows    []sheetRow
	columns []sheetColumn
	cells   int
	places  []int // of the columns in the text, or -1
	doubts  []doubt
}

type sheetRow struct {
	number  int // from 0
	cells   []sheetCell
	amounts int // among them
}

type sheetCell struct {
	text   string
	column int32
}

type sheetColumn struct {
	filled  bool
	topRow  int  // among the sheet's rows
	matters bool // some cell is more than a remark
}

func (s *sheet) tooManyCells(row int) error {
	return s.Errorf(row+1, "the sheet is past the limit of %d cells", mostCells)
}

func (s *sheet) doubt(at Place, cause doubtCause) {
	s.doubts = append(s.doubts, doubt{int32(at.Row + 1), int32(at.Column), cause})
}

func (s *sheet) add(c Cell) error {
	s.cells++
	if s.cells > mostCells {
		return s.tooManyCells(c.Row)
	}
	text := s.textOf(c)
	if len(s.rows) == 0 {
		s.rows = []sheetRow{{number: c.Row}}
	} else if above := s.rows[len(s.rows)-1]; above.number != c.Row {
		s.rows = append(s.rows, sheetRow{number: c.Row, cells: make([]sheetCell, 0, len(above.cells))})
	}
	for len(s.columns) <= c.Column {
		s.columns = append(s.columns, sheetColumn{})
	}
	row, column := &s.rows[len(s.rows)-1], &s.columns[c.Column]
	row.cells = append(row.cells, sheetCell{text, int32(c.Column)})
	if !column.filled {
		column.filled, column.topRow = true, len(s.rows)-1
	}
	if numeric.IsNumber([]byte(text)) || c.Kind == Uncalculated {
		row.amounts, column.matters = row.amounts+1, true
	}
	column.matters = column.matters || !s.couldBeRemark(text)
	return nil
}

func (s *sheet) textOf(c Cell) string {
	switch c.Kind {
	case Uncalculated:
		s.doubt(c.Place, uncalculated)
	case Date:
		s.doubt(c.Place, dateForAmount)
	case Shown:
		text, known := asMeant(c)
		if !known {
			s.doubt(c.Place, strangeLabel)
		}
		return text
	case Boolean:
		if s.Inventory { // so that it shows as a state
			return strconv.FormatBool(c.Text != "0")
		}
	case Plain:
	}
	return c.Text
}

func (s *sheet) couldBeRemark(text string) bool {
	cell := []byte(text)
	givesUnit := units.IsUnit(cell) || units.UnitNamedIn(cell) != ""
	return !scan.IsBlank(cell) && !scan.IsMissing(cell) && !givesUnit && (s.Matters == nil || !s.Matters(text))
}

func (r *sheetRow) find(column int) (place int, found bool) {
	return slices.BinarySearchFunc(r.cells, column, func(c sheetCell, column int) int { return int(c.column) - column })
}

func (s *sheet) findRow(number int) (place int, found bool) {
	return slices.BinarySearchFunc(s.rows, number, func(r sheetRow, number int) int { return r.number - number })
}

// unmerge gives a merged cell's value to each row that it spans and that holds anything, as a name needs.
// An amount cannot be shared out so, and becomes a doubt.
func (s *sheet) unmerge(merged Range) error {
	first, column := merged.First, merged.First.Column
	top, found := s.findRow(first.Row)
	if !found {
		return nil
	}
	place, found := s.rows[top].find(column)
	if !found {
		return nil
	}
	value := s.rows[top].cells[place]
	if ledger.NamesRole(value.text, ledger.Ingress) { // a banner beside a matrix, and no switch
		return nil
	}
	isAmount := !scan.CellOf([]byte(value.text)).IsZero() && numeric.IsNumber([]byte(value.text))
	if isAmount && merged.Last.Column > column && column+1 < len(s.columns) {
		s.doubt(Place{Row: first.Row, Column: column + 1}, mergedAcross)
	}
	for i := top + 1; i < len(s.rows) && s.rows[i].number <= merged.Last.Row; i++ {
		row := &s.rows[i]
		s.cells++
		if s.cells > mostCells {
			return s.tooManyCells(row.number)
		}
		if place, hides := row.find(column); hides { // a value that the merged cell covers
			row.cells[place] = value
		} else {
			row.cells = slices.Insert(row.cells, place, value)
		}
		if isAmount {
			s.doubt(Place{Row: row.number, Column: column}, mergedDown)
		}
	}
	return nil
}

// remarksStart returns the column from which on there are only remarks in the margin: words with no heading over them.
func (s *sheet) remarksStart() int {
	firstWide := slices.IndexFunc(s.rows, func(r sheetRow) bool { return len(r.cells) >= ledger.CallRoles })
	least := 0
	if s.Stated.Positions != nil {
		least = slices.Max(s.Stated.Positions) + 1
	}
	for end := len(s.columns); end > least; end-- {
		c := s.columns[end-1]
		if !c.filled {
			continue
		}
		top := &s.rows[c.topRow]
		_, adjoins := top.find(end - 2)
		headed := len(top.cells) > 1 && top.amounts == 0 || c.topRow == firstWide && adjoins
		if c.matters || headed || firstWide < 0 {
			return end
		}
	}
	return min(least, len(s.columns))
}

// placeColumns gives each of the sheet's columns its place in the text, or -1, and returns the text's width.
func (s *sheet) placeColumns() (width int) {
	end := s.remarksStart()
	s.places = slices.Repeat([]int{-1}, len(s.columns))
	// Empty columns on the left are a margin, unless they are counted by the user or needed for a square of numbers.
	startsWithText := func(r sheetRow) bool { return !numeric.IsNumber([]byte(r.cells[0].text)) }
	square := len(s.rows) == end && end > ledger.CallRoles && !slices.ContainsFunc(s.rows, startsWithText)
	counted := s.Stated.Positions != nil
	gap := 0
	for column, c := range s.columns[:end] {
		switch {
		case !c.filled:
			gap++
			continue
		case counted && column <= slices.Max(s.Stated.Positions):
		case width == 0 && !square:
			gap = 0
		case gap > len(s.rows) && gap*len(s.rows) > widestGap: // too wide to be part of a matrix, and costly to spell out
			gap = 1
		}
		s.places[column], width, gap = width+gap, width+gap+1, 0
	}
	return width
}

func (s *sheet) writeText(survey Survey) error {
	for _, merged := range survey.Merged {
		if err := s.unmerge(merged); err != nil {
			return err
		}
	}
	slices.SortStableFunc(s.doubts, func(a, b doubt) int { return cmp.Compare(a.line, b.line) })
	width := s.placeColumns()
	if width*len(s.rows) > mostCells {
		return s.tooManyCells(s.rows[mostCells/width].number)
	}
	lines := 0
	for _, row := range s.rows {
		s.Text = append(s.Text, bytes.Repeat([]byte{'\n'}, row.number-lines)...)
		s.Text, lines = append(s.appendRow(s.Text, row, width), '\n'), row.number+1
		if len(s.Text) > scan.MaxBytes { // one shared text can stand in many cells
			return s.Errorf(lines, "%v", scan.ErrTooLarge)
		}
	}
	s.remarkOn(survey)
	return nil
}

func (s *sheet) appendRow(text []byte, row sheetRow, width int) []byte {
	at := 0
	for i, c := range row.cells {
		place := s.places[c.column]
		if place < 0 && i == 0 {
			return text
		} else if place < 0 || len(text) > scan.MaxBytes {
			break
		}
		for ; at < place; at++ {
			text = append(text, ',')
		}
		value := c.text
		if strings.ContainsAny(value, "\r\n") {
			value = strings.Join(strings.FieldsFunc(value, func(c rune) bool { return c == '\n' || c == '\r' }), " ")
		}
		if scan.LooksLikeComment([]byte(value)) && i+1 < len(row.cells) || strings.ContainsAny(value, `,"`) {
			value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
		}
		text = append(text, value...)
	}
	for ; at < width-1; at++ {
		text = append(text, ',')
	}
	return text
}

// remarkOn tells of what the user may see otherwise than it is read.
func (s *sheet) remarkOn(survey Survey) {
	hiddenColumns := 0
	var margin []string
	for column, c := range s.columns {
		switch {
		case !c.filled:
		case s.places[column] < 0:
			margin = append(margin, Place{Row: s.rows[c.topRow].number, Column: column}.String())
		case slices.ContainsFunc(survey.HiddenColumns, func(run [2]int) bool { return run[0] <= column && column <= run[1] }):
			hiddenColumns++
		}
	}
	if margin != nil {
		s.Remarks = append(s.Remarks, s.Note("skipped the remarks in the margin, such as %s", margin[0]))
	}
	if survey.HiddenRows > 0 {
		s.Remarks = append(s.Remarks, s.Note("read %s too; a filter leaves nothing out, so delete what is not to count",
			msg.Count(survey.HiddenRows, "hidden row")))
	}
	if hiddenColumns > 0 {
		s.Remarks = append(s.Remarks, s.Note("read %s too", msg.Count(hiddenColumns, "hidden column")))
	}
}
