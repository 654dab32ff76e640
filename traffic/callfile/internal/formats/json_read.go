package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Read adds the document's demands, under the layout that was chosen.
func (d *Document) Read(p *ledger.Pass) error {
	for line := range bytes.Lines(p.Text) {
		if len(scan.Trim(line)) == 0 {
			p.Lines.Counts[ledger.BlankLine]++
		} else {
			p.Lines.Counts[ledger.DataLine]++
		}
	}
	p.TakeUnit(d.unit)
	if d.unread != nil {
		p.Assumef("did not use %q", msg.Excerpt(strings.Join(d.unread, ", ")))
	}
	if p.Layout.Format == ledger.MatrixFormat && (d.sparse != nil || d.matrices[0].kind == '{') {
		p.Assumef("the outer keys are the ingresses")
	}
	p.Layout.HeaderLine = 0
	switch {
	case p.Layout.Format == ledger.TableFormat:
		return readRecords(p, d)
	case d.sparse != nil:
		return readObjects(p, *d.sparse)
	case p.Layout.Format == ledger.SeriesFormat && !d.nested:
		return readGrid(p, nil, jsonRows(p, d.matrices[0], nil))
	case len(d.matrices) > MostSnapshots:
		return tooManySnapshots(p, int(d.matrices[MostSnapshots].line))
	}
	width := len(d.matrices[0].items[0].items)
	for _, matrix := range d.matrices {
		if d.rowLabels != nil && len(d.rowLabels) != len(matrix.items) || len(matrix.items) == 0 {
			return p.Errorf(int(matrix.line), "the labels do not match a %d × %d matrix", len(matrix.items), width)
		}
		if err := readMatrix(p, d.columnLabels, width, jsonRows(p, matrix, d.rowLabels)); err != nil {
			return err
		}
	}
	return nil
}

func jsonRows(p *ledger.Pass, matrix value, labels []string) GridRows {
	return func(_ *ledger.Account, visit RowVisitor) error {
		for i, row := range matrix.items {
			var label []byte
			if labels != nil {
				label = []byte(labels[i])
			}
			if slices.ContainsFunc(row.items, func(v value) bool { return v.kind != 0 }) {
				return p.Errorf(int(row.line), "expected a row of numbers")
			}
			if err := visit(int(row.line), label, row.cells()); err != nil {
				return err
			}
		}
		return nil
	}
}

func readRecords(p *ledger.Pass, d *Document) error {
	header := slices.Clone(d.header)
	for len(header) < p.Layout.Width {
		header = append(header, "")
	}
	t, err := newTable(p, header)
	if err != nil {
		return err
	}
	for _, record := range d.records {
		if len(record.items) != len(header) {
			return p.Errorf(int(record.line), "%s under %d columns", msg.Count(len(record.items), "value"), len(header))
		}
		if _, err := t.AddRow(record.cells(), int(record.line)); err != nil {
			return err
		}
	}
	t.Finish()
	return nil
}

func readObjects(p *ledger.Pass, top value) error {
	s := p.Begin()
	for _, row := range top.items {
		for _, entry := range row.items {
			if entry.kind != 0 {
				return p.Errorf(int(entry.line), `expected {"ingress name": {"egress name": rate}}`)
			}
			if err := p.AddEntry(s, []byte(row.key), []byte(entry.key), []byte(entry.text), int(entry.line)); err != nil {
				return err
			}
		}
	}
	return nil
}
