package callfile

import (
	"slices"
	"strings"
)

// proposeDelimited returns the layouts that delimited text could have. A header
// that names every column settles it, so a clean file is never sampled.
func (p *parser) proposeDelimited() ([]proposal, error) {
	if p.stated.allows(tableFormat) && p.stated.positions == nil {
		if h, err := p.findHeading(p.roles); err != nil || h != nil {
			return p.tablesUnder(h, declared), err
		}
	}
	sm, err := p.takeSample()
	if err != nil {
		return nil, err
	}
	var proposals []proposal
	if p.stated.allows(tableFormat) && (p.stated.columns == nil || p.stated.positions != nil) {
		proposals = p.proposeTables(sm)
	}
	grids := p.proposeGrids(sm)
	if h, _ := p.findHeading(edgeRoles); h != nil && p.stated.allows(tableFormat) { // it is a table, even if it lacks its rates
		grids = slices.DeleteFunc(grids, func(g proposal) bool { return g.support == possible })
	}
	proposals = append(proposals, grids...)
	if len(proposals) == 0 {
		return nil, p.nothingFits(sm)
	}
	return proposals, nil
}

// tablesUnder proposes a table for each way in which a heading names its columns.
func (p *parser) tablesUnder(h *heading, s support) (proposals []proposal) {
	if h == nil {
		return nil
	}
	rows := p.rowsFrom(h.delimiter, h.lastLine+1)
	// R's write.table numbers the rows, and has no name for that column.
	numbered := h.delimiter != ',' && counting(columnOf(rows, 0)) && howMany(rows, func(r record) bool { return r.width == h.width+1 }) == len(rows) &&
		!slices.ContainsFunc(rows, func(r record) bool { return parseUnit(string(r.at(h.width).text)) != nil })
	for _, way := range h.ways {
		t := tableDraft{header: &h.record, rows: rows, numbered: numbered, delimiter: h.delimiter}
		if numbered {
			for i := range way {
				way[i]++
			}
		}
		if len(way) == p.roles {
			proposals = append(proposals, t.propose(way, s))
		} else {
			proposals = append(proposals, t.withEachRate(way, s)...)
		}
	}
	return proposals
}

// rowsFrom returns the first few rows of a table.
func (p *parser) rowsFrom(delimiter byte, line int) (rows []record) {
	const few = 20
	for s := p.scanner(delimiter).from(line); len(rows) < few && s.scanData(); {
		rows = append(rows, recordOf(&s))
	}
	return rows
}

// A tableDraft is a table whose columns are still to be chosen.
type tableDraft struct {
	header    *record // nil without one
	rows      []record
	numbered  bool // the rows start with a column that the header leaves out
	delimiter byte // 0 in JSON
}

func (t tableDraft) names() []string {
	if t.header == nil {
		first, second := t.rows[0], t.rows[min(1, len(t.rows)-1)] // the first may end in empty cells
		return make([]string, max(first.width, min(len(first.cells), second.width)))
	}
	names := textsOf(t.header.cells[:t.header.width])
	if t.numbered {
		return slices.Insert(names, 0, "")
	}
	return names
}

func (t tableDraft) propose(columns []int, s support) proposal {
	names := t.names()
	for len(names) <= slices.Max(columns) {
		names = append(names, "")
	}
	l := Layout{Format: tableFormat, JSON: t.delimiter == 0, Width: len(names), RowLabels: t.numbered}
	if !l.JSON {
		l.Delimiter = delimiterName(t.delimiter)
	}
	if t.header != nil {
		l.HeaderLine, l.FirstLine = t.header.line, t.header.lastLine+1
	} else {
		l.FirstLine = t.rows[0].line
	}
	for _, column := range columns {
		l.Columns = append(l.Columns, Column{column + 1, names[column]})
	}
	if len(columns) > rateRole {
		l.Unit = columnUnit(names[columns[rateRole]])
		for column, name := range names {
			if !slices.Contains(columns, column) && l.UnitColumn.Number == 0 && t.holdsUnits(column, name, column == columns[rateRole]+1) {
				l.UnitColumn = Column{column + 1, name}
				if units := slices.Compact(textsOf(columnOf(t.rows, column))); len(units) == 1 && l.Unit == "" {
					l.Unit = units[0] // so that a bare capacity is in it too
				}
			}
		}
	}
	return proposal{l, s}
}

