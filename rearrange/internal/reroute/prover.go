package reroute

import (
	"cmp"
	"math"
	"slices"

	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// A Prover is a complete search for routes that move at most so many edges.
//
// An edge that is not at home is put on each of its routes in turn, for good. Where that
// overloads a cable, one of the edges still at home there must leave: the first, or else
// the first stays for good and the second leaves, and so on. No symmetry is assumed.
//
// On entering a branch, every edge is waiting, at home, or placed for good. A cable's fixed load is
// within its limit, and every overloaded cable is in over. A branch leaves the loads as it found them.
type Prover struct {
	g      *graph.Graph
	net    *network.Network
	home   network.Routes
	limits []int64
	slack  int64 // to take off each weight

	routes  network.Routes
	settled []bool    // of each edge at home: whether it stays
	load    []int64   // of each cable
	fixed   []int64   // the part of that which can no longer leave
	homed   [][]int32 // on each cable, heaviest first; filled in as vertices are met
	waiting []int32   // edges with no route
	over    []int32   // cables that are or were overloaded
	budget  *search.Budget
	found   network.Routes

	only int32 // the one vertex whose cables count, or everywhere
}

const (
	everywhere     = -1
	stepsPerBranch = 8
)

// NewProver prepares a search. Where rates were rounded up it asks about lighter edges and wider
// cables, so that its refutations hold for the true ones.
func NewProver(h Homes) *Prover {
	p := &Prover{
		g: h.Graph, net: h.Net, home: h.Routes, limits: h.Limits, only: everywhere,
		routes:  slices.Clone(h.Routes),
		settled: make([]bool, len(h.Routes)),
		load:    make([]int64, len(h.Limits)),
		fixed:   make([]int64, len(h.Limits)),
		homed:   make([][]int32, len(h.Limits)),
	}
	if h.Rounded {
		p.slack, p.limits = 1, slices.Clone(h.Limits)
		for c := range p.limits {
			p.limits[c]++
		}
	}
	for e, route := range h.Routes {
		if route != network.Unrouted {
			p.load[route[0]] += p.weight(int32(e))
			p.load[route[1]] += p.weight(int32(e))
		}
	}
	return p
}

func (p *Prover) weight(edge int32) int64 { return p.g.Edges[edge].Weight - p.slack }

// begin clears the work, for a search of one vertex or of everywhere.
func (p *Prover) begin(only int32, budget *search.Budget) {
	p.only, p.budget = only, budget
	p.waiting, p.over = p.waiting[:0], p.over[:0]
}

// meet lists a vertex's edges at home, and adds what is wrong there to the work.
func (p *Prover) meet(v int32) {
	first, last := p.net.At(v)
	for c := first; c < last; c++ {
		p.homed[c] = p.homed[c][:0]
		if p.load[c] > p.limits[c] {
			p.over = append(p.over, c)
		}
	}
	end := p.endAt(v)
	for _, e := range p.g.Incident(v) {
		if home := p.home[e]; home != network.Unrouted {
			p.homed[home[end]] = append(p.homed[home[end]], e)
		} else if end == 0 || p.only == v {
			p.waiting = append(p.waiting, e)
		}
	}
}

func (p *Prover) endAt(v int32) int { return min(1, int(v)/p.g.Left) }

// LowerBound returns moves that are proved necessary, beyond those of edges with no home. It searches each
// vertex as if the others had endless room. No edge is at two vertices of a side, so their needs add up.
func (p *Prover) LowerBound(budget *search.Budget) int {
	const stepsEach = 20_000
	var troubled []int32
	for e, home := range p.home {
		if home == network.Unrouted {
			troubled = append(troubled, p.g.Edges[e].U, p.g.Edges[e].V)
		}
	}
	for v := range int32(p.g.Vertices) {
		for c, last := p.net.At(v); c < last; c++ {
			if p.load[c] > p.limits[c] {
				troubled = append(troubled, v)
			}
		}
	}
	slices.Sort(troubled)
	var needs [2]int
	for _, v := range slices.Compact(troubled) {
		p.begin(v, budget.Part(stepsEach))
		p.meet(v)
		need := p.mustLeave()
		for need < int(p.g.Degree[v]) && p.branch(need) == search.Impossible {
			need++
		}
		needs[p.endAt(v)] += need
	}
	return max(needs[0], needs[1])
}

// Within looks for routes that move at most so many edges from a home. Those that it returns may
// be past the true limits if rates were rounded.
func (p *Prover) Within(moves int, budget *search.Budget) (found network.Routes, verdict search.Verdict) {
	if !budget.Spend(len(p.home)) {
		return nil, search.Undecided
	}
	p.begin(everywhere, budget)
	for v := range int32(p.g.Vertices) {
		p.meet(v)
	}
	p.found = nil
	verdict = p.branch(moves)
	return p.found, verdict
}

func (p *Prover) counts(edge int32, end int) bool {
	return p.only == everywhere || p.only == [2]int32{p.g.Edges[edge].U, p.g.Edges[edge].V}[end]
}

// toLeave returns the fewest edges that must leave a cable for it to take more weight.
func (p *Prover) toLeave(cable int32, more int64) (edges int) {
	excess := p.load[cable] + more - p.limits[cable]
	for _, e := range p.homed[cable] {
		if excess <= 0 {
			break
		} else if !p.settled[e] {
			excess, edges = excess-p.weight(e), edges+1
		}
	}
	return edges
}

// mustLeave returns a number of edges that the overloaded cables must lose.
func (p *Prover) mustLeave() int {
	var sides [2]int
	egresses, _ := p.net.At(int32(p.g.Left))
	for _, c := range p.over {
		if c < egresses {
			sides[0] += p.toLeave(c, 0)
		} else {
			sides[1] += p.toLeave(c, 0)
		}
	}
	return max(sides[0], sides[1])
}

func (p *Prover) branch(moves int) search.Verdict {
	if p.mustLeave() > moves {
		return search.Impossible
	}
	if !p.budget.Spend(stepsPerBranch + len(p.over)) {
		return search.Undecided
	}
	if i := slices.IndexFunc(p.over, func(c int32) bool { return p.load[c] > p.limits[c] }); i >= 0 {
		return p.evict(p.over[i], moves)
	}
	if len(p.waiting) > 0 {
		return p.place(moves)
	}
	if p.only == everywhere {
		p.found = slices.Clone(p.routes)
	}
	return search.Found
}

// charge adds an edge's weight, so many times, to the load and to its fixed part. It reports whether that part still fits.
func (p *Prover) charge(edge int32, route network.Route, load, fixed int64) (fits bool) {
	fits = true
	for end, c := range route {
		if p.counts(edge, end) {
			p.load[c] += load * p.weight(edge)
			p.fixed[c] += fixed * p.weight(edge)
			fits = fits && p.fixed[c] <= p.limits[c]
		}
	}
	return fits
}

func (p *Prover) evict(cable int32, moves int) search.Verdict {
	var staying []int32
	defer func() {
		for _, e := range staying {
			p.settled[e] = false
			p.charge(e, p.home[e], 0, -1)
		}
	}()
	for _, e := range p.homed[cable] {
		if p.settled[e] {
			continue
		}
		p.settled[e] = true
		p.waiting = append(p.waiting, e)
		p.charge(e, p.home[e], -1, 0)
		verdict := p.branch(moves - 1)
		p.routes[e] = p.home[e]
		p.waiting = p.waiting[:len(p.waiting)-1]
		staying = append(staying, e)
		if canStay := p.charge(e, p.home[e], 1, 1); verdict != search.Impossible || !canStay {
			return verdict
		}
	}
	return search.Impossible
}

// An option is a route, and the fewest edges that it displaces.
type option struct {
	route network.Route
	moves int
}

// options returns an edge's routes away from home that displace at most so many.
func (p *Prover) options(edge int32, moves int, list []option) []option {
	e, weight := p.g.Edges[edge], p.weight(edge)
	end, near, far := p.net.SparserEnd(e)
	if !p.counts(edge, end) {
		end, near, far = 1-end, far, near
	}
	for c, last := p.net.At(near); c < last; c++ {
		for d, stop := p.net.Between(far, p.net.MiddleOf[c]); d < stop && p.fixed[c]+weight <= p.limits[c]; d++ {
			o := option{moves: p.toLeave(c, weight)}
			o.route[end], o.route[1-end] = c, d
			if p.only == everywhere {
				o.moves = max(o.moves, p.toLeave(d, weight))
			}
			if o.moves <= moves && o.route != p.home[edge] && p.fixed[d]+weight <= p.limits[d] {
				list = append(list, o)
			}
		}
	}
	return list
}

// place branches on the waiting edge that is hardest to place: the dearest, and then the one with the fewest routes.
func (p *Prover) place(moves int) search.Verdict {
	var hardest, list []option
	at, rank := 0, [3]int{-1}
	for i, e := range p.waiting {
		list = p.options(e, moves, list[:0])
		if len(list) == 0 {
			return search.Impossible
		}
		least, ties := math.MaxInt, 0
		for _, o := range list {
			if o.moves < least {
				least, ties = o.moves, 0
			}
			if o.moves == least {
				ties++
			}
		}
		if own := [3]int{least, -ties, -len(list)}; slices.Compare(own[:], rank[:]) > 0 {
			at, rank, hardest, list = i, own, list, hardest
		}
	}
	if !p.budget.Spend(2 * len(p.waiting) * p.net.Middle) {
		return search.Undecided
	}
	slices.SortStableFunc(hardest, func(a, b option) int { return cmp.Compare(a.moves, b.moves) })
	edge, waiting, over := p.waiting[at], p.waiting, p.over
	defer func() { p.waiting, p.over = waiting, over }()
	p.waiting = slices.Concat(waiting[:at], waiting[at+1:])
	for _, o := range hardest {
		p.routes[edge], p.over = o.route, nil // nothing else is overloaded
		p.charge(edge, o.route, 1, 1)
		for end, c := range o.route {
			if p.counts(edge, end) {
				p.over = append(p.over, c)
			}
		}
		verdict := p.branch(moves)
		p.charge(edge, o.route, -1, -1)
		if verdict != search.Impossible {
			return verdict
		}
	}
	return search.Impossible
}
