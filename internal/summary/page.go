package summary

import (
	"cmp"
	"fmt"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/rearrange"
)

// Found is a routing, and what it was asked for.
type Found struct {
	*rearrange.Routing
	Rerouting *rearrange.Rerouting // that it is part of, or nil
	Overload  int                  // the middle switches on which the fullest link was to be light, or 0
}

type page struct {
	*Site
	Found
}

// Finding returns the sentences at the top of a routing's page.
func (s *Site) Finding(f Found) string {
	if s.IsCut {
		return s.shape.finding(page{s, f}) + "\n" + CutCaveat
	}
	return s.shape.finding(page{s, f})
}

// Forcing returns the switch that forces a routing's bound, and what completes the sentence "That …" about its load.
func (s *Site) Forcing(f Found) (at fabric.Switch, why string) {
	isIdeal := s.Cabling.IsIdeal()
	switch bound := (page{s, f}).peakBound(); {
	case f.Overload > 0 && !isIdeal:
		return f.PeakForcedBy, "must fill some cable to at least " + bound + " of its capacity"
	case f.Overload > 0 && s.LinkSpeed != nil:
		return f.PeakForcedBy, "must put at least " + units.Speed(exactly(*s.gbps(f.PeakBound))) + " on some link"
	case f.Overload > 0:
		return f.PeakForcedBy, "must put at least " + bound + " on some link"
	case f.BySearch:
		return f.ForcedBy, fmt.Sprint("gives the highest bound of any one switch; a complete search raised that to ", f.LowerBound)
	case isIdeal:
		return f.ForcedBy, "cannot be packed onto fewer than " + suggest.Plural(f.LowerBound, "link", "links") + s.AtFill()
	}
	return f.ForcedBy, "needs the cables to at least " + count(f.LowerBound, fabric.MiddleTier) + s.AtFill()
}

func exactly(x float64) string { return units.Format(x, 10) }

func (p page) peakBound() string {
	return exactly(cmp.Or(p.PeakShare, fabric.Share{Load: p.PeakBound, Capacity: p.Calls.Capacity}).Float())
}

func (p page) placedOn(fabric string) string {
	return fmt.Sprintf("%s placed the calls on %s, and the fullest link carries %s.", p.Strategy, fabric, p.fullest())
}

// whatIsProved names the one figure that a routing's proof is about.
func (p page) whatIsProved() string {
	rivals := "that fits"
	if p.Overload > 0 {
		rivals = "as light"
	}
	switch moves := p.Rerouting; {
	case moves != nil && p.Optimal:
		return fmt.Sprintf("It moved %d. It is proved that no routing %s moves fewer.", moves.Moved, rivals)
	case moves != nil:
		return fmt.Sprintf("It moved %d. No routing %s moves fewer than %d.", moves.Moved, rivals, moves.MovedBound)
	case p.Overload > 0 && p.Optimal:
		return "It is proved that no routing has a lighter fullest link."
	case p.Overload > 0:
		return "No routing has a fullest link below " + p.peakBound() + " of its capacity."
	case p.Optimal:
		return "It is proved that no routing takes fewer middle switches."
	}
	return fmt.Sprintf("No routing takes fewer middle switches than %d.", p.LowerBound)
}

// nameFullest is a sentence to append, which ends in some more words.
func (p page) nameFullest(more string) string {
	if p.Fullest.Load == 0 {
		return ""
	}
	return "\nThe fullest cable is " + p.Cabling.DescribeHop(p.Calls, p.FullestHop) + more + "."
}

func (p page) fullest() string {
	link := p.Calls.Share(p.Fullest)
	return exactly(link.Float()) + " of its capacity" + p.InGbps(link.Load, link.Capacity)
}
