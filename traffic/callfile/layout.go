package callfile

import "github.com/closfab/closfab/traffic/callfile/internal/ledger"

// A Layout is everything that decides how a file is read.
type Layout struct {
	Format string // table, matrix, series, mtx, sndlib, sndlib-xml or htsim
	JSON   bool   // a table, matrix or series is written in JSON
	Sheet  string // of a workbook, whose rows count as lines

	Delimiter  string // one of [Delimiters], for delimited text
	HeaderLine int    // 0 without one
	FirstLine  int    // where the rows start

	// A table has Width columns. In a matrix or a series, the rows and the width
	// are those of the numbers.
	Rows, Width             int
	RowLabels, ColumnLabels bool
	Transposed              bool // the rows are egresses, as a corner of to\from says
	EmptyRows               bool // a line of only delimiters is a row of the matrix

	Columns                    []Column // of a table: ingress, egress and, but for edges, rate
	UnitColumn, SnapshotColumn Column

	Decimal string // "point" or "comma"; "" if no number has a mark
	Unit    string // of the rates that have none; "" if it is the capacity's
}

// A Column is one column of a table. The zero Column is none.
type Column struct {
	Number int    // from 1
	Name   string // "" without a header
}

// String returns the column's name, or else its number.
func (c Column) String() string { return ledger.Column(c).String() }

// String describes the layout's shape, as in "a 4 × 4 matrix with row labels".
func (l Layout) String() string {
	shape := ledger.Layout{
		Format: l.Format, JSON: l.JSON, HeaderLine: l.HeaderLine,
		Rows: l.Rows, Width: l.Width, RowLabels: l.RowLabels, ColumnLabels: l.ColumnLabels,
	}
	for _, c := range l.Columns {
		shape.Columns = append(shape.Columns, ledger.Column(c))
	}
	return shape.String()
}

func publicLayout(l ledger.Layout) Layout {
	layout := Layout{
		Format: l.Format, JSON: l.JSON, Sheet: l.Sheet,
		Delimiter: l.Delimiter, HeaderLine: l.HeaderLine, FirstLine: l.FirstLine,
		Rows: l.Rows, Width: l.Width, RowLabels: l.RowLabels, ColumnLabels: l.ColumnLabels,
		Transposed: l.Transposed, EmptyRows: l.EmptyRows,
		UnitColumn: Column(l.UnitColumn), SnapshotColumn: Column(l.SnapshotColumn),
		Decimal: l.Decimal, Unit: l.Unit,
	}
	for _, c := range l.Columns {
		layout.Columns = append(layout.Columns, Column(c))
	}
	return layout
}
