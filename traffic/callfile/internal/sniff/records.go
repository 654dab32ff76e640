package sniff

import (
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// RecordAt makes a record of values that some other syntax, such as JSON, has already told apart.
func RecordAt(line int, texts []string) Record {
	return Record{line: line, lastLine: line, cells: scan.CellsOf(texts), width: len(texts)}
}

// FirstRecords returns as many of some records as there are in a sample. at returns one, and how many values it has.
func FirstRecords(count int, at func(i int) (r Record, values int)) (records []Record) {
	for i, cells := 0, 0; i < min(count, sampleLines) && (cells < sampleCells || i < fewestRows); i++ {
		r, values := at(i)
		records, cells = append(records, r), cells+values
	}
	return records
}

// Tables returns the tables that some records could be. The header may be nil.
func Tables(src *ledger.Source, header []string, rows []Record) (proposals []Proposal) {
	t := tableDraft{rows: rows}
	if header != nil {
		t.header = new(RecordAt(1, header))
	}
	for _, way := range src.NamedColumns(header, src.Roles) {
		proposals = append(proposals, t.propose(way, Declared))
	}
	if proposals != nil || src.Stated.NamesColumns() || len(rows) == 0 || rows[0].width < src.Roles {
		return proposals
	}
	if ways := src.NamedColumns(header, ledger.EdgeRoles); ways != nil && src.Stated.Columns == nil {
		return t.withEachRate(ways[0], Possible)
	}
	return sniffer{src}.chooseColumns(t)
}

// GridOf puts some records before the same judge as delimited text. With labels, each starts with its own.
func GridOf(labels []string, rows []Record, height, width int) *Grid {
	g := &Grid{rows: rows, height: height, width: width, rowLabels: labels != nil}
	if g.rowLabels {
		g.header = new(RecordAt(1, append([]string{""}, labels...)))
	}
	return g
}

// StartsWithText reports whether the first row has words where its numbers should be.
func (g *Grid) StartsWithText() bool {
	return slices.ContainsFunc(g.rows[0].cells[g.margin():], cell.IsText)
}
