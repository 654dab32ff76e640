// Package table holds a result file: named columns of text that is mostly numbers. A [Stream] reads a long one anew
// each time, and [Typed] gives rows as structs, for figures. It also folds a wide table into blocks, and writes TeX.
package table

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/closfab/closfab/traffic/callfile"
)

// A Table has rows as wide as its columns.
type Table struct {
	Columns []string
	Rows    [][]string
	Keys    int // of the first columns, which say what a row is about; set only where the table may be folded

	typed any // the rows as [Typed] last gave them
}

// Read loads a CSV file.
func Read(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) < 2 {
		return nil, fmt.Errorf("%s: there are no rows", path)
	}
	return &Table{Columns: records[0], Rows: records[1:]}, nil
}

// WriteRow writes one line of CSV.
func WriteRow(w io.Writer, cells []string) error {
	_, err := w.Write(append(callfile.AppendRecord(nil, cells), '\n'))
	return err
}

// Write writes the table as CSV.
func (t *Table) Write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	_ = WriteRow(buffered, t.Columns) // Flush reports any error
	for _, row := range t.Rows {
		_ = WriteRow(buffered, row)
	}
	return buffered.Flush()
}

// Has reports whether there is such a column.
func (t *Table) Has(column string) bool { return slices.Contains(t.Columns, column) }

// Text returns a cell, or "" if there is no such column.
func (t *Table) Text(row int, column string) string {
	if i := slices.Index(t.Columns, column); i >= 0 {
		return t.Rows[row][i]
	}
	return ""
}

// Number returns a cell, or NaN if it is not a finite number.
func (t *Table) Number(row int, column string) float64 { return number(t.Text(row, column)) }

// Distinct returns a column's values in order of appearance.
func (t *Table) Distinct(column string) []string {
	var values []string
	seen := map[string]bool{}
	for row := range t.Rows {
		if value := t.Text(row, column); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	return values
}

// Where returns the rows that hold a value in a column.
func (t *Table) Where(column, value string) *Table {
	return t.Filter(func(row int) bool { return t.Text(row, column) == value })
}

// Filter returns the rows that pass a test.
func (t *Table) Filter(keep func(row int) bool) *Table {
	part := &Table{Columns: t.Columns}
	for row, cells := range t.Rows {
		if keep(row) {
			part.Rows = append(part.Rows, cells)
		}
	}
	return part
}

// Largest returns the first row with the largest number in a column, or 0 if it has none.
func (t *Table) Largest(column string) int { return t.extreme(column, 1) }

// Smallest is the same for the smallest.
func (t *Table) Smallest(column string) int { return t.extreme(column, -1) }

func (t *Table) extreme(column string, sign float64) (best int) {
	most := math.Inf(-1)
	for row := range t.Rows {
		if value := sign * t.Number(row, column); value > most {
			best, most = row, value
		}
	}
	return best
}

// Lines returns the header and then the rows.
func (t *Table) Lines() [][]string { return append([][]string{t.Columns}, t.Rows...) }
