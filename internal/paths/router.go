package paths

import (
	"math/bits"
	"slices"
)

// A Router finds routes. It is not safe for concurrent use.
type Router struct {
	*Network

	// These are for [Router.Spread], and are set before it is first used.
	IsWeighted bool // a switch divides by weighted ECMP
	IsUnfolded bool // an edge switch is two, so traffic from it to itself crosses a middle switch

	toEdge []*toward // each, once it is needed
	toHost map[int32]*toward

	// Scratch space.
	choices, ports []port
	viaTop         [][2]int32
	spreading
}

// NewRouter returns a router that knows nothing yet.
func (n *Network) NewRouter() *Router {
	r := &Router{Network: n, toEdge: make([]*toward, len(n.above[low])), toHost: map[int32]*toward{}}
	r.viaTop, r.aimed = make([][2]int32, len(n.beneath)), r.newToward()
	r.atEdge, r.atMiddle, r.atTop = make([]float64, len(n.above[low])), make([]float64, len(n.above[high])), make([]float64, len(n.beneath))
	return r
}

func (r *Router) works(link int32) bool { return r.Units[link] > 0 }

func (r *Router) towardEdge(edge int32) *toward {
	if r.toEdge[edge] == nil {
		r.toEdge[edge] = r.newToward()
		r.aim(r.toEdge[edge], End{{edge, None}})
	}
	return r.toEdge[edge]
}

func (r *Router) towardHost(host int32) *toward {
	if edge := r.EdgeOf[host]; edge != None {
		return r.towardEdge(edge)
	}
	if r.toHost[host] == nil {
		r.toHost[host] = r.newToward()
		r.aim(r.toHost[host], r.Host(host))
	}
	return r.toHost[host]
}

const upward, downward = 0, 1

// Joins reports whether some working route leads from one edge switch to another.
func (r *Router) Joins(from, to int32) bool { return r.leadsOn(from, r.towardEdge(to)) }

// walk lets each switch pick among its cables that lead on. The stages are the places of a [Route].
func (r *Router) walk(from int32, t *toward, pick func(stage int, at int32, choices []port) port) Route {
	route := Local()
	if r.hasArrived(from, t) {
		return route
	}
	choices, crosses := r.uplinks(from, t)
	next := pick(0, from, choices)
	route[0] = next.up()
	if crosses {
		next = pick(1, next.far, r.leading(r.above[high][next.far], upward, t.fromTop))
		route[1] = next.up()
		next = pick(2, next.far, r.leading(r.beneath[next.far], downward, t.descents))
		route[2] = next.down()
	}
	r.choices = r.choices[:0]
	for _, edge := range t.edges {
		for _, p := range r.above[low][edge] {
			if p.far == next.far && r.works(p.down()) {
				r.choices = append(r.choices, p)
			}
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

// Hashed returns the route between two hosts on which each device picks a cable by a hash of its own.
func (r *Router) Hashed(src, dst int32, hash uint64) (Way, Route) {
	pick := func(_ int, _ int32, choices []port) port {
		hash = Mix(hash)
		index, _ := bits.Mul64(hash, uint64(len(choices)))
		return choices[index]
	}
	t, out, in := r.towardHost(dst), r.single[src], r.single[dst]
	if r.EdgeOf[src] == None {
		r.ports = r.exits(r.ports[:0], r.Host(src), t)
		out = pick(0, 0, r.ports)
	}
	route := r.walk(out.far, t, pick)
	if last := out.far; r.EdgeOf[dst] == None {
		if route != Local() {
			last = r.Cables[route[3]/2].Lower.Index
		}
		in = pick(0, 0, r.entries(r.Host(dst), last))
	}
	return Way{out.up(), in.down(), out.far, in.far}, route
}

// ByDestination returns the route of D-mod-k between two hosts. The first device with a choice takes the destination's number
// modulo its cables upward, and each later one does so with what is left after dividing by the switches that the one before could choose.
// Where that cable does not lead on, the number's next digit picks among those that do.
func (r *Router) ByDestination(src, dst int32) (Way, Route) {
	number, t := r.number[dst], r.towardHost(dst)
	out, in := r.single[src], r.single[dst]
	if r.EdgeOf[src] == None || r.EdgeOf[dst] == None {
		r.ports = r.exits(r.ports[:0], r.Host(src), t)
		out = r.ports[int(number)%len(r.ports)]
		in = r.entryByNumber(out.far, r.Host(dst), number)
		number /= int32(max(len(r.Host(src)), len(r.Host(dst))))
	}
	var parallel [2]int32 // the cable of a pair that each level took, to come down by the same
	return Way{out.up(), in.down(), out.far, in.far}, r.walk(out.far, r.towardEdge(in.far), func(stage int, at int32, choices []port) port {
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

// entryByNumber picks among an end's cables that an edge switch has a way to, and keeps to that switch's own if there are any.
func (r *Router) entryByNumber(from int32, to End, number int32) port {
	entries := r.entries(to, from)
	if len(entries) == 0 {
		entries = slices.DeleteFunc(slices.Clone(to), func(p port) bool { return !r.serves(p, downward) || !r.Joins(from, p.far) })
	}
	return entries[int(number)%len(entries)]
}
