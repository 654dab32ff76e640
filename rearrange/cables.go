package rearrange

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/internal/cabled"
	"github.com/closfab/closfab/rearrange/internal/coloring"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/network"
)

// cables is a problem's topology, and what its calls make of it. On two tiers of real cables, it is the [fabricKind] too.
//
// A middle switch is intact if every edge switch with calls has K whole links to it,
// for the cabling's highest K. It then serves as K colors of the ideal fabric.
type cables struct {
	*fabric.Topology
	ideal *Problem // the same calls on the ideal fabric

	working int     // middle switches; math.MaxInt if there is no end to them
	intact  int     // of those
	passed  []int32 // the middle switches that are not intact, in order
	regular bool    // every working middle switch is intact

	// net is nil on the ideal fabric, and where a table of a uniform cabling would dwarf the calls.
	// It may leave out middle switches that no routing could need. Only a net has a proof.
	net   func() *network.Network
	proof func() cabled.Proof

	// The first call that has no path, and the first that no path could carry alone.
	unjoined, uncarried func() error
}

// idealCables has nothing to survey, and no table.
func (p *Problem) idealCables(t *fabric.Topology) *cables {
	noError := func() error { return nil }
	return &cables{
		Topology: t, ideal: p,
		working: math.MaxInt, intact: math.MaxInt, regular: true,
		net:      func() *network.Network { return nil },
		unjoined: noError, uncarried: noError,
	}
}

// isLikeIdeal reports whether the working middle switches differ from the ideal fabric's only in number.
func (c *cables) isLikeIdeal() bool { return c.regular && c.Parallel() == 1 }

// survey finds what two tiers of real cables offer the calls.
func (c *cables) survey() error {
	c.net, c.proof = sync.OnceValue(c.newNetwork), sync.OnceValue(c.newProof)
	c.unjoined = sync.OnceValue(func() error { return c.checkEachCall(false) })
	c.uncarried = sync.OnceValue(func() error { return c.checkEachCall(true) })
	if c.Listed() {
		c.surveyList()
	} else {
		c.surveyFailures()
	}
	c.regular = c.intact == c.working
	switch {
	case c.Middle() == 0 && c.passed != nil:
		return errors.New("a cabling with failures needs its number of middle switches")
	case c.intact == 0 && c.net() == nil:
		return errors.New("every middle switch has a failure, and the fabric has too many cables for these calls to work around them")
	}
	return nil
}

// Cabling returns the problem's cabling, or nil for the ideal fabric.
func (p *Problem) Cabling() *fabric.Topology {
	if p.cables.IsIdeal() {
		return nil
	}
	return p.cables.Topology
}

// Regular reports whether equal cables join every edge switch that has calls to every
// working middle switch. Only then do the guarantee and the strategies behind it apply.
func (p *Problem) Regular() bool { return p.cables.regular }

func (c *cables) surveyList() {
	g, net := c.ideal.graph, c.net()
	whole, works := make([]int, net.Middle), make([]bool, net.Middle)
	for cable, middle := range net.MiddleOf {
		works[middle] = true
		if net.Capacity[cable] == g.Capacity {
			whole[middle]++
		}
	}
	wanted := 0
	for _, degree := range g.Degree {
		wanted += c.Parallel() * min(1, int(degree))
	}
	for middle := range whole {
		if works[middle] || wanted == 0 {
			c.working++
		}
		if whole[middle] != wanted {
			c.passed = append(c.passed, int32(middle))
		}
	}
	c.intact = net.Middle - len(c.passed)
}

func (c *cables) surveyFailures() {
	g := c.ideal.graph
	down, cut := c.Failures()
	isMissing := func(m int32) bool { return m < 0 || c.Middle() > 0 && int(m) >= c.Middle() }
	down = slices.DeleteFunc(down, isMissing)
	c.passed = append(c.passed, down...)
	for _, cable := range cut {
		v := int(cable.Switch.Index) + g.Left*int(cable.Switch.Side)
		isVertex := v >= 0 && v < g.Vertices && g.Switch(int32(v)) == cable.Switch
		if isVertex && g.Degree[v] > 0 && !isMissing(cable.Middle) {
			c.passed = append(c.passed, cable.Middle)
		}
	}
	slices.Sort(c.passed)
	c.passed = slices.Compact(c.passed)
	c.working, c.intact = math.MaxInt, math.MaxInt
	if c.Middle() > 0 {
		c.working, c.intact = c.Middle()-len(down), c.Middle()-len(c.passed)
	}
}

// tableFits reports whether so many cables at each vertex stay in proportion to the edges.
func tableFits(g *graph.Graph, cables int) bool {
	return g.Vertices*cables <= max(1<<21, 8*len(g.Edges))
}

func (c *cables) newNetwork() *network.Network {
	g, middle := c.ideal.graph, c.Middle()
	switch {
	case c.Listed():
		return network.New(g, c.Topology, middle)
	case middle == 0:
		middle = c.middleFor(coloring.Guarantee(g)) + 1
	case !tableFits(g, middle*c.Parallel()): // so many intact ones give every call its own links
		middle = min(middle, 2*g.MaxDegree()+len(c.passed))
	}
	if !tableFits(g, middle*c.Parallel()) {
		return nil
	}
	return network.New(g, c.Topology, middle)
}

// newProof leaves out the cables that no call could take, and allows for capacities that were rounded down.
func (c *cables) newProof() cabled.Proof {
	proof := cabled.Proof{Graph: c.ideal.proof, Limits: c.net().Useful(c.ideal.graph)}
	for cable, limit := range proof.Limits {
		if c.ideal.calls.Rounded && limit > 0 {
			proof.Limits[cable] = min(limit+1, proof.Graph.Capacity)
		}
	}
	return proof
}

// middleFor returns the middle switches that hold so many cables of one edge switch, at best.
func (c *cables) middleFor(links int) int { return (links + c.Parallel() - 1) / c.Parallel() }

// pathsOf turns the ideal fabric's colors into paths through the intact middle switches, if those are enough.
func (c *cables) pathsOf(colors graph.Coloring) (pathOf func(edge int) fabric.Path, enough bool) {
	middle, parallel := make([]int32, c.middleFor(colors.Span())), int32(c.Parallel())
	next, passed := int32(0), c.passed
	for i := range middle {
		for ; len(passed) > 0 && passed[0] == next; passed = passed[1:] {
			next++
		}
		middle[i], next = next, next+1
	}
	return func(edge int) fabric.Path {
		cable := colors[edge] % parallel
		return fabric.Path{Middle: middle[colors[edge]/parallel], Uplink: cable, Downlink: cable}
	}, len(middle) <= c.intact
}

func (c *cables) checkEachCall(atFullRate bool) error {
	if c.intact > 0 {
		return nil
	}
	calls, net, left := c.ideal.calls, c.net(), int32(c.ideal.graph.Left)
	for i, call := range calls.Calls {
		needed := int64(1)
		if atFullRate && calls.Rounded {
			needed = max(1, call.Rate-2) // no more than the rounding of the rate and of the cable can explain
		} else if atFullRate {
			needed = call.Rate
		}
		if widest := net.Widest(graph.Edge{U: call.Ingress, V: left + call.Egress}, net.Capacity, needed); widest < needed {
			return &PathError{Calls: calls, Call: i, Widest: widest}
		}
	}
	return nil
}

// colorsOn returns the colors that so many middle switches stand for, as far as they are intact.
func (c *cables) colorsOn(middle int) int { return min(middle, c.intact, math.MaxInt32) * c.Parallel() }
