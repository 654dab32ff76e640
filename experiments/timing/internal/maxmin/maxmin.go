// Package maxmin keeps the max-min fair rates of flows that come and go, in a [Sharer].
// Its [Queue] orders the links that are to be settled, and the simulator's events too.
//
// Rates are max-min fair if no link is overloaded and each flow has a bottleneck: a full link on which no flow is
// faster. A link owns the flows whose bottleneck it is, and gives them all one rate, its level. A change disturbs
// some links. They are settled from the lowest level up, as in progressive filling, and each disturbs others only
// through the flows whose rates it changes. So the work follows what changes, and not what is connected.
package maxmin

import (
	"math"

	"github.com/closfab/closfab/internal/paths"
)

// slack is the relative difference under which two rates are the same. Without it, rounding would break every tie.
const slack = 1e-11

// Lists start with this much room, cut from one block so that they lie close in memory.
const usualUsers, usualSeats = 2, 6

// A Use is the share of a flow that crosses a link.
type Use = paths.Use

// A seat is a flow's place among a link's users.
type seat struct {
	link, place int32
	weight      float64
}

// A user is the inverse of a seat.
type user struct {
	flow, seat int32
	weight     float64
}

type link struct {
	capacity, load     float64
	level, ownedWeight float64 // meaningless unless it owns some
	owned              int32
	users              []user
}

type flow struct {
	rate      float64
	owner     int32
	isChanged bool
}

// A Sharer is links, and the flows on them.
type Sharer struct {
	links []link
	flows []flow
	seats [][]seat // of each flow
	free  []int32  // flows that were removed
	spare []seat   // room for those of new flows

	// A disturbed link's key is at most its level, both before and after it is settled.
	disturbed Queue
	changed   []int32
}

// New returns links of some capacities, with no flows.
func New(capacities []float64) *Sharer {
	s := &Sharer{links: make([]link, len(capacities))}
	users := make([]user, usualUsers*len(capacities))
	for i, capacity := range capacities {
		s.links[i] = link{capacity: capacity, users: users[usualUsers*i:][:0:usualUsers]}
	}
	return s
}

// Rate returns a flow's rate and its bottleneck, as of the last [Sharer.Settle].
func (s *Sharer) Rate(id int32) (rate float64, bottleneck int32) {
	return s.flows[id].rate, s.flows[id].owner
}

// Add starts a flow on at least one link, and returns its number, which may be that of one removed.
// Of links that are equally tight, the first is its bottleneck.
func (s *Sharer) Add(uses []Use) int32 {
	id := s.newFlow()
	f := flow{rate: math.Inf(1), isChanged: true}
	for _, use := range uses {
		if alone := s.links[use.Link].capacity / use.Weight; alone*(1+slack) < f.rate {
			f.rate, f.owner = alone, use.Link
		}
	}
	s.flows[id] = f
	s.changed = append(s.changed, id)
	for i, use := range uses {
		l := &s.links[use.Link]
		s.seats[id] = append(s.seats[id], seat{use.Link, int32(len(l.users)), use.Weight})
		l.users = append(l.users, user{id, int32(i), use.Weight})
		l.load += float64(use.Weight * f.rate)
		if use.Link == f.owner {
			l.own(use.Weight, f.rate)
		}
		if len(l.users) > 1 { // alone, it is settled as it is
			s.tighten(use.Link)
		}
	}
	return id
}

func (s *Sharer) newFlow() int32 {
	if last := len(s.free) - 1; last >= 0 {
		id := s.free[last]
		s.free = s.free[:last]
		return id
	}
	if len(s.spare) == 0 {
		s.spare = make([]seat, usualSeats*256)
	}
	s.flows = append(s.flows, flow{})
	s.seats = append(s.seats, s.spare[:0:usualSeats])
	s.spare = s.spare[usualSeats:]
	return int32(len(s.flows) - 1)
}

func (l *link) own(weight, rate float64) {
	if l.owned == 0 {
		l.level, l.ownedWeight = rate, 0
	}
	l.level = min(l.level, rate)
	l.ownedWeight += weight
	l.owned++
}

func (l *link) disown(weight float64) {
	l.ownedWeight -= weight
	l.owned--
}

// Remove ends a flow that has been settled.
func (s *Sharer) Remove(id int32) {
	f := s.flows[id]
	for _, at := range s.seats[id] {
		l := &s.links[at.link]
		last := len(l.users) - 1
		if int(at.place) != last {
			moved := l.users[last]
			l.users[at.place] = moved
			s.seats[moved.flow][moved.seat].place = at.place
		}
		l.users = l.users[:last]
		l.load -= float64(at.weight * f.rate)
		if len(l.users) == 0 {
			l.load = 0 // so that rounding does not pile up
		}
		if at.link == f.owner {
			l.disown(at.weight)
		}
		s.loosen(at.link)
	}
	s.seats[id] = s.seats[id][:0]
	s.free = append(s.free, id)
}
