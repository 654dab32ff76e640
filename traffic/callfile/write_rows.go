package callfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// WriteCalls writes a call file, with rates in links.
func WriteCalls(w io.Writer, calls *fabric.CallSet) error {
	return write(w, &File{Calls: calls}, nil)
}

// WritePorts is [WriteCalls] with the columns "ingress_port" and "egress_port".
func WritePorts(w io.Writer, calls *fabric.CallSet, ingressPort, egressPort []int32) error {
	ports := []pathcells.Column{{Name: "ingress_port", Values: ingressPort}, {Name: "egress_port", Values: egressPort}}
	return write(w, &File{Calls: calls}, ports)
}

// WriteSteps is [File.WritePaths] with a column "step" too, unless steps is nil.
func (f *File) WriteSteps(w io.Writer, paths fabric.Paths, steps []int32) error {
	added := pathcells.Columns(f.topology(), paths, scan.Quote)
	var dropped []string
	if f.HasColumn("middle") { // an older routing's cables would be false of this one
		dropped = []string{"uplink", "downlink"}
	}
	if f.HasColumn("far_middle") {
		dropped = append(dropped, "top", "far_middle", "top_uplink", "top_downlink")
	}
	if steps != nil {
		added = append(added, pathcells.Column{Name: "step", Values: steps})
	}
	added = append(added, unitColumn(f, len(paths.Middle))...)
	return write(w, f, added, dropped...)
}

// WriteParts writes the edges in order, with their other columns and "part".
func (f *File) WriteParts(w io.Writer, parts []int32) error {
	return write(w, f, []pathcells.Column{{Name: "part", Values: parts}})
}

// write adds columns, in place of any older ones of those names, and drops some others.
func write(w io.Writer, f *File, added []pathcells.Column, dropped ...string) error {
	if err := checkWritable(f.Calls); err != nil {
		return err
	}
	var names []string
	for _, column := range added {
		if len(column.Values) != len(f.Calls.Calls) {
			return fmt.Errorf("%d values of %s for %d calls", len(column.Values), column.Name, len(f.Calls.Calls))
		}
		names = append(names, column.Name)
	}
	rw, header, err := newRowWriter(f, slices.Concat(names, dropped))
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(append(scan.AppendRecord(nil, append(header, names...)), '\n')) // Flush reports any error
	for i := range f.Calls.Calls {
		line := rw.appendCall(out.AvailableBuffer(), i)
		for c := range added {
			line = added[c].AppendCell(line, i)
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush()
}

type rowWriter struct {
	*File
	rows      *ledger.Rows
	origins   demandList
	rewrite   bool  // the rates
	stale     []int // columns to leave out, the last first
	rateTexts map[int64][]byte
	cells     scan.Scanner
}

func newRowWriter(f *File, replacing []string) (w *rowWriter, header []string, err error) {
	w = &rowWriter{File: f, rateTexts: map[int64][]byte{}}
	header = slices.Clone(f.header())
	if header == nil {
		return w, []string{"ingress", "egress", "rate"}, nil
	}
	w.rows = f.source.Rows
	for column, name := range slices.Backward(w.rows.Header) {
		ourUnit := column == w.rows.Unit && column == len(w.rows.Header)-1 && w.rows.IsRouted()
		if strings.EqualFold(name, "unit") && slices.Contains(replacing, "unit") { // of some other kind, such as a business unit
			header[column] = ledger.Displaced + name
		} else if slices.Contains(replacing, strings.ToLower(name)) || ourUnit && slices.Contains(replacing, "unit") {
			w.stale, header = append(w.stale, column), slices.Delete(header, column, column+1)
		}
	}
	var changed bool
	w.origins, changed, err = f.demandsOfCalls()
	w.rewrite = len(w.rows.Columns) > ledger.Rate && (changed || !f.isPlain)
	return w, header, err
}

func (w *rowWriter) appendCall(line []byte, i int) []byte {
	call := w.Calls.Calls[i]
	if w.rows == nil {
		own := w.ownCells(call)
		return scan.AppendRow(line, own[:])
	}
	var fields [][]byte
	switch demand := w.origins.Of(i); {
	case demand < 0:
		fields = make([][]byte, len(w.rows.Header))
		for role, column := range w.rows.Columns {
			fields[column] = w.ownCells(call)[role]
		}
	case w.rewrite:
		fields = w.cells.SplitRow(w.rows.At(demand))
		fields[w.rows.Columns[ledger.Rate]] = w.rateText(call.Rate)
		if w.IsCut() {
			own := w.ownCells(call)
			fields[w.rows.Columns[ledger.Ingress]], fields[w.rows.Columns[ledger.Egress]] = own[ledger.Ingress], own[ledger.Egress]
		}
	case w.stale != nil:
		fields = w.cells.SplitRow(w.rows.At(demand))
	default:
		return append(line, w.rows.At(demand)...)
	}
	for _, column := range w.stale {
		fields = slices.Delete(fields, column, column+1)
	}
	return scan.AppendRow(line, fields)
}

func (w *rowWriter) ownCells(call fabric.Call) [ledger.CallRoles][]byte {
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

func checkWritable(calls *fabric.CallSet) error {
	if calls == nil || calls.Capacity < 1 {
		return errors.New("there is no call set with a positive capacity to write")
	}
	for i, c := range calls.Calls {
		if min(c.Ingress, c.Egress) < 0 || c.Rate < 0 {
			return fmt.Errorf("call %d has a negative switch or rate", i)
		}
	}
	return nil
}
