package callfile

import (
	"bytes"
	"slices"
	"strings"
)

// A jsonDocument is the ways in which a piece of JSON can be seen as rows.
type jsonDocument struct {
	unit   string
	unread []string // members of the top object

	// As a table.
	header  []string
	records []value

	// As matrices, each a list of rows.
	matrices                []value
	rowLabels, columnLabels []string
	nested                  bool   // the file lists whole matrices
	listed                  bool   // the rows are records, which seldom make a matrix
	sparse                  *value // an object of objects whose keys differ
}

// documentOf knows rows, a list of matrices, an object that holds one of those
// with labels, an object of objects, and the tables that pandas writes.
func (s *source) documentOf(top value) *jsonDocument {
	d := &jsonDocument{}
	body, wrapped := top.field("matrix", "data", "values", "demands", "traffic", "matrices", "series", "calls")
	switch {
	case top.kind == '[':
		d.takeList(top)
		return d
	case s.namedColumns(top.keys(), s.roles) != nil && s.stated.positions == nil || !wrapped:
		d.takeObject(s, top)
		return d
	}
	columns, _ := top.field("labels", "nodes", "names", "switches", "columns", "egress")
	rows, ok := top.field("index", "rows", "ingress")
	if !ok {
		rows = columns
	}
	d.header, d.columnLabels, d.rowLabels = columns.texts(), columns.texts(), rows.texts()
	for _, member := range top.items {
		if strings.EqualFold(strings.TrimSuffix(member.key, "s"), "unit") {
			d.unit = member.text
		} else if member.key != body.key && member.key != columns.key && member.key != rows.key {
			d.unread = append(d.unread, member.key)
		}
	}
	d.takeList(body)
	return d
}

func (d *jsonDocument) takeList(list value) {
	d.records = list.items
	switch {
	case len(list.items) == 0:
	case list.items[0].kind == '{':
		d.header, d.records = list.aligned()
		d.matrices, d.columnLabels, d.rowLabels, d.listed = []value{{line: list.line, items: d.records}}, d.header, nil, true
	case len(list.items[0].items) > 0 && list.items[0].items[0].kind == '[':
		d.matrices, d.records, d.nested = list.items, nil, true
	default:
		d.matrices = []value{list}
	}
}

func (d *jsonDocument) takeObject(s *source, top value) {
	if i := slices.IndexFunc(top.items, func(v value) bool { return v.kind == 0 && strings.EqualFold(strings.TrimSuffix(v.key, "s"), "unit") }); i >= 0 {
		d.unit, top.items = top.items[i].text, slices.Delete(slices.Clone(top.items), i, i+1)
	}
	outer := top.keys()
	d.header, d.records = outer, top.transposed()
	if len(top.items) == 0 || slices.ContainsFunc(top.items, func(v value) bool { return v.kind != '{' }) {
		return
	}
	inner := top.items[0].keys()
	if len(inner) == 0 || slices.ContainsFunc(top.items, func(v value) bool { return !slices.Equal(v.keys(), inner) }) {
		d.sparse = &top
	} else {
		d.matrices, d.rowLabels, d.columnLabels = []value{top}, outer, inner
	}
	// pandas may put either the columns or the rows outside.
	if s.namedColumns(inner, edgeRoles) != nil && s.stated.positions == nil || all(cellsOf(outer), isWhole) && !all(cellsOf(inner), isWhole) {
		d.header, d.records = top.aligned()
	}
}

func cellsOf(texts []string) []cell {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i] = cellOf([]byte(text))
	}
	return cells
}

func jsonRecord(line int32, texts []string) *record {
	return &record{line: int(line), lastLine: int(line), cells: cellsOf(texts), width: len(texts)}
}

func jsonSample(rows []value, label func(row int) []string) (records []record) {
	for i, cells := 0, 0; i < min(len(rows), sampleLines) && (cells < sampleCells || i < fewestRows); i++ {
		records, cells = append(records, *jsonRecord(rows[i].line, append(label(i), rows[i].texts()...))), cells+len(rows[i].items)
	}
	return records
}

func (p *parser) proposeJSON() (proposals []proposal, err error) {
	top, err := p.parseJSON()
	if err != nil {
		return nil, err
	}
	p.document = p.documentOf(top)
	d := p.document
	proposals = p.proposeJSONGrids(d)
	if p.stated.allows(tableFormat) && (d.records != nil || d.header != nil) && !d.nested {
		tables := p.proposeJSONTables(d)
		if slices.ContainsFunc(proposals, func(m proposal) bool { return m.support == likely }) {
			for i := range tables {
				tables[i].support &^= likely // lists of lists are a matrix unless they name their columns
			}
		}
		proposals = append(tables, proposals...)
	}
	if proposals == nil {
		return nil, p.errorf(int(top.line), `expected calls such as {"src": "a", "dst": "b", "rate": 0.5}, a list of rows, or {"ingress name": {"egress name": rate}}`)
	}
	return proposals, nil
}

func (p *parser) proposeJSONTables(d *jsonDocument) (proposals []proposal) {
	t := tableDraft{rows: jsonSample(d.records, func(int) []string { return nil })}
	if d.header != nil {
		t.header = jsonRecord(1, d.header)
	}
	for _, way := range p.namedColumns(d.header, p.roles) {
		proposals = append(proposals, t.propose(way, declared))
	}
	if proposals != nil || p.stated.columns != nil && p.stated.positions == nil || len(t.rows) == 0 || t.rows[0].width < p.roles {
		return proposals
	}
	if ways := p.namedColumns(d.header, edgeRoles); ways != nil && p.stated.columns == nil {
		return t.withEachRate(ways[0], possible)
	}
	return p.chooseColumns(t)
}

