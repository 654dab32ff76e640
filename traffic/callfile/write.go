package callfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
)

// WriteCalls writes a call file, with rates in links.
func WriteCalls(w io.Writer, calls *fabric.CallSet) error {
	return (&File{Calls: calls, source: &snapshot{}, linkSize: big.NewRat(1, 1)}).write(w, "", nil)
}

// WriteRoutes writes the calls in order, with their other columns and "middle".
// Rates are in the units of [Options.Capacity], after any scaling.
func (f *File) WriteRoutes(w io.Writer, middle []int32) error { return f.write(w, "middle", middle) }

// WriteParts writes the edges in order, with their other columns and "part".
func (f *File) WriteParts(w io.Writer, parts []int32) error { return f.write(w, "part", parts) }

// write adds a column of values, in place of any older one of that name.
func (f *File) write(w io.Writer, column string, values []int32) error {
	if column != "" && len(values) != len(f.Calls.Calls) {
		return fmt.Errorf("%d values of %s for %d calls", len(values), column, len(f.Calls.Calls))
	}
	rw := rowWriter{File: f, stale: -1, rateTexts: map[int64][]byte{}}
	header := []string{"ingress", "egress", "rate"}
	if rows := f.source.rows; rows != nil {
		header = slices.Clone(rows.header)
		if rw.stale = rows.column(column); rw.stale >= 0 {
			header = slices.Delete(header, rw.stale, rw.stale+1)
		}
	}
	if column != "" {
		header = append(header, column)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(append(AppendRecord(nil, header), '\n')) // Flush reports any error
	for i := range f.Calls.Calls {
		line := rw.appendCall(out.AvailableBuffer(), i)
		if column != "" {
			line = strconv.AppendInt(append(line, ','), int64(values[i]), 10)
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush()
}

type rowWriter struct {
	*File
	stale     int // a column to leave out, or -1
	rateTexts map[int64][]byte
	cells     scanner
}

func (w *rowWriter) appendCall(line []byte, i int) []byte {
	call, rows := w.Calls.Calls[i], w.source.rows
	if rows == nil {
		return appendRow(line, [][]byte{
			[]byte(w.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: call.Ingress})),
			[]byte(w.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: call.Egress})),
			w.rateText(call.Rate),
		})
	}
	rewrite := w.linkSize != nil && rows.rateColumn >= 0
	if !rewrite && w.stale < 0 {
		return append(line, rows.at(w.demand(i))...)
	}
	fields := w.cells.splitRow(rows.at(w.demand(i)))
	if rewrite {
		fields[rows.rateColumn] = w.rateText(call.Rate)
	}
	if w.stale >= 0 {
		fields = slices.Delete(fields, w.stale, w.stale+1)
	}
	return appendRow(line, fields)
}

func (w *rowWriter) rateText(units int64) []byte {
	const mostRemembered = 1 << 16
	text, known := w.rateTexts[units]
	if !known {
		rate := big.NewRat(units, w.Calls.Capacity)
		if text = []byte(fabric.FormatRate(rate.Mul(rate, w.linkSize))); len(w.rateTexts) < mostRemembered {
			w.rateTexts[units] = text
		}
	}
	return text
}

func (f *File) demand(call int) int32 {
	if f.demandOf != nil {
		return f.demandOf[call]
	}
	return int32(call)
}

// splitRow undoes appendRow.
func (s *scanner) splitRow(row []byte) [][]byte {
	s.delimiter, s.fields = ',', s.fields[:0]
	_, _ = s.splitQuoted(row) // appendRow wrote it, so it is well formed
	for i, field := range s.fields {
		s.fields[i] = restoreFormula(field)
	}
	return s.fields
}

// AppendRecord appends cells as a line of CSV, without its ending. A cell that a
// spreadsheet would run as a formula gets an apostrophe in front.
func AppendRecord(line []byte, cells []string) []byte {
	fields := make([][]byte, len(cells))
	for i, cell := range cells {
		fields[i] = []byte(cell)
	}
	return appendRow(line, fields)
}

func appendRow(line []byte, fields [][]byte) []byte {
	for i, field := range fields {
		if i > 0 {
			line = append(line, ',')
		}
		if isFormula(field) {
			field = append([]byte{'\''}, field...)
		}
		if needsQuotes(field) {
			field = slices.Concat([]byte(`"`), bytes.ReplaceAll(field, []byte(`"`), []byte(`""`)), []byte(`"`))
		}
		line = append(line, field...)
	}
	return line
}

// needsCare reports whether appendRow might change a field.
func needsCare(field []byte) bool {
	for _, c := range field {
		if c == ';' || c == '\t' {
			return true
		}
	}
	return len(field) > 0 && (field[0] < '0' || field[0] == '=' || field[0] == '@')
}

// needsQuotes covers semicolons and tabs too, at which some spreadsheets split.
func needsQuotes(field []byte) bool {
	_, comment := cutComment(field)
	return comment || bytes.ContainsAny(field, ",\"\n;\t")
}

// isFormula looks past apostrophes, so that adding one can always be undone.
func isFormula(field []byte) bool {
	bare := bytes.TrimLeft(field, "'")
	if len(bare) == 0 || bytes.IndexByte([]byte("=+-@"), bare[0]) < 0 {
		return false
	}
	_, negativeNumber := (&numberReader{}).readSimple(field[1:], 0)
	return field[0] != '-' || !negativeNumber
}

func restoreFormula(field []byte) []byte {
	if len(field) > 1 && field[0] == '\'' && isFormula(field[1:]) {
		return field[1:]
	}
	return field
}
