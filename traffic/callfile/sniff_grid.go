package callfile

import (
	"slices"
	"strings"
)

// proposeGrids proposes a matrix and a series for each way to cut labels from the sample.
func (p *parser) proposeGrids(sm *sample) []proposal {
	if !p.stated.allows(matrixFormat) && !p.stated.allows(seriesFormat) {
		return nil
	}
	return p.weighGrids(p.cutGrids(sm))
}

func (p *parser) weighGrids(grids []*grid) (proposals []proposal) {
	for _, g := range grids {
		var own []proposal
		if p.stated.allows(matrixFormat) {
			own = append(own, g.propose(matrixFormat, g.asMatrix(p.stated.format == matrixFormat, p.roles)))
		}
		if p.stated.allows(seriesFormat) && squareRoot(g.width) > 1 {
			own = append(own, g.propose(seriesFormat, g.asSeries(p.stated.format == seriesFormat)))
		}
		if g.looksFlattened() {
			slices.Reverse(own)
		}
		proposals = append(proposals, own...)
	}
	if len(proposals) == 1 && (proposals[0].Format == p.stated.format || p.stated.labels != "") {
		proposals[0].support = likely
	}
	return proposals
}

// cutGrids returns the ways to label the sample's block of numbers that have some ground.
func (p *parser) cutGrids(sm *sample) (grids []*grid) {
	records, labels := sm.records, p.stated.labels
	first := slices.IndexFunc(records, isRowOfAmounts)
	if first < 0 || len(records) > sampleLines/2 && records[first].width <= callRoles && p.stated.format == "" && labels == "" {
		return nil // a long table's rows need not all be counted
	}
	cut := func(header *record, rows []record, forced bool) {
		for _, rowLabels := range []bool{false, true} {
			g := newGrid(sm, header, rows, rowLabels)
			if g != nil && (labels == g.layout().labels() || labels == "" && g.rowLabelsHaveGround() && (forced || g.headerHasGround())) {
				grids = append(grids, g)
			}
		}
	}
	if p.stated.header > 0 {
		if records[0].line == p.stated.header {
			cut(&records[0], records[1:], true)
		}
		return grids
	}
	above := first - 1
	for above >= 0 && records[above].width < 2 {
		above--
	}
	if p.stated.header != noHeader && above >= 0 {
		cut(&records[above], records[above+1:], false)
		if grids != nil {
			return grids
		}
	}
	cut(nil, records[thinRowsAbove(sm, records, first):], false)
	if p.stated.header != noHeader {
		cut(&records[first], records[first+1:], false)
		if i := slices.IndexFunc(sm.remarks, func(r record) bool { return r.line == records[first].line-1 }); i >= 0 && labels == "" {
			cut(&sm.remarks[i], records[first:], false)
		}
	}
	return grids
}

// isRowOfAmounts lets a row with a bad cell count, so that it is refused for that
// cell and not passed over as a title.
func isRowOfAmounts(r record) bool {
	if r.width < 2 {
		return false
	}
	texts := howMany(r.cells[1:], cell.isText)
	return texts == 0 || howMany(r.cells[1:], cell.isNumber) > texts
}

// thinRowsAbove moves the start of a matrix up over rows that are all but empty,
// and so look like titles, where it needs them to be square.
func thinRowsAbove(sm *sample, records []record, first int) int {
	cells, start := len(records[first].cells), first
	for start > 0 && len(records[start-1].cells) == cells && records[start-1].width < 2 && !records[start-1].cells[0].isText() {
		start--
	}
	if start == first {
		return first
	}
	e := sm.extent(records[first].line)
	return max(start, first-max(0, cells-e.filled-e.among))
}

