package formats

import (
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/sniff"
)

// Propose returns the layouts that the document could have.
func (d *Document) Propose(src *ledger.Source) ([]sniff.Proposal, error) {
	proposals := d.proposeGrids(src)
	if src.Stated.Allows(ledger.TableFormat) && (d.records != nil || d.header != nil) && !d.nested {
		tables := sniff.Tables(src, d.header, d.sample(false))
		if slices.ContainsFunc(proposals, func(m sniff.Proposal) bool { return m.Support == sniff.Likely }) {
			for i := range tables {
				tables[i].Support &^= sniff.Likely // lists of lists are a matrix unless they name their columns
			}
		}
		proposals = append(tables, proposals...)
	}
	if proposals == nil {
		return nil, src.Errorf(d.line, `expected calls such as {"src": "a", "dst": "b", "rate": 0.5}, a list of rows, `+
			`or {"ingress name": {"egress name": rate}}`)
	}
	return proposals, nil
}

// sample returns the first records, each after its label if they are to be labeled.
func (d *Document) sample(labeled bool) []sniff.Record {
	return sniff.FirstRecords(len(d.records), func(i int) (sniff.Record, int) {
		row := d.records[i]
		var label []string
		switch {
		case labeled && d.matrices[0].kind == '[' && i < len(d.rowLabels):
			label = []string{d.rowLabels[i]}
		case labeled:
			label = []string{row.key}
		}
		return sniff.RecordAt(int(row.line), append(label, row.texts()...)), len(row.items)
	})
}
func (d *Document) proposeGrids(src *ledger.Source) (proposals []sniff.Proposal) {
	offer := func(l ledger.Layout, format string, s sniff.Support) {
		l.Format, l.JSON = format, true
		if src.Stated.Format == format {
			s = sniff.Likely
		}
		if src.Stated.Allows(format) || d.nested && src.Stated.Allows(ledger.MatrixFormat) {
			proposals = append(proposals, sniff.Proposal{Layout: l, Support: s})
		}
	}
	if d.sparse != nil {
		offer(ledger.Layout{RowLabels: true, ColumnLabels: true}, ledger.MatrixFormat, sniff.Likely)
	}
	if d.matrices == nil || len(d.matrices[0].items) == 0 || len(d.matrices[0].items[0].items) == 0 {
		return proposals
	}
	rows := d.matrices[0].items
	l := ledger.Layout{FirstLine: int(rows[0].line), Rows: len(rows), Width: len(rows[0].items)}
	l.RowLabels, l.ColumnLabels = d.rowLabels != nil, d.columnLabels != nil
	if d.nested {
		l.Rows, l.Width = len(d.matrices), l.Rows*l.Width
		offer(l, ledger.SeriesFormat, sniff.Likely)
		return proposals
	}
	g := sniff.GridOf(d.header, d.sample(d.header != nil), len(d.records), len(d.records[0].items))
	flat := ledger.SquareRoot(l.Width) > 1 && l.Rows != l.Width && (len(d.columnLabels) != l.Width || g.LooksFlattened())
	namesRate := slices.ContainsFunc(slices.Concat(d.rowLabels, d.columnLabels), ledger.IsRateName)
	amounts := !d.listed && !g.StartsWithText() && (g.Matched() || !namesRate)
	squareOrLabeled := l.Rows == l.Width || len(d.columnLabels) == l.Width
	offer(l, ledger.MatrixFormat, sniff.LikelyIf(amounts && !g.LooksTabular(src.Roles) && squareOrLabeled))
	if ledger.SquareRoot(l.Width) > 1 && d.matrices[0].kind == '[' {
		offer(l, ledger.SeriesFormat, sniff.LikelyIf(amounts && flat && (g.LooksFlattened() || !g.ColumnsDiffer())))
	}
	return proposals
}
