package report

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

const noCall = -1

// A shutOut is a call that does not fit before a plan, and the working hops that lack room for it.
type shutOut struct {
	call int // or noCall
	by   []fabric.Hop
}

// firstShutOut looks for a call that is new or down and has no path with room, or that cannot grow where it is.
// It gives up after some tries, so that finding none proves nothing.
func (p *playback) firstShutOut() shutOut {
	const mostTries = 2000
	for call, tries := 0, 0; call < len(p.Calls.Calls) && tries < mostTries; call++ {
		var by []fabric.Hop
		switch hops := p.carried(call); {
		case hops == nil:
			by = p.inTheWay(call)
			tries++
		case p.grows(call):
			more := p.Calls.Calls[call].Rate - p.rate(call)
			by = slices.DeleteFunc(hops, func(hop fabric.Hop) bool { return p.hasRoom(hop, more) })
		}
		if len(by) > 0 {
			return shutOut{call, by}
		}
	}
	return shutOut{call: noCall}
}

// inTheWay returns hops without room for a call, such that each of its working paths has one. It is nil if the call fits.
// The call fits if both its ends can climb to one switch, in the tier where it turns.
func (p *playback) inTheWay(call int) []fabric.Hop {
	turn := fabric.MiddleTier
	if path := p.At(call); path.Over.Taken {
		turn = fabric.TopTier
	} else if path.Middle == fabric.Local {
		turn = fabric.EdgeTier
	}
	c := p.Calls.Calls[call]
	near, fullUp := p.climb(fabric.Switch{Side: fabric.Ingress, Index: c.Ingress}, turn, p.rate(call))
	far, fullDown := p.climb(fabric.Switch{Side: fabric.Egress, Index: c.Egress}, turn, p.rate(call))
	for _, d := range near {
		if _, meet := slices.BinarySearchFunc(far, d, byIndex); meet {
			return nil
		}
	}
	return append(fullUp, fullDown...)
}

// climb returns, in order, the switches of a tier that have room for a rate all the way from an end, and the hops that stopped it.
func (p *playback) climb(end fabric.Switch, to fabric.Tier, rate int64) (reached []fabric.Device, full []fabric.Hop) {
	reached = []fabric.Device{p.Cabling.End(end)}
	for tier := reached[0].Tier; tier < to; tier++ {
		var above []fabric.Device
		for _, d := range reached {
			for hop, capacity := range p.Cabling.HopsAbove(d, fabric.Direction(end.Side)) {
				if p.hasRoom(hop, rate) {
					above = append(above, hop.UpperEnd())
				} else if capacity > 0 {
					full = append(full, hop)
				}
			}
		}
		slices.SortFunc(above, byIndex)
		reached = slices.Compact(above)
	}
	return reached, full
}

func byIndex(a, b fabric.Device) int { return int(a.Index - b.Index) }
