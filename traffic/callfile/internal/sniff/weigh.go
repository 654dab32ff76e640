package sniff

import (
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// proposeGrids proposes a matrix and a series for each way to cut labels from the sample.
func (sn sniffer) proposeGrids(sm *sample) (proposals []Proposal) {
	stated := &sn.Stated
	if !stated.Allows(ledger.MatrixFormat) && !stated.Allows(ledger.SeriesFormat) {
		return nil
	}
	for _, g := range sn.cutGrids(sm) {
		var own []Proposal
		if stated.Allows(ledger.MatrixFormat) {
			own = append(own, g.propose(ledger.MatrixFormat, g.asMatrix(stated.Format == ledger.MatrixFormat, sn.Roles)))
		}
		if stated.Allows(ledger.SeriesFormat) && ledger.SquareRoot(g.width) > 1 {
			own = append(own, g.propose(ledger.SeriesFormat, g.asSeries(stated.Format == ledger.SeriesFormat)))
		}
		if g.LooksFlattened() {
			slices.Reverse(own)
		}
		proposals = append(proposals, own...)
	}
	if len(proposals) == 1 && (proposals[0].Format == stated.Format || stated.Labels != "") {
		proposals[0].Support = Likely
	}
	return proposals
}

// asMatrix weighs a grid as one matrix. Once the user has said that it is one,
// only its labels are in doubt.
func (g *Grid) asMatrix(stated bool, roles int) Support {
	switch labeled := g.header != nil && g.rowLabels; {
	case labeled && g.Matched() && g.namesColumns():
		return Declared
	case !stated && (g.LooksTabular(roles) || !labeled && g.LooksFlattened() && !g.zeroDiagonal()):
		return Possible
	case labeled:
		return g.asLabeledMatrix()
	case !g.square():
		return Possible
	case g.namesRows():
		return LikelyIf(g.namesEachRow() && g.holdsOnlyDemands())
	case g.rowLabels:
		return LikelyIf(g.numbersSwitches(g.firstCells()))
	case g.header != nil && !g.namesColumns():
		return LikelyIf(g.numbersSwitches(g.columnLabels()))
	case g.header == nil && g.at(0, 0).IsBlank():
		return LikelyIf(g.blankIsNoCorner())
	}
	return LikelyIf(g.holdsOnlyDemands())
}

// namesEachRow finds names that are no corner's, beside more numbers than a table has: "a,0,1,2" over "b,3,0,4".
func (g *Grid) namesEachRow() bool {
	return g.width > ledger.EdgeRoles && !isCorner(g.rows[0]) && howMany(g.firstCells(), cell.IsText) > 1
}

// numbersSwitches finds labels that are numbers: 0, 1, 2, or 10, 20, 30 beside a diagonal of zeros.
func (g *Grid) numbersSwitches(labels []cell) bool {
	rise := ascending(labels) && (g.zeroDiagonal() || g.width > 5)
	return rise || scan.Counting(labels) && (g.width > ledger.CallRoles || labels[0].Value == 0)
}

// blankIsNoCorner finds an empty first cell that only means no demand: ",5,2" over "3,,1", or ",5,5".
func (g *Grid) blankIsNoCorner() bool {
	top := g.row(0)
	moreBlanks := howMany(top, cell.IsBlank) > 1 || howMany(g.column(0), cell.IsBlank) > 1
	return g.blankDiagonal() && !scan.Consecutive(top[1:]) || moreBlanks || !distinct(top)
}

func (g *Grid) asLabeledMatrix() Support {
	columns, rows, corner := g.columnLabels(), g.firstCells(), g.corner()
	sureOfCorner := g.cornerIsMarked() || g.lacksCorner()
	switch {
	case g.namesColumns(): // ",x,y" over "a,0,1"
		return LikelyIf(sureOfCorner || g.square() && scan.Counting(rows))
	case corner.IsBlank() && g.blankDiagonal() && !scan.Consecutive(columns): // ",5,9" over "5,,1"
		// Without labels, a symmetric matrix also has its first row for a first column.
		return LikelyIf(g.Matched() && (ascending(columns) || !g.symmetric()) || len(columns) > 2 && scan.Counting(rows))
	case corner.IsBlank() && !g.lacksCorner() && !g.namesRows() && !g.Matched(): // ",10,20" over "1,3,4"
		return LikelyIf(ascending(columns) && ascending(rows) || !g.square() && distinct(rows))
	case corner.IsText() && g.namesRows() && !g.cornerIsMarked(): // "node,1,2" over "a,0,1"
		return LikelyIf(g.square())
	}
	return LikelyIf(g.width > ledger.EdgeRoles || sureOfCorner || g.Matched() && corner.IsText())
}

// asSeries weighs a grid as a flattened matrix a line.
func (g *Grid) asSeries(stated bool) Support {
	switch {
	case g.holdsLabels():
		return Possible
	case stated || g.LooksFlattened() && (!g.square() || !g.zeroDiagonal()):
		return Likely
	}
	return LikelyIf(ledger.SquareRoot(g.width) > 2 && !g.square() && !g.namesColumns() && !g.ColumnsDiffer())
}

// holdsLabels finds a first row or column of numbers that only counts: "1,2,3,4".
func (g *Grid) holdsLabels() bool {
	const convincing = 4
	return g.header == nil && g.width >= convincing && scan.Counting(g.row(0)) ||
		!g.rowLabels && len(g.rows) >= convincing && scan.Counting(g.column(0))
}

// holdsOnlyDemands lets a diagonal of zeros outweigh a row that counts: "0,1,2,3" over "5,0,5,5".
func (g *Grid) holdsOnlyDemands() bool { return g.zeroDiagonal() || !g.holdsLabels() }

// LooksTabular finds two switches and their measures, where demands would be all of one kind: "1,2,0.5" over "3,1,0.2".
func (g *Grid) LooksTabular(roles int) bool {
	labels := g.columnLabels()
	words := howMany(labels, namesAColumn)
	switch {
	case words > 1 || slices.ContainsFunc(labels, namesARate):
		return true
	case g.width < ledger.EdgeRoles || !all(g.column(0), cell.IsWhole) || !all(g.column(1), cell.IsWhole) || g.namesRows():
		return false
	case g.width == ledger.EdgeRoles:
		return roles == ledger.EdgeRoles || !g.square() && g.namesColumns()
	case g.square() && (g.zeroDiagonal() || g.headsSwitches()):
		return false
	}
	return words > 0 || g.headsMeasures() || g.ColumnsDiffer()
}

// headsSwitches finds a header that lists switches: the rows' own labels, "0,1,2" or "leaf1,leaf2,leaf3".
func (g *Grid) headsSwitches() bool {
	labels := g.columnLabels()
	numbered := scan.Counting(labels) && !g.rowLabels
	return g.Matched() && g.width > ledger.CallRoles || numbered || g.namesColumns() && shareAStem(labels)
}

// headsMeasures finds a header that does not list the rows' switches: "a,b,c", or "w,x,y,z" over nine rows.
func (g *Grid) headsMeasures() bool {
	return g.header != nil && !g.Matched() && (g.width == ledger.CallRoles || g.namesColumns() && !g.square())
}

// ColumnsDiffer finds a later column that is unlike the first two, which are whole: the last of "1,2,7,0.5".
func (g *Grid) ColumnsDiffer() bool {
	ends := append(g.column(0), g.column(1)...)
	if !all(ends, cell.IsWhole) {
		return false
	}
	highest := 0.0
	for _, c := range ends {
		highest = max(highest, c.Value)
	}
	endsVary := !constant(g.column(0)) && !constant(g.column(1))
	for column := ledger.EdgeRoles; column < min(g.width, columnsJudged); column++ {
		cells := g.column(column)
		fractions := howMany(cells, cell.IsFraction)
		if g.width == ledger.CallRoles {
			return fractions > 0
		}
		isIndex := len(cells) > 3 && scan.Counting(cells)
		isLarger := highest > 0 && all(cells, func(c cell) bool { return c.Value > highest })
		isFixed := endsVary && cells[0].Value > 0 && constant(cells)
		if 2*fractions > len(cells) || isIndex || g.square() && (isLarger || isFixed) {
			return true
		}
	}
	return false
}
