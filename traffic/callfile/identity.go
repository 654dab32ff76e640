package callfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// idColumn returns the column that identifies a call, or -1.
func idColumn(f *File) int {
	switch header := f.header(); {
	case header == nil || f.id == ledger.NoColumn:
		return -1
	case f.id != "":
		return append(ledger.FindColumn(header, f.id), -1)[0]
	case f.HasColumn("id"):
		return f.source.Rows.Column("id")
	default:
		return slices.IndexFunc(header, ledger.IsPlainID)
	}
}

// counterpart returns the column of an older file that stands for one of this file's, or -1.
func counterpart(f, old *File, column int) int {
	name := f.header()[column]
	if old.HasColumn(name) {
		return old.source.Rows.Column(name)
	}
	return slices.IndexFunc(old.header(), ledger.IsPlainID)
}

// cellsIn returns each call's cell in a column.
func cellsIn(f *File, column int) ([]string, error) {
	cells := &ledger.Names{List: make([]string, 0, len(f.Calls.Calls))}
	err := f.eachRow(func(_, _ int, row [][]byte) error {
		cells.Push(row[column])
		return nil
	})
	return cells.List, err
}

// match says where the calls were, given an older file's calls in this one's units and numbering.
// Unless the user has said what identifies a call, it asks where another column tells another story.
func match(f, old *File, before []fabric.Call, paths fabric.Paths) (*fabric.Previous, error) {
	m := matcher{File: f, old: old, before: before, paths: paths}
	id := idColumn(f)
	if id < 0 || counterpart(f, old, id) < 0 {
		if id >= 0 && f.id != "" && old.header() != nil {
			return nil, old.reporter().Errorf(1, "there is no column %q for %s", f.header()[id], msg.ID)
		}
		from := m.byEnds()
		return from, m.checkRivals(from, -1, false)
	}
	ids, err := pair(f, old, id)
	if err != nil {
		return nil, err
	}
	from, counts := m.by(ids), ids.countsRows()
	switch name := f.header()[id]; {
	case f.id != "":
	case from.Kept() == 0 && m.byEnds().Kept() > 0:
		return nil, m.ask(id, -1, "has no value in common with the ids of %s, though some calls have the same ends")
	case counts && !strings.EqualFold(name, "id") && slices.Contains(from.Middle, fabric.Relocated):
		return nil, m.ask(id, -1, "only counts the rows, here and in %s, and would give some calls other ends")
	}
	return from, m.checkRivals(from, id, !counts)
}

// A matcher pairs a file's calls with those of an older one.
type matcher struct {
	*File
	old    *File
	before []fabric.Call
	paths  fabric.Paths
}

func (m matcher) byEnds() *fabric.Previous {
	return fabric.Carry(m.before, m.paths, m.Calls.Calls, fabric.Match(m.before, m.Calls.Calls))
}

func (m matcher) by(p pairing) *fabric.Previous {
	return fabric.Carry(m.before, m.paths, m.Calls.Calls, matchByID(m.before, m.Calls.Calls, p.old, p.now))
}

// ask offers a match by one column, or by another, which is -1 for the calls' ends.
func (m matcher) ask(column, other int, doubt string) error {
	by := func(column int) msg.Remedy {
		if column < 0 {
			return msg.Suggest("a match by ends and rates", msg.Set(msg.ID, ledger.NoColumn))
		}
		return msg.Suggest("a match by that", msg.Set(msg.ID, ledger.Column{Number: column + 1, Name: m.header()[column]}.String()))
	}
	name := ledger.DescribeColumn(ledger.Column{Number: column + 1, Name: m.header()[column]})
	return m.reporter().Advise(m.reporter().Errorf(0, "%s "+doubt, name, m.old.reporter().Path), by(column), by(other))
}

// checkRivals looks for a column that could be the id, and tells another story. Only another plain id can rival a sure one.
func (m matcher) checkRivals(from *fabric.Previous, id int, sure bool) error {
	for column, name := range m.header() {
		added := slices.Contains(ledger.RouteColumns, strings.ToLower(name)) || strings.HasPrefix(name, ledger.Displaced)
		ours := added || slices.Contains(m.source.Rows.Columns, column)
		if m.id != "" || ours || column == id || counterpart(m.File, m.old, column) < 0 || sure && !ledger.IsPlainID(name) {
			continue
		}
		rival, err := pair(m.File, m.old, column)
		if err != nil {
			return err
		}
		var differs bool
		if rival.identifies(m.demandOf != nil) {
			differs = !samePast(from, m.by(rival))
		} else if twins := m.withEnds(rival); !rival.countsRows() && !rival.measures() && twins.identifies(m.demandOf != nil) {
			differs = swaps(from, m.by(twins)) // it tells apart only the calls that have the same ends
		}
		if differs {
			return m.ask(column, id, "tells the calls apart, here and in %s, and would match them differently")
		}
	}
	return nil
}

func (m matcher) withEnds(p pairing) pairing {
	qualify := func(values []string, calls []fabric.Call) (keys []string) {
		for i, value := range values {
			keys = append(keys, fmt.Sprintf("%d>%d %s", calls[i].Ingress, calls[i].Egress, value))
		}
		return keys
	}
	return pairing{qualify(p.old, m.before), qualify(p.now, m.Calls.Calls)}
}

// swaps reports whether two matches give a call different old paths.
func swaps(a, b *fabric.Previous) bool {
	for call := range a.Middle {
		if a.Middle[call] != fabric.NewCall && b.Middle[call] != fabric.NewCall && a.At(call) != b.At(call) {
			return true
		}
	}
	return false
}

func samePast(a, b *fabric.Previous) bool {
	sameCables := slices.Equal(a.Uplink, b.Uplink) && slices.Equal(a.Downlink, b.Downlink)
	return slices.Equal(a.Middle, b.Middle) && sameCables && slices.Equal(a.Rates, b.Rates)
}
