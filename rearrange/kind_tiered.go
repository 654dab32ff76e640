package rearrange

import (
	"cmp"
	"errors"
	"sync"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// tiered is the [fabricKind] where paths have more than two hops: there are three tiers, or calls end at hosts.
type tiered struct {
	*tiers.Network
	inPlanes *tiers.Network // the same, unless it had to be cut into planes
	cables   *cables
	pods     fabric.Pods // the zero value unless the fabric was made of pods
	peak     func() tiers.Bound
	linksOut func() (int, fabric.Switch) // of the busiest pod

	// planes is the first of the two colorings, or nil if the fabric is not in planes. Every routing solves it, so its bounds hold.
	planes func() *Problem
}

func newTiered(c *cables) *tiered {
	net := tiers.New(c.ideal.calls, c.Topology)
	t := &tiered{Network: net, cables: c, peak: sync.OnceValue(net.LeastPeak), linksOut: sync.OnceValues(net.LinksOutOfAPod)}
	t.planes = sync.OnceValue(t.newPlanes)
	t.inPlanes = net.CutIntoPlanes()
	t.pods, _ = c.Pods()
	c.working, c.regular = cmp.Or(t.pods.Middle, c.Middle()), net.Regular()
	c.unjoined = sync.OnceValue(func() error { return t.firstNarrow(true) })
	c.uncarried = sync.OnceValue(func() error { return t.firstNarrow(false) })
	return t
}

func (t *tiered) isPods() bool { return t.pods != fabric.Pods{} }

func (t *tiered) newPlanes() *Problem {
	if !t.InPlanes() {
		return nil
	}
	calls, topology, err := t.PlaneStage()
	if err != nil {
		return nil
	}
	planes, _ := NewProblemOn(calls, topology) // nil if a call is at no switch, which is reported elsewhere
	return planes
}

func (t *tiered) firstNarrow(anyRate bool) error {
	if call, widest := t.FirstTooLarge(anyRate); call >= 0 {
		return &PathError{Calls: t.cables.ideal.calls, Call: call, Widest: widest, lacks: "path between them"}
	}
	return nil
}

// causeAt is the cables above some tier, at or around one end of the calls.
func (t *tiered) causeAt(end fabric.Switch, above fabric.Tier) cause {
	switch above {
	case fabric.MiddleTier:
		return cause{end, OfItsPod}
	case fabric.HostTier, t.cables.End(end).Tier:
		return cause{end, OfTheEnd}
	}
	return cause{end, OfItsEdgeSwitch}
}

func (t *tiered) leastPeak(int) peakBound {
	least := t.peak()
	return peakBound{t.causeAt(least.At, least.Above), least.Peak}
}

func (t *tiered) leastMiddle() middleBound {
	if least := t.leastPeak(0); least.share.Compare(whole()) > 0 {
		return middleBound{least.cause, t.cables.working + 1, true}
	}
	planes := t.planes()
	if planes == nil {
		return middleBound{middle: min(1, len(t.Calls))}
	}
	b := planes.bound()
	b.cause = t.causeAt(t.EndAt(b.at), fabric.EdgeTier)
	if b.middle > planes.cables.working {
		b.middle = t.cables.working + 1
	}
	if t.isPods() { // few top switches take many planes
		links, end := t.linksOut()
		if needed := (links-1)/(t.pods.Top*t.pods.Parallel) + 1; links > 0 && needed > b.middle {
			b.middle, b.cause = needed, t.causeAt(end, fabric.MiddleTier)
		}
	}
	b.isNoFit = b.middle > t.cables.working
	return b
}

// checkSizes refuses a number of switches that three tiers have more of, since it would not say which to leave out.
func (t *tiered) checkSizes(opts Options) error {
	tops := cmp.Or(t.pods.Top, t.cables.Count(fabric.TopTier))
	if tops > 0 && (cmp.Or(opts.Middle, t.cables.working) < t.cables.working || cmp.Or(opts.Top, tops) < tops) {
		return errors.New("a routing on three tiers may use all of their switches; to do without some, take those down")
	}
	return nil
}

func (t *tiered) topGuarantee() int { return fabric.FeigeSingh(int64(t.pods.Pod), 1) }

func (t *tiered) guarantee() int {
	hasTopsEnough := t.cables.Tiers() == 2 || t.isPods() && t.pods.Top >= t.topGuarantee()
	if t.planes() == nil || !hasTopsEnough {
		return 0
	}
	return t.planes().guarantee()
}

// leastTop returns the top switches that a plane needs, if there are so many planes.
func (t *tiered) leastTop(planes int) int {
	links := max(1, planes) * t.cables.Parallel()
	out, _ := t.linksOut()
	return (out + links - 1) / links
}

func (t *tiered) boundTops(r *Routing, opts Options) {
	if !t.isPods() {
		return
	}
	r.TopBound = t.leastTop(cmp.Or(min(opts.Middle, t.pods.Middle), r.MiddleUsed))
	if r.Guarantee > 0 {
		r.TopGuarantee = t.topGuarantee()
	}
}

func (t *tiered) uppers() ([]fabric.Device, error) { return t.Uppers(), nil }
