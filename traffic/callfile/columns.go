package callfile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// eachCell shows visit, for each call, its cells in the named columns.
func (f *File) eachCell(names []string, visit func(call, line int, cells [][]byte) error) error {
	rows := f.source.rows
	columns := make([]int, len(names))
	for i, name := range names {
		if rows == nil || rows.column(name) < 0 {
			return errorAt(f.source.path, 1, "there is no %q column", name)
		}
		columns[i] = rows.column(name)
	}
	var splitter scanner
	cells := make([][]byte, len(names))
	for call := range f.Calls.Calls {
		demand := f.demand(call)
		fields, line := splitter.splitRow(rows.at(demand)), int(f.source.demands[demand].line)
		for i, column := range columns {
			cells[i] = fields[column]
		}
		if err := visit(call, line, cells); err != nil {
			return errorAt(f.source.path, line, "%w", err)
		}
	}
	return nil
}

// Middle returns the "middle" column of a routes file.
func (f *File) Middle() ([]int32, error) {
	middle := make([]int32, len(f.Calls.Calls))
	return middle, f.eachCell([]string{"middle"}, func(call, _ int, cells [][]byte) error {
		value, err := strconv.ParseFloat(string(cells[0]), 64)
		if err != nil || value < 0 || value > math.MaxInt32 || value != math.Trunc(value) {
			return fmt.Errorf("middle %q is not a whole number from 0 to %d", excerpt(cells[0]), math.MaxInt32)
		}
		middle[call] = int32(value)
		return nil
	})
}

// A Span is the time for which a call of a trace lasts.
type Span struct{ Start, End float64 }

// Spans returns the times in the "start" and "duration" columns. It adds them
// exactly, so a call from 0.1 for 0.2 ends just as one from 0.3 starts.
func (f *File) Spans() ([]Span, error) {
	numbers := numberReader{mark: f.source.mark}
	spans, err := f.readSpans(&numbers)
	if err != nil {
		return nil, err
	}
	mark, err := numbers.settle(f.source.path, false)
	if err != nil || mark == 0 {
		return spans, err
	}
	return f.readSpans(&numberReader{mark: mark})
}

func (f *File) readSpans(numbers *numberReader) ([]Span, error) {
	names := []string{"start", "duration"}
	spans := make([]Span, len(f.Calls.Calls))
	return spans, f.eachCell(names, func(call, line int, cells [][]byte) error {
		var times [2]*big.Rat
		for i, cell := range cells {
			n, err := numbers.read(cell, line)
			switch {
			case err == nil && n.measure != bare:
				err = errNotNumber
			case err == nil && n.negative && names[i] == "duration":
				err = errors.New("is negative")
			}
			if err != nil {
				return fmt.Errorf("%s %q %w", names[i], excerpt(cell), err)
			}
			times[i] = n.rat()
		}
		spans[call].Start, _ = times[0].Float64()
		spans[call].End, _ = times[1].Add(times[0], times[1]).Float64()
		if span := spans[call]; math.IsInf(span.Start, 0) || math.IsInf(span.End, 0) {
			return errors.New("the time is too large")
		}
		return nil
	})
}
