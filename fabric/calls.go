package fabric

import (
	"fmt"
	"slices"
	"strconv"
)

// Limits on a [CallSet]. They keep every sum of rates inside an int64.
const (
	MaxCalls    = 20_000_000
	MaxCapacity = 1_000_000_000_000 // the finest unit is 10⁻¹² of a link
	MaxLoad     = 1 << 59           // units at one switch
)

// A Call takes one middle switch, unsplit, from its ingress to its egress switch.
type Call struct {
	Ingress, Egress int32 // counted from 0
	Rate            int64 // from 1 to the link's capacity
}

// A CallSet is traffic that is all present at once.
type CallSet struct {
	Calls    []Call
	Capacity int64 // units in one link

	// Names are optional: a switch without one goes by its number.
	IngressNames, EgressNames []string

	// General means that Ingress and Egress number one set of vertices, which
	// IngressNames names, so that the graph need not be bipartite.
	General bool

	// Rounded means that each rate may be up to one unit above the true rate.
	Rounded bool
}

// A Side is the stage to which an edge switch belongs.
type Side int

// The vertices of a general graph all count as Ingress.
const (
	Ingress Side = iota
	Egress
)

// A Switch is one edge switch.
type Switch struct {
	Side  Side
	Index int32
}

// Name returns the name of a switch, or its number if it has none.
func (s *CallSet) Name(sw Switch) string {
	names := s.IngressNames
	if sw.Side == Egress && !s.General {
		names = s.EgressNames
	}
	if uint(sw.Index) < uint(len(names)) {
		return names[sw.Index]
	}
	return strconv.Itoa(int(sw.Index))
}

// Describe names a switch for a message, as in `egress "pod3"`.
func (s *CallSet) Describe(sw Switch) string {
	role := "ingress"
	if s.General {
		role = "vertex"
	} else if sw.Side == Egress {
		role = "egress"
	}
	return role + " " + strconv.Quote(s.Name(sw))
}

// Switches returns how many switches the calls span on each side. A general
// graph has no egress switches.
func (s *CallSet) Switches() (ingresses, egresses int) {
	for _, c := range s.Calls {
		ingresses = max(ingresses, int(c.Ingress)+1)
		egresses = max(egresses, int(c.Egress)+1)
	}
	if s.General {
		return max(ingresses, egresses), 0
	}
	return ingresses, egresses
}

// Load returns the largest total rate at one switch, in units. A total past
// [MaxLoad] comes back as MaxLoad+1.
func (s *CallSet) Load() int64 {
	ingresses, egresses := s.Switches()
	totals := make([]int64, ingresses+egresses)
	in, out := totals, totals
	if !s.General {
		out = totals[ingresses:]
	}
	for _, c := range s.Calls {
		in[c.Ingress] = min(in[c.Ingress]+c.Rate, MaxLoad+1)
		out[c.Egress] = min(out[c.Egress]+c.Rate, MaxLoad+1)
	}
	if len(totals) == 0 {
		return 0
	}
	return slices.Max(totals)
}

// InLinks converts units to links, for display.
func (s *CallSet) InLinks(units int64) float64 {
	return float64(units) / float64(s.Capacity)
}

// Validate reports the first thing that makes the set unfit to route.
func (s *CallSet) Validate() error {
	if s.Capacity < 1 || s.Capacity > MaxCapacity {
		return fmt.Errorf("capacity %d is not between 1 and %d", s.Capacity, int64(MaxCapacity))
	}
	if len(s.Calls) > MaxCalls {
		return fmt.Errorf("%d calls are past the limit of %d", len(s.Calls), MaxCalls)
	}
	for i, c := range s.Calls {
		switch {
		case c.Rate < 1 || c.Rate > s.Capacity:
			return fmt.Errorf("call %d: rate %d is not between 1 and the capacity %d", i, c.Rate, s.Capacity)
		case min(c.Ingress, c.Egress) < 0 || max(c.Ingress, c.Egress) >= 2*MaxCalls:
			return fmt.Errorf("call %d: a switch number is not between 0 and %d", i, 2*MaxCalls-1)
		case s.General && c.Ingress == c.Egress:
			return fmt.Errorf("call %d: a loop at %s", i, s.Describe(Switch{Index: c.Ingress}))
		}
	}
	if int64(len(s.Calls)) > MaxLoad/s.Capacity && s.Load() > MaxLoad {
		return fmt.Errorf("one switch carries more than %d links, the limit for rates this fine", MaxLoad/s.Capacity)
	}
	return nil
}
