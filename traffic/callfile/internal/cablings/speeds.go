package cablings

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// finish gives the cables their speeds, both with the hosts and without them, since the fastest may differ.
func (l *Links) finish(list *wiring.List, capacity string) error {
	if err := l.fillSpeeds(list, capacity); err != nil {
		return err
	}
	if l.names[fabric.HostTier] != nil {
		bare := *l
		bare.names[fabric.HostTier], bare.hostFaults = nil, nil
		bare.cables = slices.DeleteFunc(slices.Clone(l.cables), func(c cable) bool { return c.Lower.Tier == fabric.HostTier })
		if err := bare.findFastest(list); err != nil {
			return err
		}
		bare.withHosts, l.withoutHosts = l, &bare
	}
	if err := l.findFastest(list); err != nil {
		return err
	}
	if l.InBytes != "" {
		inBits := strings.TrimSuffix(l.InBytes, "B")
		l.Notes = append(l.Notes, list.Note("%s is read as bytes a second, which is 8 times %s", l.InBytes, inBits))
	}
	if l.withoutHosts != nil {
		l.withoutHosts.Notes = slices.Clone(l.Notes)
	}
	l.assumeGigabits(list)
	l.indexLatencies()
	return nil
}

// assumeGigabits serves flows between hosts, which need a speed. Under our own header, it takes bare
// capacities for Gb/s if only that makes a real cable of the fastest. A capacity of 1 may well mean one link.
func (l *Links) assumeGigabits(list *wiring.List) {
	isBare := l.Fastest.Unit == nil && !l.Unsized && l.Fastest.Rat().Cmp(big.NewRat(1, 1)) > 0
	if !isBare || list.Order != wiring.LowerFirst || l.withoutHosts == nil {
		return
	}
	if l.Fastest.Rat().Cmp(big.NewRat(1000, 1)) < 0 { // from there on, it may be Mb/s
		l.assumedSpeed = new(big.Rat).Mul(l.Fastest.Rat(), units.ParseUnit("Gbps"))
		l.Notes = append(l.Notes, list.Note("the capacities have no unit, so flows are timed as if they were Gb/s (%s overrides)", msg.Unit))
	}
}

// fillSpeeds gives the capacity to cables that have no speed. Without one, they are each one link if all are alike.
func (l *Links) fillSpeeds(list *wiring.List, capacity string) error {
	hasSpeed := func(c cable) bool { return c.speed != wiring.NoSpeed }
	l.Unsized = capacity == "" && !slices.ContainsFunc(l.cables, hasSpeed)
	l.HasGaps = slices.ContainsFunc(list.Cables, func(c wiring.Cable) bool { return c.Speed == wiring.NoSpeed })
	var lacking []*cable
	for i, c := range l.cables {
		fault := list.Faults[c.line]
		if fault == nil && !hasSpeed(c) && capacity == "" && !l.Unsized {
			fault = list.Errorf(c.line, "the cable between %q and %q has no speed, though others have; give it one, or give all such %s",
				msg.Excerpt(l.name(c.Lower)), msg.Excerpt(l.name(c.UpperEnd())), msg.Capacity)
		}
		switch {
		case c.down: // it carries nothing in any case
		case fault != nil && c.Lower.Tier != fabric.HostTier:
			return fault
		case fault != nil:
			l.hostFaults = append(l.hostFaults, hostFault{l.name(c.Lower), fault})
		case !hasSpeed(c):
			lacking = append(lacking, &l.cables[i])
		}
	}
	switch {
	case lacking == nil:
		return nil
	case l.Unsized:
		l.Notes = append(l.Notes, list.Note("it gives no speeds, so each cable is one link; %s gives that a size", msg.Capacity))
	default:
		l.Notes = append(l.Notes, list.Note("took %s for %s with no speed", msg.Set(msg.Capacity, capacity), msg.Count(len(lacking), "cable")))
	}
	speed, err := list.SpeedOf(cmp.Or(capacity, "1"), 0)
	if err != nil || list.Speeds[speed].Size.Sign() == 0 {
		return list.Errorf(0, "%s is not a positive amount, such as 1000 or 400G", msg.Set(msg.Capacity, capacity))
	}
	for _, c := range lacking {
		c.speed, c.filled = speed, true
	}
	return nil
}

// findFastest makes the fastest cable the link, and every speed a share of it.
func (l *Links) findFastest(list *wiring.List) error {
	fastest, bareLine := new(big.Rat), -1
	l.Fastest.Unit, l.speeds = list.Unit, make([]*big.Rat, len(list.Speeds))
	for _, c := range l.cables {
		if c.speed == wiring.NoSpeed || l.speeds[c.speed] != nil {
			continue
		}
		speed := list.Speeds[c.speed]
		l.speeds[c.speed] = speed.Size
		if speed.Size.Cmp(fastest) > 0 {
			fastest, l.FastestText, l.TookCapacity = speed.Size, speed.Text, c.filled && !l.Unsized
		}
		switch {
		case list.Unit != nil:
		case speed.Unit != nil:
			l.noteUnit(speed.Unit, speed.Text)
		case speed.Size.Sign() > 0 && bareLine < 0:
			bareLine = c.line
		}
		if units.BytesAlone.MatchString(speed.Text) {
			l.InBytes = speed.Text
		}
	}
	if bareLine >= 0 && l.Fastest.Unit != nil {
		return list.NeedsUnit(bareLine)
	}
	if fastest.Sign() == 0 {
		return list.Errorf(0, "every capacity is 0, or every cable is down")
	}
	l.Fastest.Mantissa, l.Fastest.Factor = 1, fastest
	for i, size := range l.speeds {
		l.speeds[i] = new(big.Rat).Quo(cmp.Or(size, fastest), fastest) // a speed that no cable has does no harm as 1
	}
	l.takeHeaderUnit(list.UnitName)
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

// takeHeaderUnit adds the unit of the bare capacities to their wording.
func (l *Links) takeHeaderUnit(unit string) {
	l.UnitText = cmp.Or(l.UnitText, l.FastestText)
	if unit != "" && numeric.IsNumber([]byte(l.UnitText)) && !strings.ContainsFunc(l.UnitText, unicode.IsLetter) {
		l.UnitText += " " + unit
	}
	if units.BytesAlone.MatchString(unit) {
		l.InBytes = l.FastestText + unit
	}
}

// indexLatencies numbers parallel cables as a topology does: in the order of the list.
func (l *Links) indexLatencies() {
	if !slices.ContainsFunc(l.cables, func(c cable) bool { return c.latency.Known }) {
		return
	}
	l.latencies = make(map[fabric.CableID]float64, len(l.cables))
	next := make(map[fabric.CableID]int32, len(l.cables))
	for _, c := range l.cables {
		if c.skips[fabric.Ingress] {
			continue
		}
		id := c.CableID
		id.Number = next[c.CableID]
		next[c.CableID]++
		if c.latency.Known {
			l.latencies[id] = c.latency.Seconds
		}
	}
	if l.withoutHosts != nil {
		l.withoutHosts.latencies = l.latencies
	}
}

// Latency returns the seconds that a cable takes to cross, if the file gives them.
func (l *Links) Latency(id fabric.CableID) (seconds float64, ok bool) {
	seconds, ok = l.latencies[id]
	return seconds, ok
}

// Speed returns the bit/s of the fastest cable, or nil if the capacities have no unit and none is assumed.
func (l *Links) Speed() *big.Rat {
	if l.assumedSpeed != nil {
		return new(big.Rat).Set(l.assumedSpeed)
	}
	if l.Fastest.Unit == nil || l.Unsized {
		return nil
	}
	return l.Fastest.Rat()
}
