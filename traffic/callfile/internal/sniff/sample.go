package sniff

import (
	"bytes"
	"errors"
	"slices"
	"sync"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A sample is the top of a file, on which the sniffers judge. The strict readers
// then hold the rest to what they found.
const (
	sampleLines = 1000
	sampleCells = 1 << 16
	fewestRows  = 4 // however wide they are
)

// A sample holds the first records under one delimiter.
type sample struct {
	records []Record // but for comments, and for empty lines
	remarks []Record // the comments

	delimiter byte
	tail      func() extent // of the rest of the file
}

func (sn sniffer) sampleWith(delimiter byte) (*sample, error) {
	s := sn.Scanner(delimiter)
	sm := &sample{delimiter: delimiter, tail: sync.OnceValue(func() (e extent) {
		for s.Next() {
			if !s.Comment && (len(s.Fields) > 1 || !s.Blank()) {
				e = e.then(extentOf(s.Width()))
			}
		}
		return e
	})}
	cells, lines := 0, sampleLines+max(0, sn.Stated.Header)
	for s.Lines < lines && (cells < sampleCells || len(sm.records) < fewestRows) && s.NextLeniently() {
		switch {
		case errors.Is(s.Err, scan.ErrTooWide):
			return nil, sn.Errorf(s.Line, "%v", s.Err)
		case s.Line < sn.Stated.Header || len(s.Fields) == 0 || len(s.Fields) == 1 && s.Blank():
		case s.Comment && s.Line != sn.Stated.Header:
			sm.remarks = append(sm.remarks, recordOf(&s))
		default:
			scan.JoinUnits(&s, ledger.CallRoles)
			sm.records, cells = append(sm.records, recordOf(&s)), cells+len(s.Fields)
		}
	}
	return sm, nil
}

// takeSample picks the first delimiter that makes rows of the lines. Titles may
// pass for rows under a wrong one, but the last line is no title.
func (sn sniffer) takeSample() (best *sample, err error) {
	most := 0
	for _, delimiter := range sn.Delimiters() {
		sm, err := sn.sampleWith(delimiter)
		if err != nil {
			return nil, err
		}
		rows, toTheEnd := sn.rowsIn(sm)
		if toTheEnd {
			rows *= 4
		}
		if rows > 3*most || rows == most && !toTheEnd && (best == nil || delimiter == ',') {
			best, most = sm, rows
		}
	}
	return best, nil
}

// rowsIn counts the records that could be rows, and says whether the last is one.
func (sn sniffer) rowsIn(sm *sample) (rows int, toTheEnd bool) {
	for _, r := range sm.records {
		if r.width == 0 {
			continue
		}
		toTheEnd = couldBeRow(r, sn.Roles) && !slices.ContainsFunc(r.cells, sm.cutsWrongly)
		if toTheEnd {
			rows++
		}
	}
	return rows, toTheEnd
}

// couldBeRow finds a row of a table, or of a matrix however narrow: "a,b,0.5" or "0,1".
func couldBeRow(r Record, roles int) bool {
	hasNumber := slices.ContainsFunc(r.cells, cell.IsNumber)
	ofTable := r.width >= roles && (hasNumber || roles == ledger.EdgeRoles)
	return ofTable || len(r.cells) > 1 && hasNumber && !slices.ContainsFunc(r.cells, cell.IsText)
}

// cutsWrongly finds a cell that shows another delimiter to be the true one: "a," where spaces cut "a, b, 0.5".
func (sm *sample) cutsWrongly(c cell) bool {
	if sm.delimiter == ',' || len(c.Text) == 0 {
		return false
	}
	if last := c.Text[len(c.Text)-1]; last == ',' || last == ';' {
		return true
	}
	return sm.delimiter == scan.Whitespace && c.IsText() && bytes.ContainsAny(c.Text, ",;|")
}

// An extent counts rows: those with a value, and the empty ones among and after them.
type extent struct{ filled, among, after int }

func (e extent) then(next extent) extent {
	if next.filled == 0 {
		return extent{e.filled, e.among, e.after + next.after}
	}
	return extent{e.filled + next.filled, e.among + e.after + next.among, next.after}
}

func extentOf(width int) extent {
	if width == 0 {
		return extent{after: 1}
	}
	return extent{filled: 1}
}

// extent counts the rows from a line to the end of the file.
func (sm *sample) extent(line int) (e extent) {
	for _, r := range sm.records {
		if r.line >= line {
			e = e.then(extentOf(r.width))
		}
	}
	return e.then(sm.tail())
}

// rowsFrom returns the first few rows of a table.
func (sn sniffer) rowsFrom(delimiter byte, line int) (rows []Record) {
	const few = 20
	for s := sn.Scanner(delimiter).From(line); len(rows) < few && s.NextData(); {
		rows = append(rows, recordOf(&s))
	}
	return rows
}
