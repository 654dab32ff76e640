package paths

import (
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// This file has ECMP's one rule: which of a switch's cables lead on to a destination, and what each weighs.

// toward has, for each switch, the sum of the weights of its cables that lead on to some edge switches.
type toward struct {
	edges   []int32
	middles []int32 // that have descents

	descents []float64 // of each middle switch, down to those edges
	fromTop  []float64 // of each top switch, down to those middles
	climbs   []float64 // of each middle switch, up to those tops; 0 until it is asked for
}

func (r *Router) newToward() *toward {
	middles := len(r.above[high])
	return &toward{descents: make([]float64, middles), climbs: make([]float64, middles), fromTop: make([]float64, len(r.beneath))}
}

// aim works out the ways down to an end.
func (r *Router) aim(t *toward, to End) {
	clear(t.descents)
	clear(t.climbs)
	clear(t.fromTop)
	t.edges, t.middles = r.EdgesOf(t.edges[:0], to, fabric.Down), t.middles[:0]
	for _, edge := range t.edges {
		for _, p := range r.above[low][edge] {
			weight := r.weight(p.down(), math.Inf(1))
			if weight > 0 && t.descents[p.far] == 0 {
				t.middles = append(t.middles, p.far)
			}
			t.descents[p.far] += weight
		}
	}
	for _, middle := range t.middles {
		for _, p := range r.above[high][middle] {
			t.fromTop[p.far] += r.weight(p.down(), t.descents[middle])
		}
	}
}

// weight returns that of a link to a switch whose own weights have some sum. It is 0 if the link does not lead on.
// Under weighted ECMP, parallel cables share the lesser of that sum and their capacity.
func (r *Router) weight(link int32, onward float64) float64 {
	switch {
	case onward == 0 || !r.works(link):
		return 0
	case !r.IsWeighted:
		return 1
	}
	own := float64(r.Units[link])
	together := own
	for cable := r.twin[link/2]; cable != link/2; cable = r.twin[cable] {
		together += float64(r.Units[2*cable+link%2])
	}
	return own * min(together, onward) / together
}

func (r *Router) climbs(t *toward, middle int32) float64 {
	if t.climbs[middle] == 0 {
		for _, p := range r.above[high][middle] {
			t.climbs[middle] += r.weight(p.up(), t.fromTop[p.far])
		}
	}
	return t.climbs[middle]
}

// uplinks returns the first cables of the routes from an edge switch, and whether those cross a top switch.
// The slice is good until the next choice.
func (r *Router) uplinks(from int32, t *toward) (choices []port, crosses bool) {
	row := r.above[low][from]
	if choices = r.leading(row, upward, t.descents); len(choices) > 0 {
		return choices, false
	}
	for _, p := range row {
		r.climbs(t, p.far)
	}
	return r.leading(row, upward, t.climbs), true
}

// leading returns the ports of a row that work in one direction, and lead to a switch with ways on.
// The slice is good until the next choice.
func (r *Router) leading(row []port, direction int32, waysOn []float64) []port {
	r.choices = r.choices[:0]
	for _, p := range row {
		if waysOn[p.far] > 0 && r.works(2*p.cable+direction) {
			r.choices = append(r.choices, p)
		}
	}
	return r.choices
}

// hasArrived reports whether traffic that enters at an edge switch needs no other.
func (r *Router) hasArrived(edge int32, t *toward) bool {
	return !r.IsUnfolded && slices.Contains(t.edges, edge)
}

// leadsOn reports whether an edge switch has a way up that leads to the destination.
func (r *Router) leadsOn(edge int32, t *toward) bool {
	return slices.ContainsFunc(r.above[low][edge], func(p port) bool {
		return r.works(p.up()) && (t.descents[p.far] > 0 || r.climbs(t, p.far) > 0)
	})
}

// exits appends the ports of an end that work, and lead to the destination.
func (r *Router) exits(ports []port, from End, t *toward) []port {
	for _, p := range from {
		if r.serves(p, upward) && (r.hasArrived(p.far, t) || r.leadsOn(p.far, t)) {
			ports = append(ports, p)
		}
	}
	return ports
}

// entries returns an end's working ports at one edge switch. The slice is good until the next choice.
func (r *Router) entries(to End, edge int32) []port {
	r.choices = r.choices[:0]
	for _, p := range to {
		if p.far == edge && r.serves(p, downward) {
			r.choices = append(r.choices, p)
		}
	}
	return r.choices
}
