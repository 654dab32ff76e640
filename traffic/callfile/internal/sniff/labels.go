package sniff

import (
	"bytes"
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// cutGrids returns the ways to label the sample's block of numbers that have some ground.
func (sn sniffer) cutGrids(sm *sample) (grids []*Grid) {
	records, labels := sm.records, sn.Stated.Labels
	first := slices.IndexFunc(records, isRowOfAmounts)
	if first < 0 {
		return nil
	}
	longTable := len(records) > sampleLines/2 && records[first].width <= ledger.CallRoles
	if longTable && sn.Stated.Format == "" && labels == "" { // its rows need not all be counted
		return nil
	}
	cut := func(header *Record, rows []Record, forced bool) {
		for _, rowLabels := range []bool{false, true} {
			g := newGrid(sm, header, rows, rowLabels)
			if g == nil {
				continue
			}
			grounded := labels == "" && g.rowLabelsHaveGround() && (forced || g.headerHasGround())
			if grounded || labels == ledger.LabelsOf(g.layout()) {
				grids = append(grids, g)
			}
		}
	}
	if sn.Stated.Header > 0 {
		if records[0].line == sn.Stated.Header {
			cut(&records[0], records[1:], true)
		}
		return grids
	}
	above := first - 1
	for above >= 0 && records[above].width < 2 {
		above--
	}
	if sn.Stated.Header != ledger.NoHeader && above >= 0 {
		cut(&records[above], records[above+1:], false)
		if grids != nil {
			return grids
		}
	}
	cut(nil, records[thinRowsAbove(sm, records, first):], false)
	if sn.Stated.Header != ledger.NoHeader {
		cut(&records[first], records[first+1:], false)
		justAbove := func(r Record) bool { return r.line == records[first].line-1 }
		if i := slices.IndexFunc(sm.remarks, justAbove); i >= 0 && labels == "" { // numpy writes a header as a comment
			cut(&sm.remarks[i], records[first:], false)
		}
	}
	return grids
}

// isRowOfAmounts lets a row with a bad cell count, so that it is refused and not passed over as a title: "a,1,2,x".
func isRowOfAmounts(r Record) bool {
	if r.width < 2 {
		return false
	}
	texts := howMany(r.cells[1:], cell.IsText)
	return texts == 0 || howMany(r.cells[1:], cell.IsNumber) > texts
}

// thinRowsAbove moves the start of a matrix up over rows that look like titles,
// where it needs them to be square: "5,," over "1,0,2" and "3,4,0".
func thinRowsAbove(sm *sample, records []Record, first int) int {
	cells, start := len(records[first].cells), first
	isThin := func(r Record) bool { return len(r.cells) == cells && r.width < 2 && !r.cells[0].IsText() }
	for start > 0 && isThin(records[start-1]) {
		start--
	}
	if start == first {
		return first
	}
	e := sm.extent(records[first].line)
	return max(start, first-max(0, cells-e.filled-e.among))
}

// rowLabelsHaveGround reports whether the first column can be taken as the grid takes it.
func (g *Grid) rowLabelsHaveGround() bool {
	first := g.firstCells()
	switch texts := howMany(first, cell.IsText); {
	case !g.rowLabels:
		return texts == 0 || texts == 1 && g.hasBadFirstCell()
	case texts > 0:
		return true
	case !slices.ContainsFunc(first, cell.IsNumber):
		return false
	case g.cornerIsMarked() || g.lacksCorner() && g.square() || len(first) > 2 && scan.Counting(first):
		return true
	case g.header != nil:
		return g.Matched() && (g.corner().IsText() || scan.Counting(first))
	}
	return g.squaresWith(first) || g.startsWithTimes()
}

// hasBadFirstCell takes a lone word for a slip, to be refused as one: "x,0,2" as the second of three rows.
func (g *Grid) hasBadFirstCell() bool {
	return !g.rows[0].cells[0].IsText() && len(g.rows) > 2 && g.square()
}

// startsWithTimes finds rising numbers before flattened matrices: "300,0,1,2,0" and then "600,0,3,4,0".
func (g *Grid) startsWithTimes() bool {
	return ledger.SquareRoot(g.width) > 1 && g.height != g.width+1 && ascending(g.firstCells())
}

// squaresWith finds numbers that are like labels, and leave a square beside them: 10, 20 and 30 beside 3 × 3.
func (g *Grid) squaresWith(labels []cell) bool {
	likeLabels := all(labels, cell.IsWhole) && distinct(labels)
	return g.square() && g.width > 2 && likeLabels && (ascending(labels) || g.zeroDiagonal())
}

// headerHasGround reports whether the grid's header can be one.
func (g *Grid) headerHasGround() bool {
	labels := g.columnLabels()
	switch {
	case g.header == nil:
		return true
	case g.header.comment:
		return g.namesColumns() && g.Matched()
	case g.namesColumns() && slices.ContainsFunc(labels, cell.IsNumber): // "a,b,0.5" is rather a row of a table
		return g.Matched() && g.shared() == len(g.rows) && len(g.rows) > 1
	case g.namesColumns():
		return !g.cornerIsFirstLabel()
	case slices.ContainsFunc(labels, cell.IsBlank) || !distinct(labels):
		return false
	case g.cornerIsMarked() || g.lacksCorner(): // ",10,20"
		return all(labels, cell.IsWhole) || g.Matched() || g.namesRows()
	case g.rowLabels && g.corner().IsText() && !g.namesRows(): // "node,10,20" over "10,0,1"
		return true
	}
	return scan.Counting(labels) && (len(labels) > 2 || g.Matched()) || !g.rowLabels && g.squaresWith(labels)
}

// cornerIsFirstLabel finds a header with no corner over rows that spaces have cut short: "a b c" over "a 1 2".
func (g *Grid) cornerIsFirstLabel() bool {
	return g.rowLabels && !g.lacksCorner() && !g.square() && bytes.Equal(g.corner().Text, g.rows[0].cells[0].Text)
}

// cornerIsMarked reports whether the header starts with what can only be a corner.
func (g *Grid) cornerIsMarked() bool {
	return g.header != nil && !g.lacksCorner() && isCorner(*g.header)
}

// isCorner finds the first cell of ",a,b", of "from\to,a,b" or of "src,1,2".
func isCorner(header Record) bool {
	slashed := func(c cell) bool { return c.IsText() && bytes.ContainsAny(c.Text, `\/`) }
	corner := header.cells[0]
	if len(corner.Text) == 0 || slashed(corner) && !slashed(header.at(1)) {
		return true
	}
	return ledger.NamesRole(string(corner.Text), ledger.Ingress) && !slices.ContainsFunc(header.cells[1:], cell.IsText)
}

// lacksCorner finds a header that is a cell short, as R writes it: "a b" over "a 0 1".
func (g *Grid) lacksCorner() bool {
	if g.header == nil || !g.rowLabels || len(g.header.cells) != len(g.rows[0].cells)-1 || len(g.corner().Text) == 0 {
		return false
	}
	overhangs := func(r Record) bool { return r.width > g.header.width }
	return g.header.width < len(g.header.cells) || slices.ContainsFunc(g.rows, overhangs)
}

// Matched finds rows and columns of the same switches, but perhaps for one of totals: ",a,b" over rows a, b and Total.
func (g *Grid) Matched() bool {
	if g.header == nil || !g.rowLabels || max(g.height-g.width, g.width-g.height) > 1 || !distinct(g.firstCells()) {
		return false
	}
	if shared := g.shared(); shared < len(g.rows) {
		return g.namesColumns() && shared > 0 && shared == len(g.rows)-1
	}
	return g.square() || g.namesColumns()
}
