package wiring

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// takeSpeeds gives each row's cable its speed.
func (l *List) takeSpeeds(source *ledger.Snapshot) error {
	type written struct {
		mantissa     uint64
		denomination int32
	}
	index, inBytes := map[written]int32{}, ""
	for i, d := range source.Demands {
		if fault, isUnsized := source.Unsized[i]; isUnsized {
			l.blame(int(d.Line), fault)
			continue
		}
		speed, known := index[written{d.Mantissa, d.Denomination}]
		if !known {
			g := source.Denominations[d.Denomination]
			if g.Measure == numeric.OfLink {
				return l.NeedsUnit(int(d.Line))
			}
			size, _ := source.AmountOf(d)
			text := fabric.FormatRate(size)
			if cells := source.RowOf(i, &scan.Scanner{}); cells != nil {
				text = string(cells[source.Rows.Columns[ledger.Rate]])
			}
			if units.BytesAlone.MatchString(text) {
				inBytes = text
			}
			speed = int32(len(l.Speeds))
			index[written{d.Mantissa, d.Denomination}], l.Speeds = speed, append(l.Speeds, Speed{size, g.Unit, text})
		}
		l.Cables[i].Speed = speed
	}
	if inBytes != "" && source.HasBits() {
		return l.Errorf(0, "%s is in bytes, and other capacities are in bits; write %s for bits, or %[1]s/s for bytes",
			inBytes, strings.TrimSuffix(inBytes, "B"))
	}
	return nil
}

// NeedsUnit refuses a bare capacity among speeds.
func (l *List) NeedsUnit(line int) error {
	return l.Errorf(line, "this capacity has no unit, so it cannot be compared with the others; "+
		"write it as in 400G, or give %s", msg.Unit)
}

// SpeedOf returns the number of a speed such as "400G", which is the next if it is new.
func (l *List) SpeedOf(text string, line int) (int32, error) {
	if speed, known := l.byText[text]; known {
		return speed, nil
	}
	n, err := numeric.ParseOption(text)
	if err != nil || n.Negative || n.Measure == numeric.OfLink {
		return NoSpeed, l.Errorf(line, "%q is not a speed such as 400G", msg.Excerpt(text))
	}
	size := n.Rat()
	if n.Unit == nil && l.Unit != nil {
		size.Mul(size, l.Unit)
		l.TookUnit = l.UnitName != ""
	}
	return l.addSpeed(Speed{size, n.Unit, text}), nil
}

func (l *List) addSpeed(s Speed) int32 {
	if speed, known := l.byText[s.Text]; known {
		return speed
	}
	if l.byText == nil {
		l.byText = map[string]int32{}
	}
	l.byText[s.Text] = int32(len(l.Speeds))
	l.Speeds = append(l.Speeds, s)
	return l.byText[s.Text]
}

// inGigabits returns the number of a speed of so many Gb/s.
func (l *List) inGigabits(count *big.Rat) int32 {
	unit := units.ParseUnit("G")
	return l.addSpeed(Speed{new(big.Rat).Mul(count, unit), unit, fabric.FormatRate(count) + "G"})
}

var timePattern = regexp.MustCompile(`^([0-9.]+(?:[eE][-+]?\d+)?)\s*(\pL*)$`)

// latencyOf reads a time such as "1000ns". A bare number is in the given unit, if that is one.
func latencyOf(text, unit string) Latency {
	parts := timePattern.FindStringSubmatch(text)
	if parts == nil {
		return Latency{}
	}
	if parts[2] != "" {
		unit = parts[2]
	}
	count, err := strconv.ParseFloat(parts[1], 64)
	seconds, isUnit := units.InSeconds(count, strings.ToLower(unit))
	if err != nil || math.IsInf(count, 0) || !isUnit && count > 0 {
		return Latency{}
	}
	return Latency{seconds, true}
}
