package fabric

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
)

// A Link is a [Cable] and its load.
type Link struct {
	Switch Switch
	Middle int32
	Load   int64 // in the call set's units

	// Which of the pair's cables it is, and its capacity. On the ideal fabric both are 0.
	Cable    int32
	Capacity int64
}

// Share returns how full a link is.
func (s *CallSet) Share(l Link) Share { return Share{l.Load, cmp.Or(l.Capacity, s.Capacity)} }

// Usage is what a routing asks of a fabric.
type Usage struct {
	// The switches that carry a call. On [Pods] they count as those do: by their places in a pod, and in a plane.
	MiddleUsed, TopUsed int

	Overloaded int // hops that carry more than their capacity, or than the topology's fill of it

	// FullestHop has the highest load ÷ capacity. Fullest has its load and capacity, and its place if it is a [Cable]; if not, its switch is -1.
	FullestHop Hop
	Fullest    Link
}

// An OverloadError says that a routing puts too much on some link.
type OverloadError struct {
	Calls   *CallSet
	Usage   Usage
	Cabling *Topology // nil for the ideal fabric, unless that has a fill
}

func (e *OverloadError) Error() string {
	link, share := e.Usage.Fullest, e.Calls.Share(e.Usage.Fullest)
	var where string
	if link.Switch.Index < 0 {
		where = e.Cabling.OrIdeal(1).DescribeHop(e.Calls, e.Usage.FullestHop)
	} else {
		where = e.Cabling.Describe(e.Calls, Cable{Switch: link.Switch, Middle: link.Middle, Number: link.Cable})
	}
	text := fmt.Sprintf("%s carries %s of its capacity", where, FormatRate(big.NewRat(share.Load, share.Capacity)))
	if fill, isSet := e.Cabling.OrIdeal(1).Fill(); isSet {
		text += ", above the fill of " + fill.Percent()
	}
	if e.Usage.Overloaded > 1 {
		text += fmt.Sprintf(" (%d links are overloaded)", e.Usage.Overloaded)
	}
	return text
}

// A CableError says that a routing puts a call on a cable that is down or missing.
type CableError struct {
	Call  int // the first on it
	Cable Cable
	text  string
}

func (e *CableError) Error() string { return e.text }

// Verify is [Topology.Verify] on the ideal fabric, when call i takes middle[i].
func Verify(calls *CallSet, middle []int32) (Usage, error) {
	return Ideal(calls.Capacity).Verify(calls, Paths{Middle: middle})
}

// Measure is [Topology.Measure] on the ideal fabric, when call i takes middle[i].
func Measure(calls *CallSet, middle []int32, visit func(Link)) (Usage, error) {
	return Ideal(calls.Capacity).Measure(calls, Paths{Middle: middle}, visit)
}

// Verify checks that no hop is overloaded, and returns an [*OverloadError] if one is.
// It shares no logic with any strategy. The topology may be nil.
func (t *Topology) Verify(calls *CallSet, paths Paths) (Usage, error) {
	usage, err := t.OrIdeal(calls.Capacity).Loads(calls, paths, nil)
	if err != nil || usage.Overloaded == 0 {
		return usage, err
	}
	overload := &OverloadError{Calls: calls, Usage: usage}
	if _, hasFill := t.OrIdeal(1).Fill(); hasFill || t != nil && !t.isIdeal {
		overload.Cabling = t
	}
	return usage, overload
}

// Measure is [Topology.Loads], but shows only the hops that are a [Cable]. The topology may be nil.
func (t *Topology) Measure(calls *CallSet, paths Paths, visit func(Link)) (Usage, error) {
	t = t.OrIdeal(calls.Capacity)
	if visit == nil {
		return t.Loads(calls, paths, nil)
	}
	return t.Loads(calls, paths, func(hop Hop, load Share) {
		if link := t.linkOf(hop, load); link.Switch.Index >= 0 {
			visit(link)
		}
	})
}

// linkOf has the switch -1 for a hop that is no [Cable].
func (t *Topology) linkOf(hop Hop, load Share) Link {
	cable, inTable := t.cableOf(hop)
	link := Link{cable.Switch, cable.Middle, load.Load, cable.Number, load.Capacity}
	if !inTable {
		link.Switch.Index = -1
	}
	if t.isIdeal {
		link.Capacity = 0
	}
	return link
}

// Loads adds up the load on every hop, overloaded or not, in memory that follows the number of calls.
// Unless visit is nil, it sees each hop in use. A call on a cable that does not work gives a [*CableError].
func (t *Topology) Loads(calls *CallSet, paths Paths, visit func(Hop, Share)) (Usage, error) {
	if err := t.Takes(calls); err != nil {
		return Usage{}, err
	}
	if err := t.checkShape(calls, paths); err != nil {
		return Usage{}, err
	}
	var usage Usage
	fullest, someDown := Share{Capacity: calls.Capacity}, false
	fill, _ := t.Fill()
	used := t.sum(calls, paths, func(hop Hop, units int64) {
		load := Share{units, t.CapacityOf(hop)}
		if load.Capacity == 0 {
			someDown = true
			return
		}
		if load.Compare(fullest) > 0 {
			usage.FullestHop, fullest = hop, load
		}
		if load.Compare(fill) > 0 {
			usage.Overloaded++
		}
		if visit != nil {
			visit(hop, load)
		}
	})
	if someDown {
		return Usage{}, t.firstDown(calls, paths)
	}
	usage.MiddleUsed, usage.TopUsed = used[MiddleTier], used[TopTier]
	usage.Fullest = t.linkOf(usage.FullestHop, fullest)
	if fullest.Load == 0 {
		usage.Fullest.Switch = Switch{}
	}
	return usage, nil
}

// checkShape reports paths that do not lead from each call's ingress to its egress.
func (t *Topology) checkShape(calls *CallSet, paths Paths) error {
	if err := paths.check(len(calls.Calls)); err != nil {
		return err
	}
	for i, middle := range paths.Middle {
		if middle < 0 && !t.leadsThrough(calls.Calls[i], paths.At(i)) {
			return fmt.Errorf("call %d has no middle switch", i)
		}
	}
	return nil
}

func (t *Topology) leadsThrough(call Call, path Path) bool {
	return path.Middle >= 0 || path == Path{Middle: Local} && t.IsLocal(call)
}

// IsLocal reports whether a call needs no middle switch: one end is a host, and both are at one edge switch.
func (t *Topology) IsLocal(call Call) bool {
	from, to := t.End(Switch{Ingress, call.Ingress}), t.End(Switch{Egress, call.Egress})
	return min(from.Tier, to.Tier) == HostTier && t.EdgeOf(from) == t.EdgeOf(to)
}

func (t *Topology) firstDown(calls *CallSet, paths Paths) error {
	var hops []Hop
	for i, call := range calls.Calls {
		hops = t.Hops(hops[:0], call, paths.At(i))
		if down := slices.IndexFunc(hops, t.isDown); down >= 0 {
			cable, _ := t.cableOf(hops[down])
			return &CableError{i, cable, t.DescribeHop(calls, hops[down]) + " is down or does not exist"}
		}
	}
	return nil
}

func (t *Topology) isDown(hop Hop) bool { return t.CapacityOf(hop) == 0 }
