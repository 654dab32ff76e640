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
	leastPeak   func() tiers.Bound
	leastMiddle func() (int, tiers.Bound)
	linksOut    func() (int, fabric.Switch) // of the busiest pod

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
	t := &tiered{Network: net, leastPeak: sync.OnceValue(net.LeastPeak), linksOut: sync.OnceValues(net.LinksOutOfAPod)}
	t.planes = sync.OnceValue(t.newPlanes)
	c := &cables{Topology: topology, ideal: p, working: topology.Middle(), regular: net.Regular()}
	if pods, ok := topology.Pods(); ok {
		c.working = pods.Middle
	}
	on := &Problem{calls: p.calls, graph: p.graph, proof: p.proof, cables: c, tiered: t}
	c.unjoined = sync.OnceValue(func() error { return on.firstNarrow(true) })
	c.uncarried = sync.OnceValue(func() error { return on.firstNarrow(false) })
	t.leastMiddle = sync.OnceValues(on.leastMiddleOnTiers)
	on.bound = func() (int, int32) {
		middle, why := t.leastMiddle()
		return middle, on.vertexOf(why.At)
	}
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

func (p *Problem) leastMiddleOnTiers() (middle int, why tiers.Bound) {
	t := p.tiered
	if least := t.leastPeak(); least.Peak.Compare(whole()) > 0 {
		return p.cables.working + 1, least
	}
	if t.planes() == nil {
		return min(1, len(t.Calls)), why
	}
	middle, edge := t.planes().LowerBound()
	if middle > t.planes().cables.working {
		middle = p.cables.working + 1
	}
	if pods, isPods := p.cables.Pods(); isPods { // few top switches take many planes
		links, end := t.linksOut()
		if planes := (links-1)/(pods.Top*pods.Parallel) + 1; links > 0 && planes > middle {
			return planes, tiers.Bound{At: end, Above: fabric.MiddleTier}
		}
	}
	return middle, tiers.Bound{At: t.EndAt(edge), Above: fabric.EdgeTier}
}

func (p *Problem) whyTooFewOnTiers() string {
	needed, why := p.tiered.leastMiddle()
	where := p.cutOf(why).Describe(p.calls, why.At)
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
	pods, isPods := p.cables.Pods()
	hasTopsEnough := p.cables.Tiers() == 2 || isPods && pods.Top >= fabric.FeigeSingh(int64(pods.Pod), 1)
	if p.tiered.planes() == nil || !hasTopsEnough {
		return 0
	}
	return p.tiered.planes().guarantee()
}

// leastTop returns the top switches that a plane needs, if there are so many planes.
func (p *Problem) leastTop(planes int) int {
	links := max(1, planes) * p.cables.Parallel()
	out, _ := p.tiered.linksOut()
	return (out + links - 1) / links
}

func (p *Problem) setTopBounds(r *Routing, opts Options) {
	pods, isPods := p.cables.Pods()
	if !isPods {
		return
	}
	r.TopBound = p.leastTop(cmp.Or(min(opts.Middle, pods.Middle), r.MiddleUsed))
	if r.Guarantee > 0 {
		r.TopGuarantee = fabric.FeigeSingh(int64(pods.Pod), 1)
	}
}
