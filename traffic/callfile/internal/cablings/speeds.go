package cablings

import (
	"cmp"
	"math/big"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
	"github.com/closfab/closfab/traffic/callfile/internal/vocab"
)

// takeSpeeds lists a cable for each row, and finds the fastest.
func (l *Links) takeSpeeds(source *ledger.Snapshot) error {
	type written struct {
		mantissa uint64
		grain    int32
	}
	index, fastest := map[written]int32{}, new(big.Rat)
	l.Fastest.Unit, l.cables = source.Unit, make([]listedCable, len(source.Demands))
	for i, d := range source.Demands {
		speed, known := index[written{d.Mantissa, d.Grain}]
		if !known {
			g := source.Grains[d.Grain]
			bareAmongSpeeds := g.Measure == numeric.Bare && source.Unit == nil && source.Has(numeric.BitsPerSecond)
			if g.Measure == numeric.OfLink || bareAmongSpeeds && d.Mantissa > 0 {
				return source.Errorf(int(d.Line), "this capacity has no unit, so it cannot be compared with the others; "+
					"write it as in 400G, or give %s", msg.Unit)
			}
			size, _ := source.AmountOf(d)
			text := fabric.FormatRate(size)
			if cells := source.RowOf(i, &scan.Scanner{}); cells != nil {
				text = string(cells[source.Rows.Columns[vocab.Rate]])
			}
			if size.Cmp(fastest) > 0 {
				fastest, l.FastestText = size, text
			}
			if g.Unit != nil && source.Unit == nil {
				l.noteUnit(g.Unit, text)
			}
			if numeric.BytesAlone.MatchString(text) {
				l.InBytes = text
			}
			speed = int32(len(l.speeds))
			index[written{d.Mantissa, d.Grain}], l.speeds = speed, append(l.speeds, size)
		}
		l.cables[i] = listedCable{edge: d.From, middle: d.To, speed: speed, serves: [2]bool{true, true}}
	}
	if fastest.Sign() == 0 {
		return source.Errorf(0, "every capacity is 0")
	}
	if l.InBytes != "" && source.HasBits() {
		return source.Errorf(0, "%s is in bytes, and other capacities are in bits; write %s for bits, or %[1]s/s for bytes",
			l.InBytes, strings.TrimSuffix(l.InBytes, "B"))
	}
	l.UnitText = cmp.Or(l.UnitText, l.FastestText)
	l.Fastest.Mantissa, l.Fastest.Factor = 1, fastest
	for i, size := range l.speeds {
		l.speeds[i] = new(big.Rat).Quo(size, fastest)
	}
	return nil
}

// noteUnit keeps the smallest unit that a cable is written in, and the largest.
func (l *Links) noteUnit(unit *big.Rat, text string) {
	if l.Fastest.Unit == nil || unit.Cmp(l.Fastest.Unit) < 0 {
		l.Fastest.Unit, l.UnitText = unit, text
	}
	if l.LargestUnit == nil || unit.Cmp(l.LargestUnit) > 0 {
		l.LargestUnit = unit
	}
}

// takeHeaderUnit adds the unit of the bare capacities to their wording, and tells of one that is in bytes.
func (l *Links) takeHeaderUnit(v msg.Voice, unit string) {
	if unit != "" && numeric.IsNumber([]byte(l.UnitText)) && !strings.ContainsFunc(l.UnitText, unicode.IsLetter) {
		l.UnitText += " " + unit
	}
	if numeric.BytesAlone.MatchString(unit) {
		l.InBytes = l.FastestText + unit
	}
	if l.InBytes != "" {
		inBits := strings.TrimSuffix(l.InBytes, "B")
		l.Notes = append(l.Notes, v.Note("%s is read as bytes a second, which is 8 times %s", l.InBytes, inBits))
	}
}
