package callfile

import (
	"math/big"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// checkUnits asks where a guess at a unit would make the links far larger than the user may mean.
func (s *Series) checkUnits(source *ledger.Snapshot) error {
	l, written := s.sizedLinks(), s.opts.Capacity
	if l != nil {
		written = l.InBytes
	}
	if units.BytesAlone.MatchString(written) && source.HasBits() {
		number := strings.TrimSuffix(written, "B")
		return source.Errorf(0, "the rates are in bits, and a link of %s is in bytes, so 8 times %s; "+
			"write %[2]s for bits, or %[1]s/s for bytes", written, number)
	}
	named := units.ParseUnit(source.UnitInTitle)
	if named != nil && s.readsBareInCapacityUnit(source) && named.Cmp(s.capacity.Unit) != 0 {
		doubt := source.Errorf(0, "the rates have no unit, but a title or a comment speaks of %s", source.UnitInTitle)
		return source.Advise(doubt,
			msg.Suggest("that unit", msg.Set(msg.Unit, source.UnitInTitle)),
			msg.Suggest("that of the link", msg.Set(msg.Unit, units.UnitName(s.capacity.Unit))))
	}
	if l == nil {
		return s.checkBareCapacity(source)
	}
	if speed := s.linkSpeed(source); l.Fastest.Unit == nil && speed != nil && speed.Cmp(units.FastestCable) > 0 {
		call := source.Largest(numeric.Bare)
		return source.Errorf(0, "the capacities in %s have no unit, and in that of the rates a cable would be %s %s; "+
			"name theirs in its header, as in \"speed (%s)\"",
			l.Path, l.FastestText, units.UnitName(source.Unit),
			units.PlausibleUnit(l.Fastest.Rat(), call.Mul(call, source.Unit)))
	}
	severalUnits := l.LargestUnit != nil && l.LargestUnit.Cmp(l.Fastest.Unit) != 0
	if !severalUnits || source.Unit != nil || !source.Has(numeric.Bare) || s.opts.Load != nil {
		return nil
	}
	if largest := source.Largest(numeric.Bare); largest.Mul(largest, l.LargestUnit).Cmp(l.Fastest.Rat()) <= 0 {
		larger, smaller := units.UnitName(l.LargestUnit), units.UnitName(l.Fastest.Unit)
		doubt := source.Errorf(0, "the rates have no unit, and the cables in %s have several; the largest rate is %s",
			l.Path, fabric.FormatRate(source.Largest(numeric.Bare)))
		return source.Advise(doubt,
			msg.Suggest("that unit", msg.Set(msg.Unit, larger)),
			msg.Suggest("that one", msg.Set(msg.Unit, smaller)))
	}
	return nil
}

// checkBareCapacity asks about a capacity that fitted the calls, but not their routes, which may be in a larger unit.
func (s *Series) checkBareCapacity(source *ledger.Snapshot) error {
	speed := s.linkSpeed(source)
	routed := source.Rows != nil && source.Rows.IsRouted()
	if speed == nil || s.capacity.Unit != nil || !routed || speed.Cmp(units.FastestCable) <= 0 {
		return nil
	}
	return source.Errorf(0, "these routes are in %s, so a bare %s would be too; give it a unit, as in %s",
		units.UnitName(source.Unit), msg.Capacity,
		msg.Set(msg.Capacity, s.opts.Capacity+units.PlausibleUnit(s.capacity.Rat(), new(big.Rat))))
}

// checkID refuses an ID that the calls lack.
func (s *Series) checkID(source *ledger.Snapshot) error {
	id := s.opts.ID
	if id == "" || id == ledger.NoColumn || len(source.Demands) == 0 {
		return nil
	}
	if source.Rows == nil {
		return source.Errorf(0, "%s names a column, and only a table in CSV or a workbook keeps its columns", msg.Set(msg.ID, id))
	}
	if found := ledger.FindColumn(source.Rows.Header, id); len(found) != 1 || slices.Contains(source.Rows.Columns, found[0]) {
		return source.Errorf(0, "%s must name one of the other columns of %q",
			msg.Set(msg.ID, id), msg.Excerpt(strings.Join(source.Rows.Header, ",")))
	}
	return nil
}
