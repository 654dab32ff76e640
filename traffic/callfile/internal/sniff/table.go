package sniff

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Delimited returns the layouts that delimited text could have. A header
// that names every column settles it, so a clean file is never sampled.
func Delimited(src *ledger.Source) ([]Proposal, error) {
	sn, mayBeTable := sniffer{src}, src.Stated.Allows(ledger.TableFormat)
	if mayBeTable && sn.Stated.Positions == nil {
		if h, err := sn.findHeading(sn.Roles); err != nil || h != nil {
			return sn.tablesUnder(h, Declared), err
		}
	}
	sm, err := sn.takeSample()
	if err != nil {
		return nil, err
	}
	var proposals []Proposal
	if mayBeTable && !sn.Stated.NamesColumns() {
		proposals = sn.proposeTables(sm)
	}
	grids := sn.proposeGrids(sm)
	if h, _ := sn.findHeading(ledger.EdgeRoles); h != nil && mayBeTable { // it is a table, even if it lacks its rates
		grids = slices.DeleteFunc(grids, func(g Proposal) bool { return g.Support == Possible })
	}
	proposals = append(proposals, grids...)
	if len(proposals) == 0 {
		return nil, sn.nothingFits(sm)
	}
	return proposals, nil
}

// tablesUnder proposes a table for each way in which a heading names its columns.
func (sn sniffer) tablesUnder(h *heading, s Support) (proposals []Proposal) {
	if h == nil {
		return nil
	}
	t := tableDraft{header: &h.Record, rows: sn.rowsFrom(h.delimiter, h.lastLine+1), delimiter: h.delimiter}
	t.numbered = numbersItsRows(h.Record, t.rows, h.delimiter) && !endsInUnits(t.rows, h.width)
	for _, way := range h.ways {
		for i := 0; t.numbered && i < len(way); i++ {
			way[i]++
		}
		if len(way) == sn.Roles {
			proposals = append(proposals, t.propose(way, s))
		} else {
			proposals = append(proposals, t.withEachRate(way, s)...)
		}
	}
	return proposals
}

// numbersItsRows finds the first column that R's write.table adds and does not name: "src dst bw" over "1 a b 0.5".
func numbersItsRows(header Record, rows []Record, delimiter byte) bool {
	misfits := func(r Record) bool { return r.width != header.width+1 }
	return delimiter != ',' && scan.Counting(columnOf(rows, 0)) && !slices.ContainsFunc(rows, misfits)
}

// endsInUnits finds another cause of one cell too many: "src dst bw" over "1 2 25 Gbps".
func endsInUnits(rows []Record, last int) bool {
	return slices.ContainsFunc(columnOf(rows, last), func(c cell) bool { return units.ParseUnit(string(c.Text)) != nil })
}

// proposeTables lays out a table whose header, if it has one, does not name every column.
func (sn sniffer) proposeTables(sm *sample) (proposals []Proposal) {
	if sn.Stated.Columns == nil && sn.Roles == ledger.CallRoles {
		if h, _ := sn.findHeading(ledger.EdgeRoles); h != nil { // its errors are for whole headers
			return sn.tablesUnder(h, LikelyIf(h.hasUnnamedSeries()))
		}
	}
	drafts := sn.draftTables(sm)
	if numbered, sure := draftNumbered(sm); sure && sn.Stated.Header == 0 {
		drafts = numbered
	} else if sn.Stated.Header == 0 && sn.Stated.Positions == nil {
		drafts = append(drafts, numbered...)
	}
	for _, t := range drafts {
		proposals = append(proposals, sn.chooseColumns(t)...)
	}
	for i := 0; len(drafts) > 1 && i < len(proposals); i++ {
		proposals[i].Support = proposals[0].Support // nothing decides between the drafts
	}
	return proposals
}

// hasUnnamedSeries finds the name that pandas gives to values that have none: "src,dst,0".
func (h *heading) hasUnnamedSeries() bool {
	return h.width == ledger.CallRoles && h.at(ledger.Rate).IsZero() && slices.Max(h.ways[0]) < ledger.Rate
}

