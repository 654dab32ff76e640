package callfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// WriteCalls writes a call file, with rates in links.
func WriteCalls(w io.Writer, calls *fabric.CallSet) error { return (&File{Calls: calls}).write(w, nil) }

// WritePorts is [WriteCalls] with the columns "ingress_port" and "egress_port".
func WritePorts(w io.Writer, calls *fabric.CallSet, ingressPort, egressPort []int32) error {
	return (&File{Calls: calls}).write(w, []addedColumn{{name: "ingress_port", values: ingressPort}, {name: "egress_port", values: egressPort}})
}

// WriteRoutes writes the calls in order, with their other columns and "middle".
// Rates are in the units of [Options.Capacity], after any scaling. If they are speeds, a last column "unit" says which.
func (f *File) WriteRoutes(w io.Writer, middle []int32) error {
	return f.WritePaths(w, fabric.Paths{Middle: middle})
}

// WritePaths is [File.WriteRoutes], with "uplink" and "downlink" where the paths have
// them. Middle switches go by their names in the file's Cabling.
func (f *File) WritePaths(w io.Writer, paths fabric.Paths) error { return f.WriteSteps(w, paths, nil) }

// WriteSteps is [File.WritePaths] with a column "step" too, unless steps is nil.
func (f *File) WriteSteps(w io.Writer, paths fabric.Paths, steps []int32) error {
	added := []addedColumn{{name: "middle", values: paths.Middle}, {name: "uplink", values: paths.Uplink}, {name: "downlink", values: paths.Downlink}}
	for _, name := range f.Cabling.MiddleNames() {
		added[0].texts = append(added[0].texts, AppendRecord(nil, []string{name}))
	}
	var dropped []string
	if paths.Uplink == nil {
		added = added[:1]
	}
	if f.HasColumn("middle") { // an older routing's cables would be false of this one
		dropped = []string{"uplink", "downlink"}
	}
	if steps != nil {
		added = append(added, addedColumn{name: "step", values: steps})
	}
	if f.LinkSpeed != nil && f.linkSize != nil {
		unit := unitName(new(big.Rat).Quo(f.LinkSpeed, f.linkSize))
		added = append(added, addedColumn{name: "unit", values: make([]int32, len(paths.Middle)), texts: [][]byte{[]byte(unit)}})
	}
	return f.write(w, added, dropped...)
}

// WriteParts writes the edges in order, with their other columns and "part".
func (f *File) WriteParts(w io.Writer, parts []int32) error {
	return f.write(w, []addedColumn{{name: "part", values: parts}})
}

// An addedColumn has a value for each call.
type addedColumn struct {
	name   string
	values []int32
	texts  [][]byte // to write for the values; nil for numbers
}

// write adds columns, in place of any older ones of those names, and drops some others.
func (f *File) write(w io.Writer, added []addedColumn, dropped ...string) error {
	if err := checkWritable(f.Calls); err != nil {
		return err
	}
	var names []string
	for _, column := range added {
		if len(column.values) != len(f.Calls.Calls) {
			return fmt.Errorf("%d values of %s for %d calls", len(column.values), column.name, len(f.Calls.Calls))
		}
		names = append(names, column.name)
	}
	rw, header, err := f.newRowWriter(slices.Concat(names, dropped))
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(append(AppendRecord(nil, append(header, names...)), '\n')) // Flush reports any error
	for i := range f.Calls.Calls {
		line := rw.appendCall(out.AvailableBuffer(), i)
		for c := range added {
			if value := added[c].values[i]; uint(value) < uint(len(added[c].texts)) {
				line = append(append(line, ','), added[c].texts[value]...)
			} else {
				line = strconv.AppendInt(append(line, ','), int64(value), 10)
			}
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush()
}

// WriteLinks writes the working cables of the switches that have calls as a links
// file, with capacities in links. It has the columns side and cable, which is its number.
func WriteLinks(w io.Writer, calls *fabric.CallSet, cabling *fabric.Topology) error {
	if cabling.Middle() == 0 {
		return errors.New("a cabling with no end to its middle switches has no list")
	}
	ingresses, egresses := calls.Switches()
	if cables := float64(ingresses+egresses) * float64(cabling.Middle()) * float64(cabling.Parallel()); !cabling.Listed() && cables > fabric.MaxCalls {
		return fmt.Errorf("a list of the fabric's %.0f cables is past the limit of %d rows", cables, fabric.MaxCalls)
	}
	out, rates := bufio.NewWriter(w), rowWriter{File: &File{Calls: calls}, rateTexts: map[int64][]byte{}}
	_, _ = out.WriteString("switch,middle,capacity,side,cable\n") // Flush reports any error
	for side, switches := range []int{fabric.Ingress: ingresses, fabric.Egress: egresses} {
		for index := range int32(switches) {
			for c := range cabling.Cables(fabric.Switch{Side: fabric.Side(side), Index: index}) {
				if c.Capacity > 0 {
					cells := []string{calls.Name(c.Switch), cabling.MiddleName(c.Middle), string(rates.rateText(c.Capacity)), sideNames[side][0], strconv.Itoa(int(c.Number))}
					if _, err := out.Write(append(AppendRecord(out.AvailableBuffer(), cells), '\n')); err != nil {
						return err
					}
				}
			}
		}
	}
	return out.Flush()
}

type rowWriter struct {
	*File
	rows      *rows
	origins   origins
	rewrite   bool  // the rates
	stale     []int // columns to leave out, the last first
	rateTexts map[int64][]byte
	cells     scanner
}

func (f *File) newRowWriter(replacing []string) (w *rowWriter, header []string, err error) {
	w = &rowWriter{File: f, rateTexts: map[int64][]byte{}}
	header = slices.Clone(f.header())
	if header == nil {
		return w, []string{"ingress", "egress", "rate"}, nil
	}
	w.rows = f.source.rows
	for column, name := range slices.Backward(w.rows.header) {
		ourUnit := column == w.rows.unit && column == len(w.rows.header)-1 && w.rows.isRouted()
		if strings.EqualFold(name, "unit") && slices.Contains(replacing, "unit") { // of some other kind, such as a business unit
			header[column] = displaced + name
		} else if slices.Contains(replacing, strings.ToLower(name)) || ourUnit && slices.Contains(replacing, "unit") {
			w.stale, header = append(w.stale, column), slices.Delete(header, column, column+1)
		}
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
	case w.stale != nil:
		fields = w.cells.splitRow(w.rows.at(demand))
	default:
		return append(line, w.rows.at(demand)...)
	}
	for _, column := range w.stale {
		fields = slices.Delete(fields, column, column+1)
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
