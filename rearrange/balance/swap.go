package balance

import (
	"context"
	"math/rand/v2"
)

// A swapper lowers the sum of squared deviations by swapping two parts along
// alternating trails, which changes degrees only at a trail's two ends.
//
// On a bipartite graph with two parts (Hoffman) or equal shares (de Werra), a
// deviation anywhere implies a trail from there that lowers the sum. So a
// decomposition that no swap improves meets Conjecture 3 in those cases.
type swapper struct {
	*problem
	part     []int32
	incident [][]int32
	degree   []int32 // for each constraint
	random   *rand.Rand

	search   int32
	seen     []int32 // the search that last reached each vertex, to leave by each of the two parts
	edgeSeen []int32
	queue    []stop
	work     int
}

// A stop is where a trail has arrived, and by which edge from which stop.
type stop struct{ vertex, edge, from, parity int32 }

func (p *problem) swap(ctx context.Context, part []int32) error {
	s := swapper{
		problem: p, part: part, incident: make([][]int32, p.vertices), degree: make([]int32, len(p.floor)),
		random: rand.New(rand.NewPCG(1, 1)), seen: make([]int32, 2*p.vertices), edgeSeen: make([]int32, len(part)),
	}
	for e, ends := range p.ends {
		for _, v := range ends {
			s.incident[v] = append(s.incident[v], int32(e))
			s.degree[p.constraint(v, part[e])]++
		}
	}
	// Swaps that only move a deviation elsewhere often open the way for one that removes it.
	const sidewaysRounds = 60
	for rounds, mostWork := 0, 200*len(part)+1<<22; ctx.Err() == nil; {
		if s.sweep(ctx, false) {
			continue
		}
		if rounds == 0 {
			s.work = 0
		}
		rounds++
		if rounds > sidewaysRounds || s.work > mostWork || !s.sweep(ctx, true) {
			break
		}
	}
	s.evenOutTotals()
	return ctx.Err()
}

// evenOutTotals moves single edges from parts that have more than their share of
// all edges to parts that have less, wherever neither end is the worse for it.
// Rounding can favor one part at every vertex, within every bound.
func (s *swapper) evenOutTotals() {
	excess, total := make([]float64, s.parts), float64(sum(s.weights))
	for i, weight := range s.weights {
		excess[i] = -float64(float64(weight) / total * float64(len(s.part)))
	}
	for _, part := range s.part {
		excess[part]++
	}
	for moved := true; moved; {
		moved = false
		for e, ends := range s.ends {
			from := s.part[e]
			for to := int32(0); excess[from] > 0 && int(to) < s.parts; to++ {
				if excess[from]-excess[to] > 1.001 && excess[to] < 0 && max(s.rise(ends[0], from, to), s.rise(ends[1], from, to)) <= 0 {
					s.shift(ends[0], from, to)
					s.shift(ends[1], from, to)
					s.part[e], moved = to, true
					excess[from]--
					excess[to]++
					break
				}
			}
		}
	}
}

// sweep tries a swap at every deviation, and reports whether it made any.
func (s *swapper) sweep(ctx context.Context, sideways bool) (swapped bool) {
	parts := int32(s.parts)
	for c := range int32(len(s.degree)) {
		v, i := c/parts, c%parts
		if s.cost(c, 0) == 0 || ctx.Err() != nil {
			continue
		}
		for k, first := int32(0), s.random.Int32N(parts); k < parts && s.cost(c, 0) > 0; k++ {
			from, to := i, (first+k)%parts
			if s.degree[c] < s.floor[c] {
				from, to = to, from
			}
			if from != to && s.swapTrail(v, from, to, sideways) {
				swapped = true
			}
		}
	}
	return swapped
}

// forbidden is the cost of breaking the bound.
const forbidden = 1 << 56

// cost is a constraint's squared deviation once its degree changes by so much.
func (s *swapper) cost(c, change int32) int64 {
	above, below := int(s.degree[c]+change-s.ceiling[c]), int(s.floor[c]-s.degree[c]-change)
	if mostAbove, mostBelow := s.bound.Allowance(); above > mostAbove || below > mostBelow {
		return forbidden
	}
	deviation := int64(max(above, below, 0))
	return deviation * deviation
}

// rise is what it costs for one edge at v to pass between two parts.
func (s *swapper) rise(v, from, to int32) int64 {
	a, b := s.constraint(v, from), s.constraint(v, to)
	return s.cost(a, -1) - s.cost(a, 0) + s.cost(b, 1) - s.cost(b, 0)
}

func (s *swapper) shift(v, from, to int32) {
	s.degree[s.constraint(v, from)]--
	s.degree[s.constraint(v, to)]++
}

// swapTrail searches breadth first for a trail from v whose swap gains, or with
// sideways at least does not lose, and makes that swap.
func (s *swapper) swapTrail(v, from, to int32, sideways bool) bool {
	allowed := -s.rise(v, from, to)
	if !sideways {
		allowed--
	}
	if allowed < 0 || s.degree[s.constraint(v, from)] == 0 {
		return false
	}
	s.shift(v, from, to)
	s.search++
	pair := [2]int32{from, to}
	s.seen[2*v], s.queue = s.search, append(s.queue[:0], stop{vertex: v, from: none})
	for i := int32(0); int(i) < len(s.queue); i++ {
		at := s.queue[i]
		leaving, other := pair[at.parity], pair[1-at.parity]
		edges := s.incident[at.vertex]
		s.work += len(edges)
		for k, first := 0, s.random.IntN(len(edges)); k < len(edges); k++ {
			e := edges[(first+k)%len(edges)]
			if s.part[e] != leaving || s.edgeSeen[e] == s.search {
				continue
			}
			next := stop{s.ends[e][0] ^ s.ends[e][1] ^ at.vertex, e, i, 1 - at.parity}
			if s.seen[2*next.vertex+next.parity] == s.search {
				continue
			}
			s.seen[2*next.vertex+next.parity], s.edgeSeen[e] = s.search, s.search
			if s.rise(next.vertex, leaving, other) <= allowed {
				s.shift(next.vertex, leaving, other)
				for ; next.from != none; next = s.queue[next.from] {
					s.part[next.edge] ^= from ^ to
				}
				return true
			}
			s.queue = append(s.queue, next)
		}
	}
	s.shift(v, to, from)
	return false
}
