package fabric

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Paths give each call a middle switch and a cable at each end, all counted from 0.
type Paths struct {
	Middle           []int32
	Uplink, Downlink []int32 // nil for the first cable of every pair
}

// A Path is one call's part of [Paths].
type Path struct{ Middle, Uplink, Downlink int32 }

// At returns the path of a call.
func (p Paths) At(call int) Path {
	if p.Uplink == nil {
		return Path{Middle: p.Middle[call]}
	}
	return Path{p.Middle[call], p.Uplink[call], p.Downlink[call]}
}

// A Share is a load as a part of a capacity, exactly.
type Share struct{ Load, Capacity int64 }

// Compare orders two shares as [cmp.Compare] does. Their capacities are positive.
func (s Share) Compare(other Share) int {
	high, low := bits.Mul64(uint64(s.Load), uint64(other.Capacity))
	otherHigh, otherLow := bits.Mul64(uint64(other.Load), uint64(s.Capacity))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// Of returns that share of another capacity, rounded down, and at most [MaxLoad].
func (s Share) Of(capacity int64) int64 {
	high, low := bits.Mul64(uint64(s.Load), uint64(capacity))
	if high >= uint64(s.Capacity) {
		return MaxLoad
	}
	whole, _ := bits.Div64(high, low, uint64(s.Capacity))
	return int64(min(whole, MaxLoad))
}

// Float is for display.
func (s Share) Float() float64 { return float64(s.Load) / float64(s.Capacity) }

// Share returns how full a link is.
func (s *CallSet) Share(l Link) Share { return Share{l.Load, cmp.Or(l.Capacity, s.Capacity)} }

// A CableError says that a routing puts a call on a cable that is down or missing.
type CableError struct {
	Call  int // the first on it
	Cable Cable
	text  string
}

func (e *CableError) Error() string { return e.text }

// Describe names a cable for a message. The cabling may be nil.
func (c *Cabling) Describe(calls *CallSet, cable Cable) string {
	what, middle := "the link", c.MiddleName(cable.Middle)
	if cable.Number != 0 || c != nil && c.parallel > 1 {
		what = fmt.Sprintf("cable %d", cable.Number)
	}
	if c != nil && c.names != nil {
		middle = fmt.Sprintf("%q", middle)
	}
	return fmt.Sprintf("%s between %s and middle switch %s", what, calls.Describe(cable.Switch), middle)
}

// Verify is the function [Verify] on these cables. A nil cabling is the ideal fabric.
func (c *Cabling) Verify(calls *CallSet, paths Paths) (Usage, error) {
	usage, err := c.Measure(calls, paths, nil)
	if err == nil && usage.Overloaded > 0 {
		err = &OverloadError{Calls: calls, Usage: usage, Cabling: c}
	}
	return usage, err
}

// Measure is the function [Measure] on these cables. The fullest is the one with the
// highest load ÷ capacity. A call on a cable that does not work gives a [*CableError].
func (c *Cabling) Measure(calls *CallSet, paths Paths, visit func(Link)) (Usage, error) {
	if c == nil {
		return Measure(calls, paths.Middle, visit)
	}
	if err := cmp.Or(c.Takes(calls), paths.check(len(calls.Calls))); err != nil {
		return Usage{}, err
	}
	usage, dead := Usage{Fullest: Link{Capacity: calls.Capacity}}, map[Cable]bool{}
	tally := func(l Link) {
		l.Capacity = c.Capacity(l.Switch, l.Middle, l.Cable)
		if l.Capacity == 0 {
			dead[Cable{Switch: l.Switch, Middle: l.Middle, Number: l.Cable}] = true
			return
		}
		if calls.Share(l).Compare(calls.Share(usage.Fullest)) > 0 {
			usage.Fullest = l
		}
		if l.Load > l.Capacity {
			usage.Overloaded++
		}
		if visit != nil {
			visit(l)
		}
	}
	var err error
	if usage.MiddleUsed, err = paths.eachCable(calls, tally); err != nil {
		return Usage{}, err
	}
	for call := 0; len(dead) > 0; call++ {
		ends, path := calls.Calls[call], paths.At(call)
		for _, cable := range []Cable{{Switch{Ingress, ends.Ingress}, path.Middle, path.Uplink, 0}, {Switch{Egress, ends.Egress}, path.Middle, path.Downlink, 0}} {
			if dead[cable] {
				return Usage{}, &CableError{call, cable, c.Describe(calls, cable) + " is down or does not exist"}
			}
		}
	}
	return usage, nil
}

func (p Paths) check(calls int) error {
	if len(p.Middle) != calls || (p.Uplink != nil || p.Downlink != nil) && (len(p.Uplink) != calls || len(p.Downlink) != calls) {
		return fmt.Errorf("%d calls but %d routes, %d uplinks and %d downlinks", calls, len(p.Middle), len(p.Uplink), len(p.Downlink))
	}
	for call := range p.Uplink {
		if min(p.Uplink[call], p.Downlink[call]) < 0 || max(p.Uplink[call], p.Downlink[call]) >= MaxParallel {
			return fmt.Errorf("call %d has a cable that is not between 0 and %d", call, MaxParallel-1)
		}
	}
	return nil
}

// eachCable shows visit the load of each cable in use, and returns the number of middle switches in use.
func (p Paths) eachCable(calls *CallSet, visit func(Link)) (middleUsed int, err error) {
	if p.Uplink == nil || len(p.Middle) == 0 {
		usage, err := Measure(calls, p.Middle, visit)
		return usage.MiddleUsed, err
	}
	if i := slices.IndexFunc(p.Middle, func(m int32) bool { return m < 0 }); i >= 0 {
		return 0, fmt.Errorf("call %d has no middle switch", i)
	}
	// On one side, each cable can pass for a middle switch of its own.
	ranks, inUse := rankMiddle(p.Middle)
	standIn := make([]int32, len(ranks))
	for side, numbers := range [][]int32{Ingress: p.Uplink, Egress: p.Downlink} {
		parallel := slices.Max(numbers) + 1
		if len(inUse) > math.MaxInt32/int(parallel) {
			return 0, fmt.Errorf("%d middle switches × %d cables are too many", len(inUse), parallel)
		}
		for call, rank := range ranks {
			standIn[call] = rank*parallel + numbers[call]
		}
		_, err := Measure(calls, standIn, func(l Link) {
			if l.Switch.Side == Side(side) {
				visit(Link{Switch: l.Switch, Middle: inUse[l.Middle/parallel], Cable: l.Middle % parallel, Load: l.Load})
			}
		})
		if err != nil {
			return 0, err
		}
	}
	return len(inUse), nil
}
