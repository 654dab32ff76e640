package callfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A grid is a block of numbers in delimited text, with any labels around it.
type grid struct {
	body         scanner // just before the first row of numbers
	firstLine    int
	rows, width  int // of the numbers
	corner       string
	columnLabels []string
	rowLabels    []string

	zeroDiagonal     bool // read as one matrix
	zeroFlatDiagonal bool // read as a flattened matrix a line
	wholeEnds        bool // the first two columns hold whole numbers, as switches' numbers are
	wholeThird       bool
}

func isBlank(cell []byte) bool { return len(cell) == 0 || string(cell) == "-" || string(cell) == "–" }

func isAmount(cell []byte) bool { return isBlank(cell) || looksNumeric(cell) }

func isZero(cell []byte) bool {
	n, err := (&numberReader{}).read(cell, 0)
	return isBlank(cell) || err == nil && n.mantissa == 0
}

func isWhole(cell []byte) bool { return strings.Trim(string(cell), "0123456789") == "" }

// squareRoot returns k if n is k², and 0 otherwise.
func squareRoot(n int) int {
	if k := int(math.Round(math.Sqrt(float64(n)))); k*k == n {
		return k
	}
	return 0
}

// surveyGrid finds the first delimiter under which the text is a grid.
func (p *parser) surveyGrid() (*grid, bool) {
	for _, delimiter := range delimiters {
		if g := findGrid(scanner{rest: p.text, delimiter: delimiter}); g != nil {
			g.measure()
			return g, true
		}
	}
	return nil, false
}

// findGrid stops at the first row of numbers, and sorts out the labels.
func findGrid(s scanner) *grid {
	var above []string
	for before := s; scanLeniently(&s); before = s {
		if s.comment {
			continue
		}
		if len(s.fields) < 2 || s.width() < 2 && len(above) != len(s.fields) || slices.ContainsFunc(s.fields[1:], func(c []byte) bool { return !isAmount(c) }) {
			above = cellsOf(&s)
			continue
		}
		g := &grid{body: before, firstLine: s.line, width: len(s.fields)}
		labelled := !isAmount(s.fields[0])
		if next, ok := s.peek(); ok && len(above) < g.width-1 && numbersAreLabels(&s, &next) {
			above, g.body, g.firstLine, g.width = cellsOf(&s), s, next.line, len(next.fields)
			labelled = true
		}
		g.body.fields = nil
		g.takeLabels(above, labelled)
		return g
	}
	return nil
}

// numbersAreLabels reports whether a first row of numbers heads the columns:
// it lacks the corner, or has a corner unlike what starts the next row.
func numbersAreLabels(first, next *scanner) bool {
	if len(next.fields) == len(first.fields)+1 {
		return true
	}
	corner := first.fields[0]
	return len(corner) == 0 && countsUp(first.fields[1:]) ||
		!isAmount(corner) && looksNumeric(next.fields[0])
}

func countsUp(cells [][]byte) bool {
	first, err := strconv.Atoi(string(cells[0]))
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(first+i) {
			return false
		}
	}
	return err == nil
}

func (g *grid) takeLabels(above []string, labelled bool) {
	switch {
	case len(above) == g.width-1 && (labelled || g.body.delimiter == whitespace && len(above) > 2):
		g.columnLabels, labelled = above, true
	case len(above) == g.width && (labelled || above[0] == "" || strings.ContainsAny(above[0], `\/`)):
		g.corner, g.columnLabels, labelled = above[0], above[1:], true
	case len(above) == g.width:
		g.columnLabels = above
	}
	if labelled {
		g.rowLabels = []string{}
		g.width--
	}
}

