// Package output writes calls, routes, plans and cables as CSV, with the other columns that the calls came with.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/convert"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Calls writes a call file, with rates in links.
func Calls(w io.Writer, calls *fabric.CallSet) error {
	return write(w, &convert.File{Calls: calls}, nil)
}

// Ports is [Calls] with the columns "ingress_port" and "egress_port".
func Ports(w io.Writer, calls *fabric.CallSet, ingressPort, egressPort []int32) error {
	ports := []addedColumn{{name: "ingress_port", values: ingressPort}, {name: "egress_port", values: egressPort}}
	return write(w, &convert.File{Calls: calls}, ports)
}

// Routes writes the calls in order, with their other columns, their paths and, unless it is nil, their steps.
func Routes(w io.Writer, f *convert.File, paths fabric.Paths, steps []int32) error {
	added := pathColumns(f.Topology(), paths)
	var dropped []string
	if f.HasColumn("middle") { // an older routing's cables would be false of this one
		dropped = []string{"uplink", "downlink"}
	}
	if f.HasColumn("far_middle") {
		dropped = append(dropped, "top", "far_middle", "top_uplink", "top_downlink")
	}
	if steps != nil {
		added = append(added, addedColumn{name: "step", values: steps})
	}
	added = append(added, unitColumn(f, len(paths.Middle))...)
	return write(w, f, added, dropped...)
}

// Parts writes the edges in order, with their other columns and "part".
func Parts(w io.Writer, f *convert.File, parts []int32) error {
	return write(w, f, []addedColumn{{name: "part", values: parts}})
}

// An addedColumn has a value for each call.
type addedColumn struct {
	name   string
	values []int32
	texts  [][]byte // to write for the values; nil for numbers
}

// write adds columns, in place of any older ones of those names, and drops some others.
func write(w io.Writer, f *convert.File, added []addedColumn, dropped ...string) error {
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
	rw, header, err := newRowWriter(f, slices.Concat(names, dropped))
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(append(scan.AppendRecord(nil, append(header, names...)), '\n')) // Flush reports any error
	for i := range f.Calls.Calls {
		line := rw.appendCall(out.AvailableBuffer(), i)
		for c := range added {
			line = added[c].appendCell(line, i)
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush()
}

// Links writes the working cables of the switches that have calls as a links
// file, with capacities in links. It has the columns side and cable, which is its number.
func Links(w io.Writer, calls *fabric.CallSet, cabling *fabric.Topology) error {
	if cabling.Middle() == 0 {
		return errors.New("a cabling with no end to its middle switches has no list")
	}
	if cabling.HasLongPaths() {
		return tieredLinks(w, calls, cabling)
	}
	ingresses, egresses := calls.Switches()
	cables := float64(ingresses+egresses) * float64(cabling.Middle()) * float64(cabling.Parallel())
	if !cabling.Listed() && cables > fabric.MaxCalls {
		return fmt.Errorf("a list of the fabric's %.0f cables is past the limit of %d rows", cables, fabric.MaxCalls)
	}
	sides := [...]string{fabric.Ingress: "ingress", fabric.Egress: "egress"}
	out, rates := bufio.NewWriter(w), rowWriter{File: &convert.File{Calls: calls}, rateTexts: map[int64][]byte{}}
	_, _ = out.WriteString("switch,middle,capacity,side,cable\n") // Flush reports any error
	for side, switches := range []int{fabric.Ingress: ingresses, fabric.Egress: egresses} {
		for index := range int32(switches) {
			for c := range cabling.Cables(fabric.Switch{Side: fabric.Side(side), Index: index}) {
				if c.Capacity > 0 {
					capacity, number := string(rates.rateText(c.Capacity)), strconv.Itoa(int(c.Number))
					cells := []string{calls.Name(c.Switch), cabling.MiddleName(c.Middle), capacity, sides[side], number}
					if _, err := out.Write(append(scan.AppendRecord(out.AvailableBuffer(), cells), '\n')); err != nil {
						return err
					}
				}
			}
		}
	}
	return out.Flush()
}

type rowWriter struct {
	*convert.File
	rows      *ledger.Rows
	origins   convert.Origins
	rewrite   bool  // the rates
	stale     []int // columns to leave out, the last first
	rateTexts map[int64][]byte
	cells     scan.Scanner
}

func newRowWriter(f *convert.File, replacing []string) (w *rowWriter, header []string, err error) {
	w = &rowWriter{File: f, rateTexts: map[int64][]byte{}}
	header = slices.Clone(f.Header())
	if header == nil {
		return w, []string{"ingress", "egress", "rate"}, nil
	}
	w.rows = f.Source.Rows
	for column, name := range slices.Backward(w.rows.Header) {
		ourUnit := column == w.rows.Unit && column == len(w.rows.Header)-1 && w.rows.IsRouted()
		if strings.EqualFold(name, "unit") && slices.Contains(replacing, "unit") { // of some other kind, such as a business unit
			header[column] = ledger.Displaced + name
		} else if slices.Contains(replacing, strings.ToLower(name)) || ourUnit && slices.Contains(replacing, "unit") {
			w.stale, header = append(w.stale, column), slices.Delete(header, column, column+1)
		}
	}
	var changed bool
	w.origins, changed, err = f.Origins()
	w.rewrite = len(w.rows.Columns) > ledger.Rate && (changed || !f.Plain)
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
		if w.LinkSize != nil {
			rate.Mul(rate, w.LinkSize)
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
