package summary

import (
	"fmt"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// A shape has the words that depend on the kind of fabric.
type shape interface {
	// describe counts the switches, of which some are down.
	describe(down int) []string
	// hasOneSpeed reports whether all cables of a regular fabric are alike. Those of hosts need not be.
	hasOneSpeed() bool
	topUsed(usage fabric.Usage) *int
	// given lists the middle switches that an overloaded routing had.
	given(middle int) Facts
	// used lists the switches that a routing takes, of so many middle switches, or of any number for 0.
	used(j *Routing, middle int) Facts
	// finding is the sentences at the top of a page.
	finding(p page) string
}

func count(number int, tier fabric.Tier) string {
	return suggest.Plural(number, tier.String(), tier.String()+"es")
}

type twoTiers struct{ *Site }

func (t twoTiers) describe(down int) []string {
	switch middle := count(t.Cabling.Middle(), fabric.MiddleTier); {
	case t.Cabling.Middle() == 0:
		return nil
	case down > 0:
		return []string{fmt.Sprintf("%s (%d down)", middle, down)}
	default:
		return []string{middle}
	}
}

func (t twoTiers) hasOneSpeed() bool { return !t.Cabling.HasLongPaths() }

func (twoTiers) topUsed(fabric.Usage) *int { return nil }

func (twoTiers) given(middle int) Facts { return Facts{{"middle switches", strconv.Itoa(middle)}} }

func (t twoTiers) used(j *Routing, middle int) (f Facts) {
	if j.Moved != nil {
		return t.given(j.MiddleUsed)
	}
	verdict := j.ifOptimal()
	if !j.Optimal && j.Strategy == rearrange.Exact {
		verdict = fmt.Sprintf(" (the optimum is from %d to %d)", j.LowerBound, j.MiddleUsed)
	}
	f.Addf("middle switches", "%d%s", j.MiddleUsed, verdict)
	if spare := middle - j.MiddleUsed; spare > 0 && j.Calls > 0 {
		f.Addf("to spare", "%d, since the calls fit on %d of the %d; --overload spreads the load over all", spare, j.MiddleUsed, middle)
	}
	if j.ForcedBy != "" {
		f.Addf("lower bound", "%d, forced by %s", j.LowerBound, j.ForcedBy)
	}
	load := "load"
	if j.Fill != nil {
		load += " ÷ fill"
	}
	switch {
	case !j.hasGuarantee():
	case t.Calls.General:
		f.Addf("guarantee", "%d: ⌈2.25·%s⌉, or what Vizing's theorem allows for F if that is more", *j.Guarantee, load)
	case t.Cabling.Parallel() > 1:
		f.Addf("guarantee", "%d = ⌈2.25·%s ÷ %d⌉", *j.Guarantee, load, t.Cabling.Parallel())
	default:
		f.Addf("guarantee", "%d = ⌈2.25·%s⌉", *j.Guarantee, load)
	}
	return f
}

func (twoTiers) finding(p page) string {
	if p.Overload > 0 {
		return p.placedOn(count(p.Overload, fabric.MiddleTier)) + " " + p.whatIsProved() + p.nameFullest("")
	}
	routed := fmt.Sprintf("%s routed the calls on %s. ", p.Strategy, count(p.MiddleUsed, fabric.MiddleTier))
	return routed + p.whatIsProved() + p.nameFullest(", which carries "+p.fullest())
}

// threeTiers were listed cable by cable, so they have no sizes to find.
type threeTiers struct{ *Site }

func (t threeTiers) describe(down int) []string {
	c := t.Cabling
	tops := count(c.Count(fabric.TopTier), fabric.TopTier)
	return withDown(fmt.Sprintf("three tiers, of %d edge, %d middle and %s", c.Count(fabric.EdgeTier), c.Middle(), tops), down)
}

func withDown(switches string, down int) []string {
	if down == 0 {
		return []string{switches}
	}
	return []string{switches, suggest.Plural(down, "switch", "switches") + " down"}
}

func (threeTiers) hasOneSpeed() bool { return false }

func (threeTiers) topUsed(usage fabric.Usage) *int { return &usage.TopUsed }

func (threeTiers) given(int) Facts { return nil }

func (threeTiers) used(j *Routing, _ int) Facts {
	return Facts{{"switches in use", fmt.Sprintf("%d middle and %d top", j.MiddleUsed, *j.TopUsed)}}
}

func (threeTiers) finding(p page) string { return onThreeTiers(p, "") }

// onThreeTiers leaves the bounds on switches to the facts, and says some sizes in their place.
func onThreeTiers(p page, sizes string) string {
	if p.Overload > 0 || p.Rerouting != nil {
		sizes = " " + p.whatIsProved()
	}
	return p.placedOn("three tiers") + sizes + p.nameFullest("")
}

// pods are three tiers of given sizes, some of which may be open.
type pods struct {
	threeTiers
	sizes fabric.Pods
	open  Open
}

func (t pods) describe(down int) []string {
	all := suggest.Plural(t.Cabling.Middle()/t.sizes.Middle, "pod", "pods")
	text := fmt.Sprintf("three tiers, with %s of %s", all, count(t.sizes.Pod, fabric.EdgeTier))
	if !t.open.Middle {
		text += ", " + count(t.sizes.Middle, fabric.MiddleTier) + " in a pod"
	}
	if !t.open.Top {
		text += ", " + count(t.sizes.Top, fabric.TopTier) + " in a plane"
	}
	return withDown(text, down)
}

func (pods) hasOneSpeed() bool { return true }

func (t pods) used(j *Routing, _ int) (f Facts) {
	against := func(isOpen bool, used, bound int, optimal string) string {
		switch {
		case !isOpen:
			return ""
		case used == bound:
			return " (" + optimal + ")"
		}
		return fmt.Sprint(", against a lower bound of ", bound)
	}
	f.Addf("middle switches", "%d in a pod%s", j.MiddleUsed, against(t.open.Middle, j.MiddleUsed, j.LowerBound, "optimal"))
	f.Addf("top switches", "%d in a plane%s", *j.TopUsed, against(t.open.Top, *j.TopUsed, j.TopBound, "optimal for that many planes"))
	if j.hasGuarantee() && t.open != (Open{}) {
		f.Addf("guarantee", "%d middle switches in a pod and %d top switches in a plane always suffice", *j.Guarantee, j.TopGuarantee)
	}
	return f
}

func (pods) finding(p page) string {
	middle, top := count(p.MiddleUsed, fabric.MiddleTier), count(p.TopUsed, fabric.TopTier)
	return onThreeTiers(p, fmt.Sprintf(" They use %s in a pod, and %s in a plane.", middle, top))
}
