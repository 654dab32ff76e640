package paths

import (
	"math/bits"
	"slices"
)

// toward counts, at each switch, the working cables that lead on to one edge switch.
type toward struct {
	descents []int32 // of each middle switch
	climbs   []int32 // 1 for each middle switch with any cable to a top switch that has descents
	fromTop  []int32 // the descents of each top switch
}

// A Router finds routes. It is not safe for concurrent use.
type Router struct {
	*Network
	towards []*toward // each edge switch, once it is needed
	choices []port

	// Scratch space, for each middle and each top switch.
	atMiddle, atTop []float64
	viaTop          [][2]int32
}

// NewRouter returns a router that knows nothing yet.
func (n *Network) NewRouter() *Router {
	return &Router{
		Network:  n,
		towards:  make([]*toward, len(n.above[low])),
		atMiddle: make([]float64, len(n.above[high])),
		atTop:    make([]float64, len(n.beneath)),
		viaTop:   make([][2]int32, len(n.beneath)),
	}
}

func (r *Router) works(link int32) bool { return r.Units[link] > 0 }

func (r *Router) toward(edge int32) *toward {
	if r.towards[edge] != nil {
		return r.towards[edge]
	}
	middles := len(r.above[high])
	t := &toward{descents: make([]int32, middles), climbs: make([]int32, middles), fromTop: make([]int32, len(r.beneath))}
	for _, p := range r.above[low][edge] {
		if r.works(p.down()) {
			t.descents[p.far]++
		}
	}
	for middle, row := range r.above[high] {
		if t.descents[middle] == 0 {
			continue
		}
		for _, p := range row {
			if r.works(p.down()) {
				t.fromTop[p.far]++
			}
		}
	}
	leadsOn := func(p port) bool { return t.fromTop[p.far] > 0 && r.works(p.up()) }
	for middle, row := range r.above[high] {
		if slices.ContainsFunc(row, leadsOn) {
			t.climbs[middle] = 1
		}
	}
	r.towards[edge] = t
	return t
}

// leading returns the ports of a row that work in one direction, and lead to a switch with ways on.
// The slice is good until the next call.
func (r *Router) leading(row []port, direction int32, waysOn []int32) []port {
	r.choices = r.choices[:0]
	for _, p := range row {
		if waysOn[p.far] > 0 && r.works(2*p.cable+direction) {
			r.choices = append(r.choices, p)
		}
	}
	return r.choices
}

const upward, downward = 0, 1

// uplinks returns the first cables of the routes between two edge switches, and whether those cross a top switch.
func (r *Router) uplinks(from, to int32) (choices []port, crosses bool) {
	t := r.toward(to)
	if choices = r.leading(r.above[low][from], upward, t.descents); len(choices) > 0 {
		return choices, false
	}
	return r.leading(r.above[low][from], upward, t.climbs), true
}

// Joins reports whether some working route leads from one edge switch to another.
func (r *Router) Joins(from, to int32) bool {
	choices, _ := r.uplinks(from, to)
	return len(choices) > 0
}

// walk lets each switch pick among its cables that lead on. The stages are the places of a [Route].
func (r *Router) walk(from, to int32, pick func(stage int, at int32, choices []port) port) Route {
	route, t := Local(), r.toward(to)
	choices, crosses := r.uplinks(from, to)
	next := pick(0, from, choices)
	route[0] = next.up()
	if crosses {
		next = pick(1, next.far, r.leading(r.above[high][next.far], upward, t.fromTop))
		route[1] = next.up()
		next = pick(2, next.far, r.leading(r.beneath[next.far], downward, t.descents))
		route[2] = next.down()
	}
	r.choices = r.choices[:0]
	for _, p := range r.above[low][to] {
		if p.far == next.far && r.works(p.down()) {
			r.choices = append(r.choices, p)
		}
	}
	route[3] = pick(3, next.far, r.choices).down()
	return route
}

// Mix scrambles a number, by the finalizer of SplitMix64.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Hashed returns the route on which each switch picks a cable by a hash of its own.
func (r *Router) Hashed(from, to int32, hash uint64) Route {
	return r.walk(from, to, func(_ int, _ int32, choices []port) port {
		hash = Mix(hash)
		index, _ := bits.Mul64(hash, uint64(len(choices)))
		return choices[index]
	})
}

// ByDestination returns the route of D-mod-k to a host. An edge switch takes the host's number modulo its cables
// upward, and a middle switch does so with what is left after dividing by the switches that the first could choose.
// Where that cable does not lead on, the number's next digit picks among those that do.
func (r *Router) ByDestination(from, host int32) Route {
	number := r.number[host]
	var parallel [2]int32 // the cable of a pair that each level took, to come down by the same
	return r.walk(from, r.EdgeOf[host], func(stage int, at int32, choices []port) port {
		if stage > high {
			return choices[int(parallel[3-stage])%len(choices)]
		}
		row := r.above[stage][at]
		picked := row[int(number)%len(row)]
		if !slices.Contains(choices, picked) {
			picked = choices[int(number)/len(row)%len(choices)]
		}
		parallel[stage] = r.Cables[picked.cable].Number
		number /= r.width[stage][at]
		return picked
	})
}
