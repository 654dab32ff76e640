package callfile

import (
	"slices"
)

// classify says whether a grid is a table, a matrix or a series.
func (p *parser) classify(g *grid) (format string, err error) {
	square, headed := g.rows == g.width, g.columnLabels != nil
	fields := g.width
	if g.rowLabels != nil {
		fields++
	}
	switch {
	case headed && g.rowLabels != nil:
		if isCorner(g.corner) || g.numbered && fields > roles || slices.Equal(slices.Sorted(slices.Values(g.rowLabels)), slices.Sorted(slices.Values(g.columnLabels))) {
			return "matrix", nil
		}
		return "table", nil
	case fields == roles && !square && !headed && g.rowLabels == nil && !g.wholeEnds && !p.edges:
		return "", p.errorf(g.firstLine, "this is ambiguous: calls between switches named by fractions, or a matrix; settle it with --format table or --format matrix")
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
		p.notef("read each line as a matrix of %d × %d (--format overrides)", side, side)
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
	if g.numbered {
		p.notef("took the numbers in the first row and column for labels")
	}
	s, commentedOut := g.body, 0
	_, unit := columnName(g.corner)
	for s.scan() {
		if s.comment {
			if s.width() >= g.width && mostlyAmounts(s.fields) {
				commentedOut++
			}
			continue
		}
		var label []byte
		cells := s.fields
		if g.rowLabels != nil {
			label, cells = append([]byte{}, cells[0]...), cells[1:] // never nil, which would ask for a number
		}
		for len(cells) > g.width && len(cells[len(cells)-1]) == 0 {
			cells = cells[:len(cells)-1]
		}
		if err := sink.addRow(label, cells, s.line); err != nil {
			return err
		}
		sink.current.unit = unit
	}
	if s.err != nil {
		return p.errorf(s.line, "%w", s.err)
	}
	p.noteComments(commentedOut)
	return nil
}
