package worst

import "slices"

// A trap makes first-fit use height + stack + top middle switches. A "whole" is as many calls
// of the largest rate as fit a link, so that it closes a middle switch to any more.
//
//  1. Every trapped ingress has just enough dust on each of the lowest middle switches, the ladder, to keep
//     a whole out. Dust goes to a donor, which is too full for it on every lower one.
//  2. Every trapped ingress sends a stack of wholes to an egress of its own.
//  3. They all send their other ports' wholes to one egress, where those land above the stacks and each other.
//
// With no ladder that is 2n − 1 on n + 1 switches, and holds for the strategies that take the largest call
// first too. A ladder of n makes it 3n − 2 on n + 2 switches, and a taller one needs many more.
type trap struct {
	height, stack, top int
	trapped            int
}

func (t trap) middle() int { return t.height + t.stack + t.top }

// oneStack is the least trap, which takes n middle switches with any strategy.
func (s space) oneStack() trap { return trap{stack: s.ports, trapped: 1} }

// A rung is one middle switch of the ladder.
type rung struct {
	calls, rate int64 // of one ingress's dust
	share       int   // ingresses that one donor serves
}

// ladder returns every rung that the space allows. On the first n, a donor is simply full.
// Above those it spreads n links' worth over more middle switches, so the dust must be coarser.
func (s space) ladder() (rungs []rung) {
	low := rung{calls: (s.link-s.largest())/s.smallest() + 1, rate: s.smallest()}
	if low.share = int(min(MaxPorts, s.link/low.rate/low.calls)); low.share == 0 {
		return nil
	}
	rungs = slices.Repeat([]rung{low}, s.ports)
	others := int64(s.ports - 1)
	for extra := int64(0); s.rates == nil && extra < others; extra++ {
		r := rung{calls: 1, rate: 2, share: 1}
		if extra == 0 {
			r.share = max(1, s.ports/2)
		}
		for others*(r.rate-1) < extra*(s.link-r.rate+1)+int64(r.share-1)*r.rate+1 { // as [builder.tallDonor] needs
			r.rate++
		}
		if int64(r.share+1)*r.rate > s.link {
			break
		}
		rungs = append(rungs, r)
	}
	return rungs
}

// packDust returns the port of each rung's dust at a trapped ingress, and how many ports that takes.
func (s space) packDust(rungs []rung) (portOf []int, ports int) {
	var loads []int64
	portOf = make([]int, len(rungs))
	for level, r := range slices.Backward(rungs) {
		port := slices.IndexFunc(loads, func(load int64) bool { return load+r.calls*r.rate <= s.link })
		if port < 0 {
			port, loads = len(loads), append(loads, 0)
		}
		portOf[level], loads[port] = port, loads[port]+r.calls*r.rate
	}
	return portOf, len(loads)
}

// tallestTrap returns the trap that takes the most middle switches, with a ladder of at most so many.
func (s space) tallestTrap(mostHeight int) trap {
	best, ladder := s.oneStack(), s.ladder()
	for height := range min(mostHeight, len(ladder)) + 1 {
		_, dusty := s.packDust(ladder[:height])
		for trapped, free := 1, s.ports-dusty; trapped <= s.ports && free >= 0; trapped++ {
			helpers, donors := s.switchesFor(ladder[:height], trapped)
			for stack := range free + 1 {
				t := trap{height, stack, min(s.ports, trapped*(free-stack)), trapped}
				if t.middle() > best.middle() && max(helpers+trapped, donors+trapped*min(1, stack)+min(1, t.top)) <= s.switches {
					best = t
				}
			}
		}
	}
	return best
}

// switchesFor counts the ingresses and egresses that a ladder takes.
func (s space) switchesFor(rungs []rung, trapped int) (ingresses, egresses int) {
	sinks := 0
	for level, r := range rungs {
		donors := (trapped + r.share - 1) / r.share
		if level == 0 || level >= s.ports {
			ingresses, egresses = ingresses+donors, egresses+donors
		}
		if level > s.ports {
			sinks += donors
		}
		if level > s.ports+1 {
			ingresses += donors
		}
	}
	return ingresses, egresses + (sinks+1)/2
}

// unlucky returns calls between one pair of switches, in thousandths, that first-fit-decreasing packs badly.
// On 9k + 6 ports it takes 11k + 8 links (Dósa's tight case of Johnson's bound), and from 2 ports on one too many.
func (s space) unlucky() (l layout) {
	var ports [][]int64
	if k := (s.ports+3)/9 - 1; k >= 0 {
		ports = slices.Concat(slices.Repeat([][]int64{{510, 260, 230}}, 6*k+4), slices.Repeat([][]int64{{270, 270, 230, 230}}, 3*k+2))
	} else if s.ports >= 2 {
		ports = [][]int64{{400, 300, 300}, {400, 300, 300}}
	}
	for port, rates := range append(ports, slices.Repeat([][]int64{{1000}}, s.ports-len(ports))...) {
		for _, rate := range rates {
			l = append(l, call{port: [2]int32{int32(port), int32(port)}, rate: rate})
		}
	}
	slices.SortStableFunc(l, func(a, b call) int { return int(b.rate - a.rate) })
	return l
}
