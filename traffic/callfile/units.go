package callfile

import (
	"math/big"
	"regexp"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// unitName spells a unit so that [parseUnit] reads it back.
func unitName(unit *big.Rat) string {
	for _, measure := range []string{"bps", "B/s"} {
		for _, prefix := range []string{"", "k", "M", "G", "T", "P", "Ki", "Mi", "Gi", "Ti", "Pi"} {
			if parseUnit(prefix+measure).Cmp(unit) == 0 {
				return prefix + measure
			}
		}
	}
	return ""
}

// The speeds that a cable may well have, in bit/s.
var slowestCable, fastestCable = big.NewRat(1e9, 1), big.NewRat(64e11, 1)

// plausibleUnit returns a unit for a bare capacity: the smallest that makes it a real cable's speed, and
// lets it carry a call of so many bit/s if any does. So 400 is in Gbps, and 400000 in Mbps.
func plausibleUnit(capacity, call *big.Rat) string {
	plausible := "Gbps"
	for _, name := range []string{"bps", "kbps", "Mbps", "Gbps", "Tbps"} {
		speed := new(big.Rat).Mul(capacity, parseUnit(name))
		if speed.Cmp(fastestCable) > 0 {
			break
		}
		plausible = name
		if speed.Cmp(slowestCable) >= 0 && speed.Cmp(call) >= 0 {
			break
		}
	}
	return plausible
}

// largest returns the largest demand of one measure.
func (s *snapshot) largest(m measure) *big.Rat {
	mantissas := make([]uint64, len(s.grains))
	for _, d := range s.demands {
		mantissas[d.grain] = max(mantissas[d.grain], d.mantissa)
	}
	most := new(big.Rat)
	for i, g := range s.grains {
		if size := new(big.Rat).SetUint64(mantissas[i]); g.measure == m && size.Mul(size, g.size).Cmp(most) > 0 {
			most = size
		}
	}
	return most
}

// bytesAlone finds 400GB, which by the letter is eight times 400G, and is often a slip for it.
var bytesAlone = regexp.MustCompile(`(^|[\d\s])[kKMGTP]B$`)

func isInBytes(unit *big.Rat) bool { return unit != nil && strings.HasSuffix(unitName(unit), "B/s") }

// hasBits reports whether some rate is written in bits.
func (s *snapshot) hasBits() bool {
	inBits := s.unit != nil && !isInBytes(s.unit) && s.has(bare)
	for _, g := range s.grains {
		inBits = inBits || g.unit != nil && !isInBytes(g.unit)
	}
	return inBits
}

var unitInWords = regexp.MustCompile(`(?i)(?:\bin\s+|\bunits?\W+|[(\[])([kmgt]i?(?:b|bits?|bytes?)(?:ps|/s)|bps|bit/s)\b`)

// unitNamedIn finds the unit in words such as "Traffic in Mbps", or returns "".
func unitNamedIn(words []byte) string {
	if parts := unitInWords.FindSubmatch(words); parts != nil {
		return string(parts[1])
	}
	return ""
}

// checkUnits asks where a guess at a unit would make the links far larger than the user may mean.
func (s *Series) checkUnits(source *snapshot) error {
	l, written := s.opts.Links, s.opts.Capacity
	if l != nil {
		written = l.inBytes
	}
	if bytesAlone.MatchString(written) && source.hasBits() {
		number := strings.TrimSuffix(written, "B")
		return source.errorf(0, "the rates are in bits, and a link of %s is in bytes, so 8 times %s; write %[2]s for bits, or %[1]s/s for bytes", written, number)
	}
	if named := parseUnit(source.unitInTitle); named != nil && s.readsBareInCapacityUnit(source) && named.Cmp(s.capacity.unit) != 0 {
		doubt := source.errorf(0, "the rates have no unit, but a title or a comment speaks of %s", source.unitInTitle)
		return source.advise(doubt, remedy("that unit", Unit.set(source.unitInTitle)), remedy("that of the link", Unit.set(unitName(s.capacity.unit))))
	}
	if l == nil {
		return s.checkBareCapacity(source)
	}
	if speed := s.linkSpeed(source); l.fastest.unit == nil && speed != nil && speed.Cmp(fastestCable) > 0 {
		call := source.largest(bare)
		return source.errorf(0, "the capacities in %s have no unit, and in that of the rates a cable would be %s %s; name theirs in its header, as in \"speed (%s)\"",
			l.path, l.fastestText, unitName(source.unit), plausibleUnit(l.fastest.rat(), call.Mul(call, source.unit)))
	}
	if l.largestUnit == nil || l.largestUnit.Cmp(l.fastest.unit) == 0 || source.unit != nil || !source.has(bare) || s.opts.Load != nil {
		return nil
	}
	if largest := source.largest(bare); largest.Mul(largest, l.largestUnit).Cmp(l.fastest.rat()) <= 0 {
		larger, smaller := unitName(l.largestUnit), unitName(l.fastest.unit)
		doubt := source.errorf(0, "the rates have no unit, and the cables in %s have several; the largest rate is %s", l.path, fabric.FormatRate(source.largest(bare)))
		return source.advise(doubt, remedy("that unit", Unit.set(larger)), remedy("that one", Unit.set(smaller)))
	}
	return nil
}

// checkBareCapacity asks about a capacity that fitted the calls, but not their routes, which may be in a larger unit.
func (s *Series) checkBareCapacity(source *snapshot) error {
	speed := s.linkSpeed(source)
	if speed == nil || s.capacity.unit != nil || source.rows == nil || !source.rows.isRouted() || speed.Cmp(fastestCable) <= 0 {
		return nil
	}
	return source.errorf(0, "these routes are in %s, so a bare %s would be too; give it a unit, as in %s", unitName(source.unit), Capacity,
		Capacity.set(s.opts.Capacity+plausibleUnit(s.capacity.rat(), new(big.Rat))))
}