// holdsUnits knows a column of units by its name or, next to the rates, by its speeds.
func (t tableDraft) holdsUnits(column int, name string, afterRates bool) bool {
	cells, name := columnOf(t.rows, column), strings.ToLower(name)
	of, last := splitName(name)
	switch {
	case strings.HasPrefix(name, displaced):
		return false
	case name == "unit" || name == "units" || name == "uom" || (last == "unit" || last == "units") && (namesRole(of, rateRole) || linkNames.names(of, rateRole)):
		return slices.ContainsFunc(cells, func(c cell) bool { return isUnit(c.text) })
	}
	return afterRates && len(cells) > 0 && all(cells, func(c cell) bool { return speedPattern.Match(c.text) && isUnit(c.text) })
}

// withEachRate proposes the ends with each other column of numbers as the rate.
func (t tableDraft) withEachRate(ends []int, s support) (proposals []proposal) {
	var fixed, unlikely []proposal
	for column, name := range t.names() {
		cells := columnOf(t.rows, column)
		switch {
		case slices.Contains(ends, column) || len(cells) > 0 && !slices.ContainsFunc(cells, cell.isNumber):
		case column < slices.Max(ends) || len(cells) > 2 && counting(cells) || slices.Contains(timeNames, columnName(name)) || isPlainID(name):
			unlikely = append(unlikely, t.propose(append(slices.Clone(ends), column), possible))
		case len(cells) > 2 && constant(cells) && len(t.names()) > callRoles+1:
			fixed = append(fixed, t.propose(append(slices.Clone(ends), column), s))
		default:
			proposals = append(proposals, t.propose(append(slices.Clone(ends), column), s))
		}
		if len(proposals)+len(fixed)+len(unlikely) == 8 {
			break
		}
	}
	proposals = append(proposals, fixed...)
	if proposals == nil {
		return unlikely
	}
	return proposals
}

// proposeTables lays out a table whose header, if it has one, does not name every column.
func (p *parser) proposeTables(sm *sample) (proposals []proposal) {
	if p.stated.columns == nil && p.roles == callRoles {
		if h, _ := p.findHeading(edgeRoles); h != nil { // its errors are for whole headers
			if h.width == callRoles && h.at(rateRole).isZero() && slices.Max(h.ways[0]) < rateRole { // pandas's name for an unnamed series
				return p.tablesUnder(h, likely)
			}
			return p.tablesUnder(h, possible)
		}
	}
	drafts := p.draftTables(sm)
	if numbered, sure := draftNumbered(sm); sure && p.stated.header == 0 {
		drafts = numbered
	} else if p.stated.header == 0 && p.stated.positions == nil {
		drafts = append(drafts, numbered...)
	}
	for _, t := range drafts {
		proposals = append(proposals, p.chooseColumns(t)...)
	}
	for i := 0; len(drafts) > 1 && i < len(proposals); i++ {
		proposals[i].support = proposals[0].support // nothing decides between the drafts
	}
	return proposals
}

// draftNumbered finds a header that is a cell short over rows that count, as R and
// a printed data frame have it. It is sure if the names are ones that columns have.
func draftNumbered(sm *sample) (drafts []tableDraft, sure bool) {
	for i, r := range sm.records[:min(len(sm.records), fewestRows)] {
		names, rows := r.cells[:r.width], sm.records[i+1:]
		if sm.delimiter != ',' && r.width >= edgeRoles && len(rows) > 1 && all(names, cell.isText) && counting(columnOf(rows, 0)) &&
			howMany(rows, func(row record) bool { return row.width == r.width+1 }) == len(rows) {
			sure = all(names[:edgeRoles], namesAColumn) || stem(names[0]) != "" && stem(names[0]) == stem(names[1])
			return []tableDraft{{header: &sm.records[i], rows: rows, numbered: true, delimiter: sm.delimiter}}, sure
		}
	}
	return nil, false
}