// draftNumbered finds a header that is a cell short over rows that count: "V1 V2 V3" over "1 a b 0.5".
// It is sure if the names are ones that columns have.
func draftNumbered(sm *sample) (drafts []tableDraft, sure bool) {
	for i, r := range sm.records[:min(len(sm.records), fewestRows)] {
		names, rows := r.cells[:r.width], sm.records[i+1:]
		if r.width >= ledger.EdgeRoles && len(rows) > 1 && all(names, cell.IsText) && numbersItsRows(r, rows, sm.delimiter) {
			sure = all(names[:ledger.EdgeRoles], namesAColumn) || shareAStem(names[:ledger.EdgeRoles])
			return []tableDraft{{header: &sm.records[i], rows: rows, numbered: true, delimiter: sm.delimiter}}, sure
		}
	}
	return nil, false
}

// draftTables finds where a table starts. There are two drafts where its first
// line could be either a header or a row.
func (sn sniffer) draftTables(sm *sample) []tableDraft {
	records := filled(sm.records)
	headed := func(at int) tableDraft {
		return tableDraft{header: &records[at], rows: records[at+1:], delimiter: sm.delimiter}
	}
	bare := func(at int) tableDraft { return tableDraft{rows: records[at:], delimiter: sm.delimiter} }
	first := sn.firstRow(records, sm.delimiter)
	switch {
	case sn.Stated.Header > 0 && len(records) > 0 && records[0].line == sn.Stated.Header:
		return []tableDraft{headed(0)}
	case first < 0 || sn.Stated.Header > 0:
		return nil
	}
	top := first
	if first > 0 && sn.Roles == ledger.CallRoles && spans(records[first-1], records[first]) {
		top--
	}
	isHeader, isRow := sn.judgeTop(sm, records[top], records[top+1:], top < first)
	switch {
	case sn.Stated.Header == ledger.NoHeader && (isRow || records[top].width == records[first].width):
		return []tableDraft{bare(top)}
	case isHeader && isRow:
		return []tableDraft{bare(top), headed(top)}
	case isHeader:
		return []tableDraft{headed(top)}
	case isRow:
		return []tableDraft{bare(top)}
	}
	return []tableDraft{bare(first)}
}

// spans finds a line with no rate that is wide enough to belong to a table: "a,b," over "c,d,0.5".
func spans(above, row Record) bool {
	return above.width >= ledger.EdgeRoles && len(above.cells) >= row.width
}

// firstRow returns the first record with a number where a rate could be, or -1. Edges
// have no such sign, so theirs is the first that is wide enough and no title.
func (sn sniffer) firstRow(records []Record, delimiter byte) int {
	least := sn.Roles
	if sn.Stated.Positions != nil {
		least = slices.Max(sn.Stated.Positions) + 1
	}
	for i, r := range records {
		isRow, below := false, records[i+1:]
		switch {
		case r.width < least:
		case sn.Roles == ledger.EdgeRoles:
			isRow = !isProse(r, below, delimiter) && !headsEdges(below)
		case sn.Stated.Positions != nil:
			isRow = r.at(sn.Stated.Positions[ledger.Rate]).IsNumber()
		case slices.ContainsFunc(r.cells[ledger.Rate:], cell.IsNumber):
			isRow = !isLongTitle(r, below) || hasSpaceInName(r, below)
		}
		if isRow {
			return i
		}
	}
	return -1
}

// isProse finds words that only spaces have made cells of: "Edges of the graph" over "a b".
func isProse(r Record, below []Record, delimiter byte) bool {
	return delimiter == scan.Whitespace && len(below) > 0 && below[0].width != r.width
}

// headsEdges finds a header, which makes what is above it a title: "u,v", or "left,right" over "1,2".
func headsEdges(records []Record) bool {
	ends := func(i int) []cell { return []cell{records[i].at(0), records[i].at(1)} }
	return len(records) > 1 && all(ends(0), cell.IsText) && (all(ends(0), namesAColumn) || all(ends(1), cell.IsNumber))
}

