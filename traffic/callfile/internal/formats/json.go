package formats

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// ParseJSON reads a source's JSON.
func ParseJSON(src *ledger.Source) (*Document, error) {
	top, err := parseJSON(src)
	if err != nil {
		return nil, err
	}
	return documentOf(src, top), nil
}

// A Document is the ways in which a piece of JSON can be seen as rows.
type Document struct {
	line   int // where it starts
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
func documentOf(s *ledger.Source, top value) *Document {
	d := &Document{line: int(top.line)}
	body, wrapped := top.field("matrix", "data", "values", "demands", "traffic", "matrices", "series", "calls")
	switch {
	case top.kind == '[':
		d.takeList(top)
		return d
	case s.NamedColumns(top.keys(), s.Roles) != nil && s.Stated.Positions == nil || !wrapped:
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
		if namesUnit(member.key) {
			d.unit = member.text
		} else if member.key != body.key && member.key != columns.key && member.key != rows.key {
			d.unread = append(d.unread, member.key)
		}
	}
	d.takeList(body)
	return d
}

func (d *Document) takeList(list value) {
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

func (d *Document) takeObject(s *ledger.Source, top value) {
	if i := slices.IndexFunc(top.items, func(v value) bool { return v.kind == 0 && namesUnit(v.key) }); i >= 0 {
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
	if s.NamedColumns(inner, ledger.EdgeRoles) != nil && s.Stated.Positions == nil || allWhole(outer) && !allWhole(inner) {
		d.header, d.records = top.aligned()
	}
}

func allWhole(texts []string) bool {
	return !slices.ContainsFunc(scan.CellsOf(texts), func(c scan.Cell) bool { return !c.IsWhole() })
}

func namesUnit(key string) bool { return strings.EqualFold(strings.TrimSuffix(key, "s"), "unit") }
