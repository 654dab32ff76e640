package formats

import (
	"bytes"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// A Table turns rows of cells into demands.
type Table struct {
	*ledger.Pass
	columns []int // by role
	current *ledger.Snapshot
	periods *periods // nil without a snapshot column

	timeColumn int // -1 unless the rows may be of several times
	timeName   string
	firstTime  []byte
}

// newTable starts a table of the layout's columns. Give it each row, and then finish it.
func newTable(p *ledger.Pass, header []string) (*Table, error) {
	t, line := &Table{Pass: p, timeColumn: -1}, max(1, p.Layout.HeaderLine)
	for _, column := range p.Layout.Columns {
		if slices.Contains(t.columns, column.Number-1) {
			return nil, p.Errorf(line, "%s names one column twice", msg.Columns)
		}
		t.columns = append(t.columns, column.Number-1)
	}
	if p.Opts.SnapshotColumn == "" {
		t.current = p.Begin()
		if ledger.TimeColumn(header, ledger.DurationNames) < 0 && ledger.TimeColumn(header, ledger.EndNames) < 0 {
			t.timeColumn = slices.IndexFunc(header, func(name string) bool { return ledger.IsTimeColumn(name, ledger.TimeNames) })
		}
		if t.timeColumn >= 0 && !slices.Contains(t.columns, t.timeColumn) {
			t.timeName = header[t.timeColumn]
		} else {
			t.timeColumn = -1
		}
		return t, nil
	}
	found := ledger.FindColumn(header, strings.TrimSpace(p.Opts.SnapshotColumn))
	if len(found) != 1 || slices.Contains(t.columns, found[0]) {
		return nil, p.Errorf(line, "%s must name one of the other columns of %q",
			msg.Set(msg.SnapshotColumn, p.Opts.SnapshotColumn), msg.Excerpt(strings.Join(header, ",")))
	}
	p.Layout.SnapshotColumn = ledger.Column{Number: found[0] + 1, Name: header[found[0]]}
	t.periods = &periods{column: found[0], index: map[string]*ledger.Snapshot{}}
	return t, nil
}

// AddRow adds a row's demand to t.current, unless it is zero or folded away.
func (t *Table) AddRow(cells [][]byte, line int) (kept bool, err error) {
	if t.periods != nil {
		if t.current, err = t.periods.of(t.Pass, cells, line); err != nil {
			return false, err
		}
	}
	if t.timeColumn >= 0 {
		if err := t.watchTime(cells[t.timeColumn], line); err != nil {
			return false, err
		}
	}
	from, to := cells[t.columns[ledger.Ingress]], cells[t.columns[ledger.Egress]]
	if t.Total.From != "" && t.Total.From == string(from) || t.Total.To != "" && t.Total.To == string(to) {
		return false, nil
	}
	if (mayBeTotal(from) || mayBeTotal(to)) && t.isTotal(cells, line) {
		return false, t.skipTotal(line)
	}
	if t.Roles == ledger.EdgeRoles {
		if t.repeatsHeader(from, to) {
			return false, t.Errorf(line, "the header is repeated here")
		}
		return t.Add(t.current, from, to, numeric.Number{Mantissa: 1}, line)
	}
	cell := cells[t.columns[ledger.Rate]]
	amount, err := t.ReadRate(cell, line)
	if err != nil && t.Inventory {
		return t.AddUnsized(t.current, from, to, cell, err, line)
	} else if err != nil {
		return false, err
	}
	if column := t.Layout.UnitColumn.Number - 1; column >= 0 {
		own := string(cells[column]) != t.BareUnit() || t.Layout.Unit == "%"
		amount.Untidy = true
		if own && amount.Measure == numeric.Bare && amount.ApplySuffix(string(cells[column])) != nil {
			return false, t.Errorf(line, "unit %q is not one such as Mbps", msg.Excerpt(cells[column]))
		}
	}
	return t.Add(t.current, from, to, amount, line)
}

func (t *Table) watchTime(cell []byte, line int) error {
	switch name := t.timeName; {
	case t.firstTime == nil:
		t.firstTime = append([]byte{}, cell...)
	case bytes.Equal(cell, t.firstTime):
	case !t.Inventory:
		t.Warnf("the demands are summed over every %q, as if all came at once; %s makes a snapshot of each",
			name, msg.Set(msg.SnapshotColumn, name))
		t.timeColumn = -1
	case !ledger.IsTimeColumn(name, []string{"date", "day"}): // which may be when each was laid
		return t.Errorf(line, "the rows are of more than one %q, and each would count as a further cable; "+
			"keep those of one, or take that column out", name)
	}
	return nil
}

// Finish puts the snapshots in order.
func (t *Table) Finish() {
	if t.periods != nil {
		t.periods.order(t.Pass)
	}
}

// repeatsHeader finds the header of a second file that was pasted below the first.
func (t *Table) repeatsHeader(from, to []byte) bool {
	columns := t.Layout.Columns
	same := string(from) == columns[ledger.Ingress].Name && string(to) == columns[ledger.Egress].Name
	return same && t.Layout.HeaderLine > 0 && !numeric.IsNumber(from)
}
