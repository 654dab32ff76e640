package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

func (p *playback) callName(call int) string { return clip(cmp.Or(p.Plan.Name(call), "(no id)")) }

// introduce begins a sentence, as in "Call d4 (leaf1 → leaf3, 250 Gb/s)".
func (p *playback) introduce(call int) string {
	c := p.Calls.Calls[call]
	from := p.Calls.Name(fabric.Switch{Side: fabric.Ingress, Index: c.Ingress})
	to := p.Calls.Name(fabric.Switch{Side: fabric.Egress, Index: c.Egress})
	return fmt.Sprintf("%s (%s → %s, %s)", p.callName(call), clip(from), clip(to), p.quantity(p.rate(call)))
}

// pathName gives the switches above the edge, and the cables where there is a choice.
func (p *playback) pathName(call int, path fabric.Path) string {
	if path.Middle == fabric.Local {
		return "its own edge switch"
	}
	switches := []string{p.deviceName(fabric.Device{Tier: fabric.MiddleTier, Index: path.Middle})}
	if path.Over.Taken {
		switches = append(switches,
			p.deviceName(fabric.Device{Tier: fabric.TopTier, Index: path.Over.Top}),
			p.deviceName(fabric.Device{Tier: fabric.MiddleTier, Index: path.Over.FarMiddle}))
	}
	name := strings.Join(switches, " → ")
	if p.Cabling.Parallel() == 1 {
		return name
	}
	var cables []string
	for _, hop := range p.hopsOn(call, path) {
		if hop.Lower.Tier != fabric.HostTier {
			cables = append(cables, strconv.Itoa(int(hop.Number)))
		}
	}
	return name + " (cables " + strings.Join(cables, ", ") + ")"
}

// roomNote goes under a table of links.
func (p *playback) roomNote() string {
	if fill, isSet := p.Cabling.Fill(); isSet {
		return p.unitNote() + " Room ends at the fill of " + fill.Percent() + "."
	}
	return p.unitNote()
}

func (p *playback) count(is func(call int) bool) (calls int) {
	for call := range p.Calls.Calls {
		if is(call) {
			calls++
		}
	}
	return calls
}

// sentences are joined by spaces.
type sentences []string

func (s *sentences) addf(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

// addCount says nothing of none.
func (s *sentences) addCount(count int, one, many string) {
	if count > 0 {
		s.addf("%s.", suggest.Plural(count, one, many))
	}
}

func (s sentences) String() string { return strings.Join(s, " ") }

func (p *playback) startCaption(out shutOut) string {
	var s sentences
	const noRoom = "each path that it could take has a link without room for it"
	switch {
	case out.call == noCall:
		s.addf("Before the plan, the fullest link carries %s of its capacity.", about(p.fullest().Float(), wordedDigits))
	case p.isNew(out.call):
		s.addf("The new call %s does not fit: %s.", p.introduce(out.call), noRoom)
	case p.carried(out.call) == nil:
		s.addf("Call %s needs a new path, and does not fit: %s.", p.introduce(out.call), noRoom)
	default:
		s.addf("Call %s is to grow to %s, which does not fit on its path.", p.introduce(out.call), p.quantity(p.Calls.Calls[out.call].Rate))
	}
	isRelocated := func(call int) bool { return p.Plan.From.Middle[call] == fabric.Relocated }
	isDown := func(call int) bool { return !p.isNew(call) && !isRelocated(call) && p.carried(call) == nil }
	s.addCount(p.count(isDown), "call is down, on a part that has failed or is gone", "calls are down, on parts that have failed or are gone")
	s.addCount(p.count(isRelocated), "call has new ends, and its old path is left out", "calls have new ends, and their old paths are left out")
	if out.call == noCall {
		s.addCount(p.count(p.isNew), "new call waits", "new calls wait")
		s.addCount(p.count(p.grows), "call is to grow", "calls are to grow")
	}
	if len(p.Plan.Steps) == 0 {
		s.addf("No call moves.")
	}
	return s.String()
}

// stepWords describes a step that is about to be taken.
func (p *playback) stepWords(i int) (title, caption string) {
	step := p.Plan.Steps[i]
	call, old := step.Call, p.path(step.Call)
	var s sentences
	var from string
	if p.hopsOn(call, old) != nil {
		from = ", on " + p.pathName(call, old)
	}
	if step.Middle == fabric.Interrupted {
		back := i + 2 + slices.IndexFunc(p.Plan.Steps[i+1:], func(later fabric.Step) bool { return later.Call == call })
		if p.hopsOn(call, old) == nil {
			s.addf("Call %s is torn down, since its ends have changed.", p.introduce(call))
		} else {
			s.addf("Call %s is interrupted: it gives up %s, to make way for others.", p.introduce(call), p.pathName(call, old))
		}
		s.addf("It is down until step %d.", back)
		return fmt.Sprintf("%d. Interrupt call %s%s", i+1, p.introduce(call), from), s.String()
	}
	to := p.pathName(call, step.Path)
	title = fmt.Sprintf("%d. Restore call %s on %s", i+1, p.introduce(call), to)
	switch {
	case p.carried(call) != nil:
		title = fmt.Sprintf("%d. Move call %s from %s to %s", i+1, p.introduce(call), p.pathName(call, old), to)
		s.addf("Call %s moves from %s to %s.", p.introduce(call), p.pathName(call, old), to)
	case p.hopsOn(call, old) != nil:
		title += ", from " + p.pathName(call, old)
		s.addf("Call %s was down on %s, and comes back on %s.", p.introduce(call), p.pathName(call, old), to)
	default:
		s.addf("Call %s was down, and comes back on %s.", p.introduce(call), to)
	}
	if step.Path != p.At(call) {
		s.addf("It only waits there, and moves again later.")
	}
	return title, s.String()
}

func (p *playback) endCaption(out shutOut) string {
	var s sentences
	if out.call != noCall {
		s.addf("Call %s is now on %s.", p.introduce(out.call), p.pathName(out.call, p.At(out.call)))
	}
	s.addCount(p.count(p.isNew), "new call is admitted", "new calls are admitted")
	s.addCount(p.count(p.grows), "call takes its higher rate", "calls take their higher rates")
	s.addf("In the end, the fullest link carries %s of its capacity.", about(p.fullest().Float(), wordedDigits))
	return s.String()
}
