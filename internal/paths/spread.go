package paths

import (
	"math"
)

// A Use is what some traffic puts on a link.
type Use struct {
	Link   int32
	Weight float64
}

// A Source is an end, and how much it sends.
type Source struct {
	End    End
	Amount float64
}

// spreading is the traffic on its way, at each switch. It is all 0 between two spreads.
type spreading struct {
	aimed                   *toward
	uses                    []Use
	atEdge, atMiddle, atTop []float64
	weights                 []float64 // of one edge switch's cables
	entered, climbing       []int32   // the edge and the middle switches that have some to send up
}

// Spread returns the load on each link in use, when some ends send to one, and every switch divides what reaches it among its
// cables that lead on. It also returns the places of the sources that have no way there. The loads are good until the next spread.
func (r *Router) Spread(sources []Source, to End) (uses []Use, stranded []int) {
	t := r.aimed
	r.aim(t, to)
	r.uses, r.entered, r.climbing = r.uses[:0], r.entered[:0], r.climbing[:0]
	for i, source := range sources {
		if !r.enter(source, t) {
			stranded = append(stranded, i)
		}
	}
	for _, edge := range r.entered {
		if !r.hasArrived(edge, t) {
			r.leaveEdge(edge, t)
		}
	}
	if len(r.climbing) > 0 {
		r.crossTop(t)
	}
	for _, edge := range t.edges {
		r.arrive(edge, to, t)
	}
	clear(r.atMiddle)
	return r.uses, stranded
}

func (r *Router) carry(link int32, amount float64) float64 {
	if amount > 0 {
		r.uses = append(r.uses, Use{link, amount})
	}
	return amount
}

// enter sends in equal parts, since an end cannot know which of its cables is nearer.
func (r *Router) enter(source Source, t *toward) (hasWay bool) {
	r.ports = r.exits(r.ports[:0], source.End, t)
	for _, p := range r.ports {
		part := source.Amount / float64(len(r.ports))
		if p.cable != None {
			r.carry(p.up(), part)
		}
		if r.atEdge[p.far] == 0 {
			r.entered = append(r.entered, p.far)
		}
		r.atEdge[p.far] += part
	}
	return len(r.ports) > 0
}

func (r *Router) leaveEdge(edge int32, t *toward) {
	ups, crosses := r.uplinks(edge, t)
	onward, total := t.descents, 0.0
	if crosses {
		onward = t.climbs
	}
	weights := r.weights[:0]
	for _, p := range ups {
		weight := r.weight(p.up(), onward[p.far])
		weights, total = append(weights, weight), total+weight
	}
	r.weights = weights
	each := r.atEdge[edge] / total
	for i, p := range ups {
		if crosses && r.atMiddle[p.far] == 0 {
			r.climbing = append(r.climbing, p.far)
		}
		r.atMiddle[p.far] += r.carry(p.up(), float64(each*weights[i]))
	}
	r.atEdge[edge] = 0
}

// crossTop carries what is at the near middle switches over the top ones, to the far middle switches.
func (r *Router) crossTop(t *toward) {
	for _, middle := range r.climbing {
		for _, p := range r.above[high][middle] {
			r.atTop[p.far] += r.carry(p.up(), r.atMiddle[middle]*r.weight(p.up(), t.fromTop[p.far])/t.climbs[middle])
		}
	}
	for _, middle := range t.middles {
		for _, p := range r.above[high][middle] {
			if r.atTop[p.far] > 0 {
				r.atMiddle[middle] += r.carry(p.down(), r.atTop[p.far]*r.weight(p.down(), t.descents[middle])/t.fromTop[p.far])
			}
		}
	}
	clear(r.atTop)
}

// arrive brings traffic down to one of the destination's edge switches, and on by its cables from there, which are not weighed.
func (r *Router) arrive(edge int32, to End, t *toward) {
	arrived := r.atEdge[edge]
	for _, p := range r.above[low][edge] {
		if t.descents[p.far] > 0 {
			arrived += r.carry(p.down(), r.atMiddle[p.far]*r.weight(p.down(), math.Inf(1))/t.descents[p.far])
		}
	}
	entries := r.entries(to, edge)
	for _, p := range entries {
		if p.cable != None {
			r.carry(p.down(), arrived/float64(len(entries)))
		}
	}
	r.atEdge[edge] = 0
}