// rowLabelsHaveGround reports whether the first column can be taken as the grid takes it.
func (g *grid) rowLabelsHaveGround() bool {
	first := columnOf(g.rows, 0)
	switch texts := howMany(first, cell.isText); {
	case !g.rowLabels:
		return texts == 0 || texts == 1 && !first[0].isText() && len(first) > 2 && g.square() // a bad cell, to be refused as one
	case texts > 0:
		return true
	case !slices.ContainsFunc(first, cell.isNumber):
		return false
	case g.cornerIsMarked() || g.lacksCorner() && g.square() || len(first) > 2 && counting(first):
		return true
	case g.header != nil:
		return g.matched() && (g.header.cells[0].isText() || counting(first))
	}
	return g.squaresWith(first) || squareRoot(g.width) > 1 && g.height != g.width+1 && ascending(first)
}

// squaresWith reports whether some numbers are like labels, and leave a square beside them.
func (g *grid) squaresWith(labels []cell) bool {
	return g.square() && g.width > 2 && all(labels, isWhole) && distinct(labels) && (ascending(labels) || g.zeroDiagonal())
}

// headerHasGround reports whether the grid's header can be one.
func (g *grid) headerHasGround() bool {
	switch labels := g.columnLabels(); {
	case g.header == nil:
		return true
	case g.header.comment:
		return g.namesColumns() && g.matched()
	case g.namesColumns() && slices.ContainsFunc(labels, cell.isNumber): // as a row of a table has them
		return g.matched() && g.shared() == len(g.rows) && len(g.rows) > 1
	case g.namesColumns(): // unless the corner is the first label, over rows that spaces have cut short
		return !g.rowLabels || g.lacksCorner() || g.square() || string(g.header.cells[0].text) != string(g.rows[0].cells[0].text)
	case slices.ContainsFunc(labels, cell.isBlank) || !distinct(labels):
		return false
	case g.cornerIsMarked() || g.lacksCorner():
		return all(labels, isWhole) || g.matched() || g.namesRows()
	case g.rowLabels && g.header.cells[0].isText() && !g.namesRows():
		return true
	default:
		return counting(labels) && (len(labels) > 2 || g.matched()) || !g.rowLabels && g.squaresWith(labels)
	}
}

// asMatrix weighs a grid as one matrix. Once the user has said that it is one,
// only its labels are in doubt.
func (g *grid) asMatrix(stated bool, roles int) support {
	switch labeled := g.header != nil && g.rowLabels; {
	case labeled && g.matched() && g.namesColumns():
		return declared
	case !stated && (g.looksTabular(roles) || !labeled && g.looksFlattened() && !g.zeroDiagonal()):
		return possible
	case labeled:
		return g.asLabeledMatrix()
	case !g.square():
		return possible
	case g.namesRows():
		return likelyIf(g.width > edgeRoles && !isCorner(g.rows[0]) && howMany(columnOf(g.rows, 0), cell.isText) > 1 && (g.zeroDiagonal() || !g.holdsLabels()))
	case g.rowLabels || g.header != nil && !g.namesColumns():
		labels := g.columnLabels()
		if g.rowLabels {
			labels = columnOf(g.rows, 0)
		}
		return likelyIf(ascending(labels) && (g.zeroDiagonal() || g.width > 5) || counting(labels) && (g.width > callRoles || labels[0].value == 0))
	case g.header == nil && g.at(0, 0).isBlank(): // which could be a corner
		top := g.row(0)
		return likelyIf(g.blankDiagonal() && !consecutive(top[1:]) || howMany(top, cell.isBlank) > 1 || !distinct(top) || howMany(g.column(0), cell.isBlank) > 1)
	}
	return likelyIf(g.zeroDiagonal() || !g.holdsLabels())
}

