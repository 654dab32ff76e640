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
	return (&File{Calls: calls}).write(w, "", nil)
}

// WriteRoutes writes the calls in order, with their other columns and "middle".
// Rates are in the units of [Options.Capacity], after any scaling.
func (f *File) WriteRoutes(w io.Writer, middle []int32) error { return f.write(w, "middle", middle) }

// WriteParts writes the edges in order, with their other columns and "part".
func (f *File) WriteParts(w io.Writer, parts []int32) error { return f.write(w, "part", parts) }

// write adds a column of values, in place of any older one of that name.
func (f *File) write(w io.Writer, column string, values []int32) error {
	if err := checkWritable(f.Calls); err != nil {
		return err
	}
	if column != "" && len(values) != len(f.Calls.Calls) {
		return fmt.Errorf("%d values of %s for %d calls", len(values), column, len(f.Calls.Calls))
	}
	rw, header, err := f.newRowWriter(column)
	if err != nil {
		return err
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
	rows      *rows
	origins   origins
	rewrite   bool // the rates
	stale     int  // a column to leave out, or -1
	rateTexts map[int64][]byte
	cells     scanner
}

func (f *File) newRowWriter(replacing string) (w *rowWriter, header []string, err error) {
	w = &rowWriter{File: f, stale: -1, rateTexts: map[int64][]byte{}}
	header = slices.Clone(f.header())
	if header == nil {
		return w, []string{"ingress", "egress", "rate"}, nil
	}
	w.rows = f.source.rows
	w.stale = w.rows.column(replacing)
	if w.stale >= 0 {
		header = slices.Delete(header, w.stale, w.stale+1)
	}
	var changed bool
	w.origins, changed, err = f.origins()
	w.rewrite = len(w.rows.columns) > rateRole && (changed || !f.plain)
	return w, header, err
}

func (w *rowWriter) appendCall(line []byte, i int) []byte {
	call := w.Calls.Calls[i]
	if w.rows == nil {
		own := w.ownCells(call)
		return appendRow(line, own[:])
	}
	var fields [][]byte
	switch demand := w.origins.of(i); {
	case demand < 0:
		fields = make([][]byte, len(w.rows.header))
		for role, column := range w.rows.columns {
			fields[column] = w.ownCells(call)[role]
		}
	case w.rewrite:
		fields = w.cells.splitRow(w.rows.at(demand))
		fields[w.rows.columns[rateRole]] = w.rateText(call.Rate)
	case w.stale >= 0:
		fields = w.cells.splitRow(w.rows.at(demand))
	default:
		return append(line, w.rows.at(demand)...)
	}
	if w.stale >= 0 {
		fields = slices.Delete(fields, w.stale, w.stale+1)
	}
	return appendRow(line, fields)
}

func (w *rowWriter) ownCells(call fabric.Call) [callRoles][]byte {
	return [...][]byte{
		[]byte(w.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: call.Ingress})),
		[]byte(w.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: call.Egress})),
		w.rateText(call.Rate),
	}
}

func (w *rowWriter) rateText(units int64) []byte {
	const mostRemembered = 1 << 16
	text, known := w.rateTexts[units]
	if !known {
		rate := big.NewRat(units, w.Calls.Capacity)
		if w.linkSize != nil {
			rate.Mul(rate, w.linkSize)
		}
		text = []byte(fabric.FormatRate(rate))
		if len(w.rateTexts) < mostRemembered {
			w.rateTexts[units] = text
		}
	}
	return text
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
	_, comment := (&scanner{percent: true}).cutComment(field)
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
