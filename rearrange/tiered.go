package rearrange

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/tiers"
)

// tiered is a problem's fabric where paths have more than two hops: it has three tiers, or calls end at hosts.
type tiered struct {
	*tiers.Network
	leastPeak func() tiers.Bound
	linksOut  func() int // of the busiest pod

	// planes is the first of the two colorings, or nil if the fabric is not in planes. Every routing solves it, so its bounds hold.
	planes func() *Problem
}

// forTiers finds the calls' ends by their names, which only a topology of three tiers or with hosts must do.
func forTiers(calls *fabric.CallSet, t *fabric.Topology) *fabric.Topology {
	if t.Tiers() > 2 || t.Count(fabric.HostTier) > 0 {
		return t.For(calls)
	}
	return t
}

func (p *Problem) onTiers(topology *fabric.Topology) *Problem {
	net := tiers.New(p.calls, topology)
	t := &tiered{Network: net, leastPeak: sync.OnceValue(net.LeastPeak), linksOut: sync.OnceValue(net.LinksOutOfAPod)}
	t.planes = sync.OnceValue(t.newPlanes)
	c := &cables{Topology: topology, ideal: p, working: topology.Middle(), regular: net.Regular()}
	if pods, ok := topology.Pods(); ok {
		c.working = pods.Middle
	}
	on := &Problem{calls: p.calls, graph: p.graph, proof: p.proof, cables: c, tiered: t}
	c.unjoined = sync.OnceValue(func() error { return on.firstNarrow(true) })
	c.uncarried = sync.OnceValue(func() error { return on.firstNarrow(false) })
	on.bound = sync.OnceValues(on.leastMiddleOnTiers)
	return on
}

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

func (p *Problem) firstNarrow(anyRate bool) error {
	if call, widest := p.tiered.Narrow(anyRate); call >= 0 {
		return &PathError{Calls: p.calls, Call: call, Widest: widest, lacks: "path between them"}
	}
	return nil
}

func (p *Problem) vertexOf(sw fabric.Switch) int32 {
	return sw.Index + int32(sw.Side)*int32(p.graph.Left)
}

func (p *Problem) leastMiddleOnTiers() (middle int, vertex int32) {
	t := p.tiered
	if least := t.leastPeak(); least.Peak.Compare(whole()) > 0 {
		return p.cables.working + 1, p.vertexOf(least.At)
	}
	if t.planes() == nil {
		return min(1, len(t.Calls)), 0
	}
	middle, edge := t.planes().LowerBound()
	if middle > t.planes().cables.working {
		middle = p.cables.working + 1
	}
	return middle, p.vertexOf(t.EndAt(edge))
}

func (p *Problem) whyTooFewOnTiers(needed int, forcedBy fabric.Switch) string {
	least := p.tiered.leastPeak()
	if least.Peak.Compare(whole()) > 0 {
		return fmt.Sprintf("the calls at %s do not fit on its cables", p.cutOf(least).Describe(p.calls, least.At))
	}
	where := p.cutOf(tiers.Bound{At: forcedBy, Above: fabric.EdgeTier}).Describe(p.calls, forcedBy)
	if needed > p.cables.working {
		return fmt.Sprintf("the calls at %s do not fit on its cables", where)
	}
	return fmt.Sprintf("the calls at %s need at least %d", where, needed)
}

// A Cut says whose cables force a bound, starting from one end of some calls.
type Cut int

// The cables of a pod are those that lead out of it.
const (
	OfTheEnd Cut = iota
	OfItsEdgeSwitch
	OfItsPod
)

// Describe names what is cut around for a message, as in `the pod of ingress "leaf3"`.
func (c Cut) Describe(calls *fabric.CallSet, end fabric.Switch) string {
	switch c {
	case OfItsEdgeSwitch:
		return "the edge switch of " + calls.Describe(end)
	case OfItsPod:
		return "the pod of " + calls.Describe(end)
	}
	return calls.Describe(end)
}

func (p *Problem) cutOf(b tiers.Bound) Cut {
	switch b.Above {
	case fabric.MiddleTier:
		return OfItsPod
	case fabric.HostTier, p.cables.End(b.At).Tier:
		return OfTheEnd
	}
	return OfItsEdgeSwitch
}

// checkWidths refuses a number of switches that three tiers have more of, since it would not say which to leave out.
func (p *Problem) checkWidths(opts Options) error {
	pods, _ := p.cables.Pods()
	tops := cmp.Or(pods.Top, p.cables.Count(fabric.TopTier))
	if p.cables.Tiers() > 2 && (cmp.Or(opts.Middle, p.cables.working) < p.cables.working || cmp.Or(opts.Top, tops) < tops) {
		return errors.New("a routing on three tiers may use all of their switches; to do without some, take those down")
	}
	return nil
}

func (p *Problem) guaranteeOnTiers() int {
	if _, isPods := p.cables.Pods(); p.tiered.planes() == nil || p.cables.Tiers() > 2 && !isPods {
		return 0
	}
	return p.tiered.planes().guarantee()
}

// leastTop returns the top switches that a plane needs, if there are so many planes.
func (p *Problem) leastTop(planes int) int {
	links := max(1, planes) * p.cables.Parallel()
	return (p.tiered.linksOut() + links - 1) / links
}

func (p *Problem) setTopBounds(r *Routing, opts Options) {
	pods, isPods := p.cables.Pods()
	if !isPods {
		return
	}
	r.TopBound = p.leastTop(cmp.Or(min(opts.Middle, pods.Middle), r.MiddleUsed))
	if p.Regular() {
		r.TopGuarantee = fabric.FeigeSingh(int64(pods.Pod), 1)
	}
}
