package callfile

import (
	"math"
	"slices"
	"strings"
)

// A grid is a sample's block of numbers, with one choice of labels around it.
type grid struct {
	header    *record  // nil without column labels
	rows      []record // the first ones
	rowLabels bool

	height, width int // of all the numbers
	emptyRows     bool
	firstLine     int
	delimiter     byte // 0 in JSON
}

// newGrid returns nil where the header does not fit the rows.
func newGrid(sm *sample, header *record, records []record, rowLabels bool) *grid {
	g := &grid{header: header, rowLabels: rowLabels, delimiter: sm.delimiter}
	g.rows = slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.width == 0 })
	if len(g.rows) == 0 {
		return nil
	}
	g.firstLine = records[0].line
	cells, used := len(g.rows[0].cells)-g.margin(), 0
	for _, r := range g.rows {
		used = max(used, min(r.width-g.margin(), cells))
	}
	e := sm.extent(g.firstLine)
	// A line may end in a delimiter, or in an empty cell. Being square tells which.
	g.height, g.width = e.filled, used
	switch {
	case header != nil:
		g.width = len(g.columnLabels())
		if g.width < max(1, used) || g.width > cells || !rowLabels && g.cornerIsMarked() {
			return nil
		}
	case squareRoot(cells) > 1 && all(g.column(0), cell.isBlank): // as on a flattened diagonal
		g.width = cells
	case used <= e.filled && e.filled <= cells:
		g.width = e.filled
	case e.filled < cells && cells <= e.filled+e.among+e.after, squareRoot(cells) > 1 && squareRoot(used) == 0:
		g.width = cells
	}
	if !rowLabels && (e.filled != g.width || all(g.column(0), cell.isBlank) && g.looksFlattened()) && e.among+e.after > 0 {
		g.emptyRows, g.height = true, e.filled+e.among
		if g.height < g.width && g.height+e.after >= g.width {
			g.height = g.width
		}
		g.rows = records[:min(len(records), g.height)]
	}
	for column := range min(g.width, 32) {
		if all(g.column(column), cell.isText) && len(g.rows) > 1 || g.width < 2 && (g.header == nil || !rowLabels) {
			return nil
		}
	}
	return g
}

func (g *grid) layout() Layout {
	l := Layout{
		JSON: g.delimiter == 0, FirstLine: g.firstLine, Rows: g.height, Width: g.width,
		RowLabels: g.rowLabels, ColumnLabels: g.header != nil, EmptyRows: g.emptyRows,
	}
	if !l.JSON {
		l.Delimiter = delimiterName(g.delimiter)
	}
	if g.header != nil {
		l.HeaderLine = g.header.line
	}
	if g.header != nil && g.rowLabels && !g.lacksCorner() {
		corner := string(g.header.cells[0].text)
		rows, columns, _ := strings.Cut(strings.ReplaceAll(corner, "/", `\`), `\`)
		l.Unit, l.Transposed = columnUnit(corner), hintsAt(rows, egressRole) && hintsAt(columns, ingressRole)
	}
	return l
}

func (g *grid) propose(format string, s support) proposal {
	l := g.layout()
	l.Format, l.EmptyRows = format, l.EmptyRows && (format == matrixFormat || all(g.column(0), cell.isBlank))
	return proposal{l, s}
}

// margin is how many columns the row labels take.
func (g *grid) margin() int {
	if g.rowLabels {
		return 1
	}
	return 0
}

func (g *grid) at(row, column int) cell { return g.rows[row].at(g.margin() + column) }

func (g *grid) column(column int) []cell { return columnOf(g.rows, g.margin()+column) }

func (g *grid) row(row int) []cell {
	cells := make([]cell, g.width)
	for column := range cells {
		cells[column] = g.at(row, column)
	}
	return cells
}

func (g *grid) square() bool { return g.height == g.width }

// lacksCorner reports whether the header is a cell short, as R writes it.
func (g *grid) lacksCorner() bool {
	return g.header != nil && g.rowLabels && len(g.header.cells) == len(g.rows[0].cells)-1 && len(g.header.cells[0].text) > 0 &&
		(g.header.width < len(g.header.cells) || slices.ContainsFunc(g.rows, func(r record) bool { return r.width > g.header.width }))
}

func (g *grid) columnLabels() []cell {
	switch {
	case g.header == nil || g.header.width == 0:
		return nil
	case g.lacksCorner():
		return g.header.cells[:g.header.width]
	}
	return g.header.cells[g.margin():g.header.width]
}

func (g *grid) namesColumns() bool { return slices.ContainsFunc(g.columnLabels(), cell.isText) }

func (g *grid) namesRows() bool {
	return g.rowLabels && slices.ContainsFunc(columnOf(g.rows, 0), cell.isText)
}

// matched reports whether the rows and the columns are of the same switches,
// but perhaps for one of totals.
func (g *grid) matched() bool {
	if g.header == nil || !g.rowLabels || max(g.height-g.width, g.width-g.height) > 1 {
		return false
	}
	rows, shared := columnOf(g.rows, 0), g.shared()
	return distinct(rows) && (shared == len(rows) && (g.square() || g.namesColumns()) || g.namesColumns() && shared > 0 && shared == len(rows)-1)
}

// shared counts the rows that have a column's label.
func (g *grid) shared() int {
	columns := map[string]bool{}
	for _, label := range g.columnLabels() {
		columns[string(label.text)] = true
	}
	return howMany(columnOf(g.rows, 0), func(c cell) bool { return columns[string(c.text)] })
}

func (g *grid) diagonal() (cells []cell) {
	for i := range min(len(g.rows), g.width) {
		cells = append(cells, g.at(i, i))
	}
	return cells
}

func (g *grid) zeroDiagonal() bool { return all(g.diagonal(), cell.isZero) }

func (g *grid) blankDiagonal() bool {
	return all(g.diagonal(), cell.isBlank)
}

// looksFlattened reports whether every row is a square matrix with no demand on its diagonal.
func (g *grid) looksFlattened() bool {
	side := squareRoot(g.width)
	for column := 0; side > 1 && column < g.width; column += side + 1 {
		if !all(g.column(column), cell.isZero) {
			return false
		}
	}
	return side > 1
}

func (g *grid) symmetric() bool {
	for i := range min(len(g.rows), g.width) {
		for j := range i {
			if g.at(i, j).value != g.at(j, i).value {
				return false
			}
		}
	}
	return true
}

func distinct(cells []cell) bool {
	texts := textsOf(cells)
	slices.Sort(texts)
	return len(slices.Compact(texts)) == len(cells)
}

func constant(cells []cell) bool {
	return all(cells, func(c cell) bool { return c.value == cells[0].value })
}

func ascending(cells []cell) bool {
	for i, c := range cells {
		if !c.isNumber() || i > 0 && c.value <= cells[i-1].value {
			return false
		}
	}
	return len(cells) > 1
}

// squareRoot returns k if n is k², and 0 otherwise.
func squareRoot(n int) int {
	if k := int(math.Round(math.Sqrt(float64(max(0, n))))); k*k == n {
		return k
	}
	return 0
}