func (p *parser) proposeJSONGrids(d *jsonDocument) (proposals []proposal) {
	offer := func(l Layout, format string, s support) {
		l.Format, l.JSON = format, true
		if p.stated.format == format {
			s = likely
		}
		if p.stated.allows(format) || d.nested && p.stated.allows(matrixFormat) {
			proposals = append(proposals, proposal{l, s})
		}
	}
	if d.sparse != nil {
		offer(Layout{RowLabels: true, ColumnLabels: true}, matrixFormat, likely)
	}
	if d.matrices == nil || len(d.matrices[0].items) == 0 || len(d.matrices[0].items[0].items) == 0 {
		return proposals
	}
	rows := d.matrices[0].items
	l := Layout{FirstLine: int(rows[0].line), Rows: len(rows), Width: len(rows[0].items), RowLabels: d.rowLabels != nil, ColumnLabels: d.columnLabels != nil}
	if d.nested {
		l.Rows, l.Width = len(d.matrices), l.Rows*l.Width
		offer(l, seriesFormat, likely)
		return proposals
	}
	g := d.asGrid()
	flat := squareRoot(l.Width) > 1 && l.Rows != l.Width && (len(d.columnLabels) != l.Width || g.looksFlattened())
	numeric := !d.listed && !slices.ContainsFunc(g.rows[0].cells[g.margin():], cell.isText) &&
		(g.matched() || !slices.ContainsFunc(cellsOf(slices.Concat(d.rowLabels, d.columnLabels)), namesARate))
	offer(l, matrixFormat, likelyIf(numeric && !g.looksTabular(p.roles) && (l.Rows == l.Width || len(d.columnLabels) == l.Width)))
	if squareRoot(l.Width) > 1 && d.matrices[0].kind == '[' {
		offer(l, seriesFormat, likelyIf(numeric && flat && (g.looksFlattened() || !g.columnsDiffer())))
	}
	return proposals
}

// asGrid puts the records before the same judge as delimited text.
func (d *jsonDocument) asGrid() *grid {
	g := &grid{height: len(d.records), width: len(d.records[0].items), rowLabels: d.header != nil}
	g.rows = jsonSample(d.records, func(row int) []string {
		switch {
		case !g.rowLabels:
			return nil
		case d.matrices[0].kind == '[' && row < len(d.rowLabels):
			return []string{d.rowLabels[row]}
		}
		return []string{d.records[row].key}
	})
	if g.rowLabels {
		g.header = jsonRecord(1, append([]string{""}, d.header...))
	}
	return g
}

func (p *parser) readJSON() error {
	d := p.document
	for line := range bytes.Lines(p.text) {
		if len(trim(line)) == 0 {
			p.lines.counts[BlankLine]++
		} else {
			p.lines.counts[DataLine]++
		}
	}
	p.takeUnit(d.unit)
	if d.unread != nil {
		p.assumef("did not use %q", excerpt(strings.Join(d.unread, ", ")))
	}
	if p.layout.Format == matrixFormat && (d.sparse != nil || d.matrices[0].kind == '{') {
		p.assumef("the outer keys are the ingresses")
	}
	p.layout.HeaderLine = 0
	switch {
	case p.layout.Format == tableFormat:
		return p.readRecords(d)
	case d.sparse != nil:
		return p.readObjects(*d.sparse)
	case p.layout.Format == seriesFormat && !d.nested:
		return p.readGrid(nil, p.jsonRows(d.matrices[0], nil))
	case len(d.matrices) > mostSnapshots:
		return p.tooManySnapshots(int(d.matrices[mostSnapshots].line))
	}
	width := len(d.matrices[0].items[0].items)
	for _, matrix := range d.matrices {
		if d.rowLabels != nil && len(d.rowLabels) != len(matrix.items) || len(matrix.items) == 0 {
			return p.errorf(int(matrix.line), "the labels do not match a %d × %d matrix", len(matrix.items), width)
		}
		if err := p.readMatrix(d.columnLabels, width, p.jsonRows(matrix, d.rowLabels)); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) jsonRows(matrix value, labels []string) gridRows {
	return func(_ *account, visit rowVisitor) error {
		for i, row := range matrix.items {
			var label []byte
			if labels != nil {
				label = []byte(labels[i])
			}
			if slices.ContainsFunc(row.items, func(v value) bool { return v.kind != 0 }) {
				return p.errorf(int(row.line), "expected a row of numbers")
			}
			if err := visit(int(row.line), label, row.cells()); err != nil {
				return err
			}
		}
		return nil
	}
}

func (p *parser) readRecords(d *jsonDocument) error {
	header := slices.Clone(d.header)
	for len(header) < p.layout.Width {
		header = append(header, "")
	}
	t, err := p.newTable(header)
	if err != nil {
		return err
	}
	for _, record := range d.records {
		if len(record.items) != len(header) {
			return p.errorf(int(record.line), "%s under %d columns", count(len(record.items), "value"), len(header))
		}
		if _, err := t.addRow(record.cells(), int(record.line)); err != nil {
			return err
		}
	}
	t.finish()
	return nil
}

func (p *parser) readObjects(top value) error {
	s := p.begin()
	for _, row := range top.items {
		for _, entry := range row.items {
			if entry.kind != 0 {
				return p.errorf(int(entry.line), `expected {"ingress name": {"egress name": rate}}`)
			}
			if err := p.addEntry(s, []byte(row.key), []byte(entry.key), []byte(entry.text), int(entry.line)); err != nil {
				return err
			}
		}
	}
	return nil
}
