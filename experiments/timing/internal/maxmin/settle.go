package maxmin

import "math"

// Settle makes the rates fair again. It returns the flows that are new, or whose rate or bottleneck
// may have changed. The slice is good until the next change.
//
// At the top of the loop, every rate below the least key is final. A link whose level falls is settled at the new
// level, so once and for all. One whose level rises is settled at the old, and any link that cannot carry the faster
// flows takes them over in its turn.
func (s *Sharer) Settle() []int32 {
	for s.disturbed.Len() > 0 {
		id, _ := s.disturbed.Least()
		s.disturbed.Pop()
		level := s.levelOf(id)
		if math.IsInf(level, 1) {
			continue
		}
		turn := level
		if l := &s.links[id]; l.owned > 0 {
			turn = min(level, l.level)
		}
		if _, next := s.disturbed.Least(); turn > next*(1+slack) {
			s.disturbed.Lower(id, turn)
			continue
		}
		s.setLevel(id, level)
	}
	changed := s.changed
	for _, id := range changed {
		s.flows[id].isChanged = false
	}
	s.changed = s.changed[:0]
	return changed
}

// tighten notes that a link has more load. Its level falls no further than if its own flows gave up all the excess.
func (s *Sharer) tighten(id int32) {
	l := &s.links[id]
	switch {
	case l.owned > 0:
		s.disturbed.Lower(id, l.level-max(0, l.load-l.capacity)/l.ownedWeight)
	case l.load > l.capacity*(1+slack):
		s.disturbed.Lower(id, 0)
	}
}

// loosen notes that a link has less load, which matters only to the flows that it owns.
func (s *Sharer) loosen(id int32) {
	if l := &s.links[id]; l.owned > 0 {
		s.disturbed.Lower(id, l.level)
	}
}

// levelOf returns the rate that fills a link, if flows that other links hold to less keep their rates. It is +Inf if none does.
// The load is concave and piecewise linear in the level, so Newton's method ends after a few steps, and mostly after one.
func (s *Sharer) levelOf(id int32) float64 {
	l := &s.links[id]
	guess := 0.0
	if l.owned > 0 {
		guess = l.level
	} else if l.load <= l.capacity*(1+slack) {
		return math.Inf(1)
	}
	for {
		room, weight := l.capacity, 0.0
		below, above := 0.0, math.Inf(1) // the nearest rates of other links' flows
		for _, u := range l.users {
			switch f := &s.flows[u.flow]; {
			case f.owner == id:
				weight += u.weight
			case f.rate > guess:
				weight += u.weight
				if f.rate < above {
					above = f.rate
				}
			default:
				room -= float64(u.weight * f.rate)
				if f.rate > below {
					below = f.rate
				}
			}
		}
		if weight == 0 {
			return math.Inf(1)
		}
		guess = room / weight
		if below <= guess*(1+slack) && guess <= above*(1+slack) {
			return guess
		}
	}
}

// setLevel gives a level to a link's own flows, and takes over those that are faster.
func (s *Sharer) setLevel(id int32, level float64) {
	l := &s.links[id]
	load, weight, owned := 0.0, 0.0, int32(0)
	for _, u := range l.users {
		f := &s.flows[u.flow]
		if f.rate > level*(1+slack) || f.owner == id && f.rate < level*(1-slack) {
			s.setRate(u.flow, level, id)
		}
		if f.owner == id {
			weight += u.weight
			owned++
		}
		load += float64(u.weight * f.rate)
	}
	l.level, l.load = level, load
	l.ownedWeight, l.owned = weight, owned
}

// setRate passes a flow's new rate on to its other links.
func (s *Sharer) setRate(id int32, rate float64, owner int32) {
	f := &s.flows[id]
	rise := rate - f.rate
	for _, at := range s.seats[id] {
		if at.link == owner {
			continue
		}
		l := &s.links[at.link]
		l.load += float64(at.weight * rise)
		if at.link == f.owner {
			l.disown(at.weight)
		}
		if rise > 0 {
			s.tighten(at.link)
		} else {
			s.loosen(at.link)
		}
	}
	if !f.isChanged {
		s.changed = append(s.changed, id)
	}
	*f = flow{rate: rate, owner: owner, isChanged: true}
}