// isLongTitle finds a line with a number that is wider than the rows: "Traffic of May 2024" over "a b 0.5".
func isLongTitle(r Record, below []Record) bool {
	return len(below) > 0 && r.width != ledger.CallRoles && below[0].width < r.width
}

// hasSpaceInName finds a wide line that ends as a row does: "New York leaf1 0.5" over "leaf2 leaf3 0.5".
func hasSpaceInName(r Record, below []Record) bool {
	egress, rate := r.cells[r.width-2], r.cells[r.width-1]
	return rate.IsNumber() && egress.IsText() && isLikeOneOf(egress, endsOf(below, []int{0, 1}))
}

// judgeTop says whether a table's top record could be its header, and whether it
// could be a row. One that is neither is a title. rateless means that it lacks a rate.
func (sn sniffer) judgeTop(sm *sample, top Record, rows []Record, rateless bool) (isHeader, isRow bool) {
	ends := []int{0, 1}
	if sn.Stated.Positions != nil {
		ends = sn.Stated.Positions
	}
	own, below := endsOf([]Record{top}, ends), endsOf(rows, ends)
	switches := all(own, cell.IsNumber) || isLikeOneOf(own[0], below) || isLikeOneOf(own[1], below)
	switch {
	case len(rows) > 0 && headsAnIndex(top, own):
		return true, false
	case rateless:
		return top.width == rows[0].width, switches || hasEmptyRate(top)
	case sn.Roles == ledger.EdgeRoles && !all(own, cell.IsNumber) && !top.at(ledger.Rate).IsNumber(): // "a,b" could be either
		return true, switches
	}
	return len(rows) > 0 && (numbersTheColumns(top, rows, below) || givesTheSize(sm, top, below)), true
}

// headsAnIndex finds the header that pandas writes over an index with no name: ",0,1,2" or ",,0".
func headsAnIndex(top Record, ends []cell) bool {
	return top.cells[0].IsBlank() && (scan.Counting(top.cells[1:top.width]) || all(ends, cell.IsBlank))
}

// hasEmptyRate finds a row that is to be refused, and not passed over as a title: "a,b,".
func hasEmptyRate(r Record) bool {
	return r.width == ledger.EdgeRoles && len(r.cells) == ledger.CallRoles
}

// isLikeOneOf finds a name that is among some others, or is of their family: leaf1 beside leaf2.
func isLikeOneOf(name cell, others []cell) bool {
	own := stem(name)
	return !name.IsBlank() && slices.ContainsFunc(others, func(c cell) bool {
		return string(c.Text) == string(name.Text) || own != "" && stem(c) == own
	})
}

// numbersTheColumns finds the header that pandas gives to unnamed columns: "0,1,2" over "a,b,0.5".
func numbersTheColumns(top Record, rows []Record, ends []cell) bool {
	if !scan.Counting(top.cells[:top.width]) {
		return false
	}
	digitsOnly := func(c cell) bool { return strings.Trim(string(c.Text), "0123456789") == "" }
	unlikeRates := top.width == ledger.CallRoles && !slices.ContainsFunc(columnOf(rows, ledger.Rate), digitsOnly)
	return !slices.ContainsFunc(ends, digitsOnly) || top.cells[0].Value == 0 && (top.width > ledger.CallRoles || unlikeRates)
}

// givesTheSize finds a count of the vertices and then of the rows: "4 3" over three edges among 1 to 4.
func givesTheSize(sm *sample, top Record, ends []cell) bool {
	sizes := top.cells[:top.width]
	if len(sizes) > ledger.CallRoles || !all(sizes, cell.IsWhole) || !all(ends, cell.IsWhole) || len(ends) < 6 {
		return false
	}
	vertices, rows := sizes[0].Value, sizes[len(sizes)-1].Value
	oblong := len(sizes) == ledger.CallRoles && sizes[1].Value != vertices
	outside := slices.ContainsFunc(ends, func(c cell) bool { return c.Value > vertices })
	return !oblong && !outside && rows == float64(sm.extent(top.line+1).filled)
}
