package tiers

import (
	"math"
	"math/rand/v2"
)

// A price says what it costs the call in hand to take a hop. It is not negative, and is closed if the hop is no choice.
type price func(hop int32) float64

const closed = math.MaxFloat64 / 8 // so that four of them add up

// A finder finds a call's cheapest route without listing its routes: it meets the two halves at their top switch.
type finder struct {
	*Network
	steps int // prices asked for

	mayDetour bool // the call in hand

	best    Route
	least   float64
	choices []choice
	reached []reach // by top switch
	visit   int64   // counts the planes looked into

	random *rand.Rand // for a glance; nil until then
}

// A choice is a call's low hops in one plane, and the least that any route by them can cost.
type choice struct {
	ups, downs span
	floor      float64
}

// A reach is the cheapest way up to a top switch. It is stale unless it is of the present visit.
type reach struct {
	visit     int64
	cost      float64
	low, high int32
}

func newFinder(n *Network) finder { return finder{Network: n, reached: make([]reach, n.tops)} }

// cheapest returns a route that costs less than some limit, and its cost; or else [Unrouted].
// It looks for a detour only if it finds no other route, and any will do or the call may take one.
func (f *finder) cheapest(c *Call, cost price, below float64) (Route, float64) {
	f.best, f.least = Unrouted, below
	f.listChoices(c, cost)
	// The most promising plane goes first, so that most others need no look.
	for i := range f.choices {
		if f.choices[i].floor < f.choices[0].floor {
			f.choices[0], f.choices[i] = f.choices[i], f.choices[0]
		}
	}
	for _, ch := range f.choices {
		switch {
		case ch.floor >= f.least:
		case c.Crosses:
			f.tryOverTheTop(ch, cost)
		default:
			f.tryMiddle(ch, cost)
		}
	}
	if f.hasDetours && !c.Crosses && f.best == Unrouted && (below == closed || f.mayDetour) {
		for _, ch := range f.choices {
			f.tryOverTheTop(ch, cost)
		}
	}
	return f.best, f.least
}

func (f *finder) listChoices(c *Call, cost price) {
	ups, downs := f.lowRows(c)
	f.steps += int(ups.size() + downs.size())
	f.choices = f.choices[:0]
	for ups.size() > 0 && downs.size() > 0 {
		switch plane := f.key[ups.first]; {
		case plane < f.key[downs.first]:
			ups.first++
		case plane > f.key[downs.first]:
			downs.first++
		default:
			inUps, upCost := f.takePlane(&ups, cost)
			inDowns, downCost := f.takePlane(&downs, cost)
			f.choices = append(f.choices, choice{inUps, inDowns, upCost + downCost})
		}
	}
}

// takePlane cuts the hops of its first plane off a row, and returns them and the least of their prices.
func (f *finder) takePlane(row *span, cost price) (taken span, least float64) {
	taken, least = span{row.first, row.first}, closed
	for ; taken.end < row.end && f.key[taken.end] == f.key[taken.first]; taken.end++ {
		if one := cost(taken.end); one < least {
			least = one
		}
	}
	row.first = taken.end
	return taken, least
}

func (f *finder) consider(route Route, cost float64) {
	if cost < f.least {
		f.best, f.least = route, cost
	}
}

func (f *finder) tryMiddle(ch choice, cost price) {
	for upHop := ch.ups.first; upHop < ch.ups.end; upHop++ {
		downs := equalIn(f.upper, ch.downs, f.upper[upHop])
		for downHop := downs.first; downHop < downs.end; downHop++ {
			f.consider(Route{upHop, none, none, downHop}, cost(upHop)+cost(downHop))
		}
		f.steps += int(downs.size())
	}
}

func (f *finder) tryOverTheTop(ch choice, cost price) {
	f.visit++
	for lowHop := ch.ups.first; lowHop < ch.ups.end; lowHop++ {
		below, row := cost(lowHop), f.row(high, up, f.upper[lowHop])
		for hop := row.first; hop < row.end && below < f.least; hop++ {
			top, total := &f.reached[f.upper[hop]], below+cost(hop)
			if top.visit != f.visit || total < top.cost {
				*top = reach{f.visit, total, lowHop, hop}
			}
		}
		f.steps += int(row.size())
	}
	for lowHop := ch.downs.first; lowHop < ch.downs.end; lowHop++ {
		below, row := cost(lowHop), f.row(high, down, f.upper[lowHop])
		for hop := row.first; hop < row.end; hop++ {
			if top := &f.reached[f.upper[hop]]; top.visit == f.visit && top.cost+below < f.least {
				f.consider(Route{top.low, top.high, hop, lowHop}, top.cost+below+cost(hop))
			}
		}
		f.steps += int(row.size())
	}
}

// Roomiest returns a way to find a call's route whose hops are all open and have much to spare, or else [Unrouted].
func (n *Network) Roomiest() func(call int32, spare func(hop int32) (room int64, isOpen bool)) Route {
	f := newFinder(n)
	return func(call int32, spare func(int32) (int64, bool)) Route {
		route, _ := f.cheapest(&n.Calls[call], func(hop int32) float64 {
			if room, isOpen := spare(hop); isOpen {
				return 1 / (1 + float64(max(0, room)))
			}
			return closed
		}, closed)
		return route
	}
}
