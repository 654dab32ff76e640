package report

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A Plan is the way to a [Route] from an older routing.
type Plan struct {
	From  *fabric.Previous
	Steps []fabric.Step
	Name  func(call int) string
}

// A playback is the fabric at one point of a plan, by the rules of [fabric.Topology.Replay].
type playback struct {
	*Route
	moved  map[int]fabric.Path
	isOver bool // so that the new calls are in, and every call has its new rate
	loads  map[fabric.Hop]int64
}

func (r *Route) newPlayback() *playback {
	p := &playback{Route: r, moved: map[int]fabric.Path{}}
	p.sum()
	return p
}

// limit is the most that a hop may carry. It alone decides whether a call is shut out.
// It is in units, as a fraction, since a fill may end between two.
func (p *playback) limit(hop fabric.Hop) (numerator, denominator int64) {
	fill, _ := p.Cabling.Fill()
	return p.Cabling.CapacityOf(hop) * fill.Load, fill.Capacity
}

func (p *playback) hasRoom(hop fabric.Hop, rate int64) bool {
	limit, parts := p.limit(hop)
	return p.loads[hop]+rate <= limit/parts
}

// room is for display.
func (p *playback) room(hop fabric.Hop) string {
	if !p.hasRoom(hop, 0) {
		return "0"
	}
	limit, parts := p.limit(hop)
	return about(p.inUnit(limit-p.loads[hop]*parts)/float64(parts), wordedDigits)
}

func (p *playback) share(hop fabric.Hop) fabric.Share {
	return fabric.Share{Load: p.loads[hop], Capacity: p.Cabling.CapacityOf(hop)}
}

func (p *playback) isDown(hop fabric.Hop) bool { return p.Cabling.CapacityOf(hop) == 0 }

func (p *playback) isNew(call int) bool { return p.Plan.From.Middle[call] == fabric.NewCall }

func (p *playback) grows(call int) bool {
	return !p.isNew(call) && p.Plan.From.Held(p.Calls, call) < p.Calls.Calls[call].Rate
}

// rate is what a call carries now, or asks for if it is new.
func (p *playback) rate(call int) int64 {
	if p.isOver || p.isNew(call) {
		return p.Calls.Calls[call].Rate
	}
	return p.Plan.From.Held(p.Calls, call)
}

func (p *playback) path(call int) fabric.Path {
	if p.isOver {
		return p.At(call)
	}
	if path, hasMoved := p.moved[call]; hasMoved {
		return path
	}
	return p.Plan.From.At(call)
}

// hopsOn returns nil if the path only stands for having none.
func (p *playback) hopsOn(call int, path fabric.Path) []fabric.Hop {
	if path.Middle < 0 && path.Middle != fabric.Local {
		return nil
	}
	return p.Cabling.Hops(nil, p.Calls.Calls[call], path)
}

// carried returns the hops that a call loads now. One that is down loads none, not even those that work.
func (p *playback) carried(call int) []fabric.Hop {
	hops := p.hopsOn(call, p.path(call))
	if slices.ContainsFunc(hops, p.isDown) {
		return nil
	}
	return hops
}

func (p *playback) add(call int, rate int64) {
	for _, hop := range p.carried(call) {
		p.loads[hop] += rate
	}
}

func (p *playback) sum() {
	p.loads = map[fabric.Hop]int64{}
	for call := range p.Calls.Calls {
		p.add(call, p.rate(call))
	}
}

func (p *playback) take(s fabric.Step) {
	p.add(s.Call, -p.rate(s.Call))
	p.moved[s.Call] = s.Path
	p.add(s.Call, p.rate(s.Call))
}

// finish goes to the end, past any steps that are left.
func (p *playback) finish() {
	p.isOver = true
	p.sum()
}

func (p *playback) fullest() fabric.Share {
	fullest := fabric.Share{Capacity: 1}
	for hop, load := range p.loads {
		if load > 0 && p.share(hop).Compare(fullest) > 0 {
			fullest = p.share(hop)
		}
	}
	return fullest
}