func (g *grid) measure() {
	g.zeroDiagonal, g.wholeEnds, g.wholeThird = true, true, true
	side := squareRoot(g.width)
	g.zeroFlatDiagonal = side > 1
	for s := g.body; s.scanData(); g.rows++ {
		cells := s.fields
		if g.rowLabels != nil {
			if cells = cells[1:]; g.rows <= g.width {
				g.rowLabels = append(g.rowLabels, string(s.fields[0]))
			}
		}
		if len(cells) < g.width {
			continue
		}
		g.zeroDiagonal = g.zeroDiagonal && (g.rows >= g.width || isZero(cells[g.rows]))
		for i := 0; g.zeroFlatDiagonal && i < g.width; i += side + 1 {
			g.zeroFlatDiagonal = isZero(cells[i])
		}
		if g.width == roles && g.rows < roles {
			g.wholeEnds = g.wholeEnds && isWhole(cells[0]) && isWhole(cells[1])
			g.wholeThird = g.wholeThird && isWhole(cells[2])
		}
	}
}

// classify says whether a grid is a table, a matrix or a series.
func (p *parser) classify(g *grid) (format string, err error) {
	square, headed := g.rows == g.width, g.columnLabels != nil
	fields := g.width
	if g.rowLabels != nil {
		fields++
	}
	switch {
	case headed && g.rowLabels != nil:
		if g.corner == "" || strings.ContainsAny(g.corner, `\/`) || slices.Equal(slices.Sorted(slices.Values(g.rowLabels)), slices.Sorted(slices.Values(g.columnLabels))) {
			return "matrix", nil
		}
		return "table", nil
	case fields < roles && (p.edges || !square), fields == roles && (!square || g.rowLabels != nil), headed && (!square || p.edges):
		return "table", nil
	case fields == roles && g.wholeEnds && !headed && !g.wholeThird && !g.zeroDiagonal:
		p.notef("read as three calls; use --format matrix if it is a 3 × 3 matrix")
		return "table", nil
	case fields == roles && g.wholeEnds && (!headed || !g.zeroDiagonal):
		return "", p.errorf(g.firstLine, "this is ambiguous: three calls, or a 3 × 3 matrix; settle it with --format table or --format matrix")
	}
	return p.matrixOrSeries(g)
}

func (p *parser) matrixOrSeries(g *grid) (format string, err error) {
	side := squareRoot(g.width)
	switch {
	case g.rows == g.width && (g.zeroDiagonal || !g.zeroFlatDiagonal || g.columnLabels != nil):
		if side > 1 && !g.zeroDiagonal && g.columnLabels == nil {
			p.notef("read as one %d × %d matrix; use --format series if each line is a matrix", g.rows, g.width)
		}
		return "matrix", nil
	case side > 2 || g.zeroFlatDiagonal:
		p.notef("read each line as a %d × %d matrix (--format overrides)", side, side)
		return "series", nil
	}
	return "", p.errorf(g.firstLine, "%d rows of %d numbers with no header are ambiguous; settle it with --format matrix, --format series or --columns 1,2,3", g.rows, g.width)
}

func (p *parser) parseGrid(format string) error {
	g, ok := p.surveyGrid()
	if !ok {
		return p.errorf(1, "found no rows of numbers to read as a %s", format)
	}
	return p.readGrid(g, format)
}

func (p *parser) readGrid(g *grid, format string) error {
	p.delimiter = g.body.delimiter
	sink, err := p.newMatrixSink(format, g.width, g.firstLine)
	if err != nil {
		return err
	}
	if sink.columns = g.columnLabels; sink.columns == nil && g.rows == g.width {
		sink.columns = g.rowLabels
	}
	s := g.body
	for s.scanData() {
		var label []byte
		cells := s.fields
		if g.rowLabels != nil {
			label, cells = cells[0], cells[1:]
		}
		for len(cells) > g.width && len(cells[len(cells)-1]) == 0 {
			cells = cells[:len(cells)-1]
		}
		if err := sink.addRow(label, cells, s.line); err != nil {
			return err
		}
	}
	if s.err != nil {
		return p.errorf(s.line, "%w", s.err)
	}
	return nil
}
