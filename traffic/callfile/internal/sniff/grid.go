package sniff

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// A Grid is a sample's block of numbers, with one choice of labels around it.
type Grid struct {
	header    *Record  // nil without column labels
	rows      []Record // the first ones
	rowLabels bool

	height, width int // of all the numbers
	emptyRows     bool
	firstLine     int
	delimiter     byte // 0 in JSON
}

// columnsJudged limits how many of a wide grid's columns are looked at one by one.
const columnsJudged = 32

// newGrid returns nil where the header does not fit the rows.
func newGrid(sm *sample, header *Record, records []Record, rowLabels bool) *Grid {
	g := &Grid{header: header, rows: filled(records), rowLabels: rowLabels, delimiter: sm.delimiter}
	if len(g.rows) == 0 {
		return nil
	}
	g.firstLine = records[0].line
	e := sm.extent(g.firstLine)
	if !g.measure(e) {
		return nil
	}
	if g.needsEmptyRows(e) {
		g.emptyRows, g.height = true, e.filled+e.among
		if g.height < g.width && g.height+e.after >= g.width {
			g.height = g.width
		}
		g.rows = records[:min(len(records), g.height)]
	}
	for column := range min(g.width, columnsJudged) {
		onlyWords := len(g.rows) > 1 && all(g.column(column), cell.IsText)
		if onlyWords || g.width < 2 && (g.header == nil || !rowLabels) {
			return nil
		}
	}
	return g
}

// measure sets the grid's size, and reports whether any header fits it.
// "1,0," may end in a delimiter, or in an empty cell. Being square tells which.
func (g *Grid) measure(e extent) (fits bool) {
	cells, used := len(g.rows[0].cells)-g.margin(), 0
	for _, r := range g.rows {
		used = max(used, min(r.width-g.margin(), cells))
	}
	g.height, g.width = e.filled, used
	switch {
	case g.header != nil:
		g.width = len(g.columnLabels())
		return max(1, used) <= g.width && g.width <= cells && (g.rowLabels || !g.cornerIsMarked())
	case ledger.SquareRoot(cells) > 1 && all(g.column(0), cell.IsBlank): // as on a flattened diagonal
		g.width = cells
	case used <= e.filled && e.filled <= cells:
		g.width = e.filled
	case e.filled < cells && cells <= e.filled+e.among+e.after, ledger.SquareRoot(cells) > 1 && ledger.SquareRoot(used) == 0:
		g.width = cells
	}
	return true
}

// needsEmptyRows finds a matrix that is not square without a switch that sends nothing: ",," among "0,1,2" and "3,4,0".
func (g *Grid) needsEmptyRows(e extent) bool {
	if g.rowLabels || e.among+e.after == 0 {
		return false
	}
	return e.filled != g.width || all(g.column(0), cell.IsBlank) && g.LooksFlattened()
}

func (g *Grid) layout() ledger.Layout {
	l := ledger.Layout{
		JSON: g.delimiter == 0, FirstLine: g.firstLine, Rows: g.height, Width: g.width,
		RowLabels: g.rowLabels, ColumnLabels: g.header != nil, EmptyRows: g.emptyRows,
	}
	if !l.JSON {
		l.Delimiter = ledger.DelimiterName(g.delimiter)
	}
	if g.header != nil {
		l.HeaderLine = g.header.line
	}
	if g.header != nil && g.rowLabels && !g.lacksCorner() {
		corner := string(g.corner().Text)
		rows, columns, _ := strings.Cut(strings.ReplaceAll(corner, "/", `\`), `\`)
		l.Unit = ledger.ColumnUnit(corner)
		l.Transposed = ledger.HintsAt(rows, ledger.Egress) && ledger.HintsAt(columns, ledger.Ingress)
	}
	return l
}

func (g *Grid) propose(format string, s Support) Proposal {
	l := g.layout()
	l.Format, l.EmptyRows = format, l.EmptyRows && (format == ledger.MatrixFormat || all(g.column(0), cell.IsBlank))
	return Proposal{l, s}
}

// margin is how many columns the row labels take.
func (g *Grid) margin() int {
	if g.rowLabels {
		return 1
	}
	return 0
}

func (g *Grid) at(row, column int) cell { return g.rows[row].at(g.margin() + column) }

func (g *Grid) column(column int) []cell { return columnOf(g.rows, g.margin()+column) }

func (g *Grid) row(row int) []cell {
	cells := make([]cell, g.width)
	for column := range cells {
		cells[column] = g.at(row, column)
	}
	return cells
}

// firstCells returns the file's first column, which holds any row labels.
func (g *Grid) firstCells() []cell { return columnOf(g.rows, 0) }

func (g *Grid) corner() cell { return g.header.cells[0] }

func (g *Grid) square() bool { return g.height == g.width }

func (g *Grid) columnLabels() []cell {
	switch {
	case g.header == nil || g.header.width == 0:
		return nil
	case g.lacksCorner():
		return g.header.cells[:g.header.width]
	}
	return g.header.cells[g.margin():g.header.width]
}

func (g *Grid) namesColumns() bool { return slices.ContainsFunc(g.columnLabels(), cell.IsText) }

func (g *Grid) namesRows() bool {
	return g.rowLabels && slices.ContainsFunc(g.firstCells(), cell.IsText)
}

// shared counts the rows that have a column's label.
func (g *Grid) shared() int {
	columns := map[string]bool{}
	for _, label := range g.columnLabels() {
		columns[string(label.Text)] = true
	}
	return howMany(g.firstCells(), func(c cell) bool { return columns[string(c.Text)] })
}

func (g *Grid) diagonal() (cells []cell) {
	for i := range min(len(g.rows), g.width) {
		cells = append(cells, g.at(i, i))
	}
	return cells
}

func (g *Grid) zeroDiagonal() bool { return all(g.diagonal(), cell.IsZero) }

func (g *Grid) blankDiagonal() bool {
	return all(g.diagonal(), cell.IsBlank)
}

// LooksFlattened finds rows that are each a square matrix with no demand on its diagonal: "0,1,2,0".
func (g *Grid) LooksFlattened() bool {
	side := ledger.SquareRoot(g.width)
	for column := 0; side > 1 && column < g.width; column += side + 1 {
		if !all(g.column(column), cell.IsZero) {
			return false
		}
	}
	return side > 1
}

func (g *Grid) symmetric() bool {
	for i := range min(len(g.rows), g.width) {
		for j := range i {
			if g.at(i, j).Value != g.at(j, i).Value {
				return false
			}
		}
	}
	return true
}