// chooseColumns takes the columns that the user gave, or else the first ones after any index.
func (p *parser) chooseColumns(t tableDraft) []proposal {
	if p.stated.positions != nil {
		return []proposal{t.propose(p.stated.positions, likely)}
	}
	names, ends := t.names(), []int{0, 1}
	if t.header != nil && len(names) > p.roles && slices.Contains(indexNames, strings.ToLower(names[0])) {
		ends = []int{1, 2}
	}
	from := slices.IndexFunc(names, func(name string) bool { return hintsAt(name, ingressRole) })
	to := slices.IndexFunc(names, func(name string) bool { return hintsAt(name, egressRole) })
	if min(from, to) >= 0 && from != to && p.roles == callRoles {
		ends = []int{from, to}
	}
	cells := append(columnOf(t.rows, ends[0]), columnOf(t.rows, ends[1])...)
	named := slices.ContainsFunc(cells, cell.isText)
	s := possible
	switch switches := named || !slices.ContainsFunc(cells, func(c cell) bool { return c.kind == fractionCell }) || p.stated.format == tableFormat; {
	case p.roles == callRoles && t.header == nil && len(names) == callRoles && switches && t.rows[0].cells[0].kind != blankCell:
		s = likely
	case p.roles == callRoles:
	case len(names) <= callRoles || t.header != nil || slices.ContainsFunc(columnOf(t.rows, 1), cell.isText) || p.stated.format == tableFormat:
		s = likely
	}
	if p.roles == edgeRoles {
		return []proposal{t.propose(ends, s)}
	}
	if t.header == nil && len(names) > callRoles && len(t.rows) > 2 && counting(columnOf(t.rows, 0)) {
		return append(t.withEachRate([]int{1, 2}, s), t.withEachRate(ends, s)...)
	}
	return t.withEachRate(ends, s)
}

