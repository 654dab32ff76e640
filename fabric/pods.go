package fabric

import "fmt"

// Pods are the sizes of a regular fabric of three tiers. Edge switches 0 to Pod−1 form the first pod, and so on.
// Each pod has its own middle switches, each joined to all of the pod's edge switches. Middle switch j of every
// pod joins the same top switches, and with those they form plane j.
type Pods struct {
	Edges    int // in all
	Pod      int // edge switches in a pod
	Middle   int // in a pod
	Top      int // in a plane
	Parallel int // cables between two switches
}

// Topology returns the fabric with equal cables. Its switches have names such as "pod0-middle1" and "plane1-top0".
func (p Pods) Topology(capacity int64) (*Topology, error) {
	if _, err := Uniform(p.Middle, p.Parallel, capacity); err != nil {
		return nil, err
	}
	if min(p.Edges, p.Pod, p.Middle, p.Top) < 1 {
		return nil, fmt.Errorf("three tiers need at least one switch of each kind, and a pod at least one edge switch")
	}
	pods := (p.Edges-1)/p.Pod + 1
	if cables := (float64(p.Edges) + float64(pods)*float64(p.Top)) * float64(p.Middle*p.Parallel); cables > MaxLinks {
		return nil, fmt.Errorf("%d pods of %d middle switches, and planes of %d top switches, are past the limit of %d cables", pods, p.Middle, p.Top, MaxLinks)
	}
	t, err := newListed([tiers][]string{
		MiddleTier: numberedNames("pod%d-middle%d", pods, p.Middle),
		TopTier:    numberedNames("plane%d-top%d", p.Middle, p.Top),
	})
	if err != nil {
		return nil, err
	}
	t.pods, t.counts[EdgeTier] = p, p.Edges
	return t.wired(func(yield func(CableID, int64) bool) {
		for _, tier := range []Tier{EdgeTier, MiddleTier} {
			for index := range int32(t.counts[tier]) {
				lower := Device{tier, index}
				for cable := range p.width(tier+1) * int32(p.Parallel) {
					upper, _ := p.above(lower, cable/int32(p.Parallel))
					if !yield(CableID{Lower: lower, Upper: upper}, capacity) {
						return
					}
				}
			}
		}
	})
}

// Pods returns the sizes that the topology was made from, if it was.
func (t *Topology) Pods() (Pods, bool) { return t.pods, t.pods != Pods{} }

func numberedNames(format string, groups, each int) (names []string) {
	for i := range groups * each {
		names = append(names, fmt.Sprintf(format, i/each, i%each))
	}
	return names
}

// width returns the middle switches of a pod, or the top switches of a plane. It is 0 for any other tier, and without pods.
func (p Pods) width(tier Tier) int32 {
	return [tiers]int32{MiddleTier: int32(p.Middle), TopTier: int32(p.Top)}[tier]
}

// place returns a switch's number within its pod or its plane.
func (p Pods) place(d Device) int32 {
	if width := p.width(d.Tier); width > 0 {
		return d.Index % width
	}
	return d.Index
}

// above returns the switch in some place above an edge switch or a middle switch.
func (p Pods) above(lower Device, place int32) (index int32, exists bool) {
	group, width := p.place(lower), p.width(lower.Tier+1)
	if lower.Tier == EdgeTier {
		group = lower.Index / int32(p.Pod)
	}
	return group*width + place, place < width
}

// Spanning returns the sizes with enough edge switches for some calls, whose ends must go by numbers.
func (p Pods) Spanning(calls *CallSet) (Pods, error) {
	for _, side := range []Side{Ingress, Egress} {
		for index := range endsOn(side, calls) {
			name := calls.Name(Switch{side, index})
			number, isNumber := wholeNumber(name)
			if !isNumber {
				return p, fmt.Errorf("pods are made of edge switches 0, 1, 2 and so on, and %q is no such number; number the switches, or list the cables", name)
			}
			p.Edges = max(p.Edges, int(number)+1)
		}
	}
	p.Edges = max(p.Edges, 1)
	return p, nil
}