func (g *grid) asLabeledMatrix() support {
	labels := g.columnLabels()
	corner := g.header.cells[0]
	switch {
	case g.namesColumns():
		return likelyIf(g.cornerIsMarked() || g.lacksCorner() || g.square() && counting(columnOf(g.rows, 0)))
	case corner.kind == blankCell && g.blankDiagonal() && !consecutive(labels):
		// Without labels, a symmetric matrix also has its first row for a first column.
		return likelyIf(g.matched() && (ascending(labels) || !g.symmetric()) || len(labels) > 2 && counting(columnOf(g.rows, 0)))
	case corner.isBlank() && !g.lacksCorner() && !g.namesRows() && !g.matched():
		return likelyIf(ascending(labels) && ascending(columnOf(g.rows, 0)) || !g.square() && distinct(columnOf(g.rows, 0)))
	case corner.isText() && g.namesRows() && !g.cornerIsMarked():
		return likelyIf(g.square())
	}
	return likelyIf(g.width > edgeRoles || g.cornerIsMarked() || g.lacksCorner() || g.matched() && corner.isText())
}

// asSeries weighs a grid as a flattened matrix a line.
func (g *grid) asSeries(stated bool) support {
	switch {
	case g.holdsLabels():
		return possible
	case stated || g.looksFlattened() && (!g.square() || !g.zeroDiagonal()):
		return likely
	}
	return likelyIf(squareRoot(g.width) > 2 && !g.square() && !g.namesColumns() && !g.columnsDiffer())
}

func likelyIf(condition bool) support {
	if condition {
		return likely
	}
	return possible
}

// holdsLabels reports whether the first row or column of numbers only counts.
func (g *grid) holdsLabels() bool {
	const convincing = 4
	return g.header == nil && g.width >= convincing && counting(g.row(0)) ||
		!g.rowLabels && len(g.rows) >= convincing && counting(g.column(0))
}

// looksTabular reports whether the numbers are more like two switches and their
// measures than like demands, which are all of one kind.
func (g *grid) looksTabular(roles int) bool {
	labels := g.columnLabels()
	words := howMany(labels, namesAColumn)
	switch {
	case words > 1 || slices.ContainsFunc(labels, namesARate):
		return true
	case g.width < edgeRoles || !all(g.column(0), isWhole) || !all(g.column(1), isWhole):
		return false
	case g.width == edgeRoles:
		return roles == edgeRoles && !g.namesRows() || !g.square() && g.namesColumns() && !g.namesRows()
	case g.square() && g.zeroDiagonal() || g.namesRows() || g.square() && (g.matched() && g.width > callRoles || counting(labels) && !g.rowLabels):
		return false
	case g.namesColumns() && stem(labels[0]) != "" && all(labels, func(c cell) bool { return stem(c) == stem(labels[0]) }) && g.square():
		return false
	}
	return words > 0 || g.header != nil && !g.matched() && (g.width == callRoles || g.namesColumns() && !g.square()) || g.columnsDiffer()
}

// columnsDiffer reports whether some later column is unlike the first two, which are whole.
func (g *grid) columnsDiffer() bool {
	ends := append(g.column(0), g.column(1)...)
	if !all(ends, isWhole) {
		return false
	}
	highest := 0.0
	for _, c := range ends {
		highest = max(highest, c.value)
	}
	for column := edgeRoles; column < min(g.width, 32); column++ {
		cells := g.column(column)
		fractions := howMany(cells, func(c cell) bool { return c.kind == fractionCell })
		if g.width == callRoles {
			return fractions > 0
		}
		if 2*fractions > len(cells) || len(cells) > 3 && counting(cells) ||
			g.square() && highest > 0 && all(cells, func(c cell) bool { return c.value > highest }) ||
			g.square() && cells[0].value > 0 && constant(cells) && !constant(g.column(0)) && !constant(g.column(1)) {
			return true
		}
	}
	return false
}

// cornerIsMarked reports whether the header starts with what can only be a corner.
func (g *grid) cornerIsMarked() bool {
	return g.header != nil && !g.lacksCorner() && isCorner(*g.header)
}

func isCorner(header record) bool {
	slashed := func(c cell) bool { return c.isText() && strings.ContainsAny(string(c.text), `\/`) }
	corner := header.cells[0]
	return len(corner.text) == 0 || slashed(corner) && !slashed(header.at(1)) ||
		namesRole(string(corner.text), ingressRole) && !slices.ContainsFunc(header.cells[1:], cell.isText)
}