// draftTables finds where a table starts. There are two drafts where its first
// line could be either a header or a row.
func (p *parser) draftTables(sm *sample) []tableDraft {
	records := slices.DeleteFunc(slices.Clone(sm.records), func(r record) bool { return r.width == 0 })
	headed := func(at int) tableDraft {
		return tableDraft{header: &records[at], rows: records[at+1:], delimiter: sm.delimiter}
	}
	bare := func(at int) tableDraft { return tableDraft{rows: records[at:], delimiter: sm.delimiter} }
	first := p.firstRow(records, sm.delimiter)
	switch {
	case p.stated.header > 0 && len(records) > 0 && records[0].line == p.stated.header:
		return []tableDraft{headed(0)}
	case first < 0 || p.stated.header > 0:
		return nil
	}
	top := first
	if above := first - 1; above >= 0 && p.roles == callRoles && records[above].width >= edgeRoles && len(records[above].cells) >= records[first].width {
		top = above
	}
	isHeader, isRow := p.judgeTop(sm, records[top], records[top+1:], top < first)
	switch {
	case p.stated.header == noHeader && (isRow || records[top].width == records[first].width):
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

// firstRow returns the first record with a number where a rate could be. Edges
// have no such sign, so theirs is the first that is wide enough.
func (p *parser) firstRow(records []record, delimiter byte) int {
	least := p.roles
	if p.stated.positions != nil {
		least = slices.Max(p.stated.positions) + 1
	}
	for i, r := range records {
		switch {
		case r.width < least:
		case p.roles == edgeRoles:
			if i+1 == len(records) || (delimiter != whitespace || records[i+1].width == r.width) && !headsEdges(records[i+1:]) {
				return i
			}
		case p.stated.positions != nil:
			if r.at(p.stated.positions[rateRole]).isNumber() {
				return i
			}
		case slices.ContainsFunc(r.cells[rateRole:], cell.isNumber) && (i+1 == len(records) || r.width == callRoles || records[i+1].width >= r.width ||
			r.cells[r.width-1].isNumber() && r.cells[r.width-2].isText() && isLikeOneOf(r.cells[r.width-2], append(columnOf(records[i+1:], 0), columnOf(records[i+1:], 1)...))):
			return i
		}
	}
	return -1
}

// headsEdges reports whether the first of some records is a header, and so what is above it a title.
func headsEdges(records []record) bool {
	ends := func(r record) []cell { return []cell{r.at(0), r.at(1)} }
	return len(records) > 1 && all(ends(records[0]), cell.isText) && (all(ends(records[0]), namesAColumn) || all(ends(records[1]), cell.isNumber))
}

// judgeTop says whether a table's top record could be its header, and whether it
// could be a row. One that is neither is a title. rateless means that it lacks a rate.
func (p *parser) judgeTop(sm *sample, top record, rows []record, rateless bool) (isHeader, isRow bool) {
	ends := []int{0, 1}
	if p.stated.positions != nil {
		ends = p.stated.positions[:edgeRoles]
	}
	var below []cell
	for _, column := range ends {
		below = append(below, columnOf(rows, column)...)
	}
	own := []cell{top.at(ends[0]), top.at(ends[1])}
	switches := all(own, cell.isNumber) || slices.ContainsFunc(own, func(c cell) bool { return isLikeOneOf(c, below) })
	switch labels := top.cells[:top.width]; {
	case len(rows) > 0 && labels[0].isBlank() && (counting(labels[1:]) || all(own, cell.isBlank)):
		return true, false
	case rateless:
		return top.width == rows[0].width, switches || top.width == edgeRoles && len(top.cells) == callRoles
	case p.roles == edgeRoles && !all(own, cell.isNumber) && !top.at(rateRole).isNumber():
		return true, switches
	}
	return len(rows) > 0 && (numbersTheColumns(top, rows, below) || givesTheSize(sm, top, below)), true
}

// isLikeOneOf reports whether a name is among some others, or is leaf1 beside their leaf2.
func isLikeOneOf(name cell, others []cell) bool {
	own := stem(name)
	return name.kind != blankCell && slices.ContainsFunc(others, func(c cell) bool {
		return string(c.text) == string(name.text) || own != "" && stem(c) == own
	})
}

// numbersTheColumns reports whether a first row of 0, 1, 2 is unlike the rows
// below it, as the header is that pandas gives to unnamed columns.
func numbersTheColumns(top record, rows []record, ends []cell) bool {
	if !counting(top.cells[:top.width]) {
		return false
	}
	digitsOnly := func(c cell) bool { return strings.Trim(string(c.text), "0123456789") == "" }
	unlike := top.width > callRoles || top.width == callRoles && !slices.ContainsFunc(columnOf(rows, rateRole), digitsOnly)
	return !slices.ContainsFunc(ends, digitsOnly) || top.cells[0].value == 0 && unlike
}

// givesTheSize reports whether a first row could count the vertices and then the rows below it.
func givesTheSize(sm *sample, top record, ends []cell) bool {
	sizes := top.cells[:top.width]
	if len(sizes) > callRoles || !all(sizes, isWhole) || !all(ends, isWhole) || len(ends) < 6 {
		return false
	}
	vertices, rows := sizes[0].value, sizes[len(sizes)-1].value
	if len(sizes) == callRoles && sizes[1].value != vertices || slices.ContainsFunc(ends, func(c cell) bool { return c.value > vertices }) {
		return false
	}
	return rows == float64(sm.extent(top.line+1).filled)
}

// nothingFits explains a file for which there is no proposal.
func (p *parser) nothingFits(sm *sample) error {
	var widest record
	for _, r := range slices.Concat(sm.records, sm.remarks) {
		if r.width > widest.width && (!r.comment || p.stated.columns != nil) {
			widest = r
		}
	}
	line, header := max(1, widest.line), textsOf(widest.cells[:widest.width])
	shown := excerpt(strings.Join(header, string(sm.delimiter)))
	if !p.stated.allows(tableFormat) {
		return p.errorf(line, "found no rows of numbers that could be a %s", map[bool]string{true: "series of square matrices", false: matrixFormat}[p.stated.format == seriesFormat])
	}
	for role := range p.roles {
		switch {
		case p.candidates(header, role) != nil:
		case p.stated.columns != nil:
			return p.errorf(line, "no column %q in %q", p.stated.columns[role], shown)
		default:
			return p.errorf(line, "no %s column (%s) in %q", p.words[role][0], strings.Join(p.words[role], ", "), shown)
		}
	}
	return p.errorf(line, "no row has its values in the columns wanted; the widest is %q", shown)
}
