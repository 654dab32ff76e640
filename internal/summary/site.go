package summary

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
)

// A Site is some calls, and the fabric that they are on.
type Site struct {
	Calls     *fabric.CallSet
	Cabling   *fabric.Topology
	LinkSpeed *big.Rat // in bit/s, or nil
	IsCut     bool     // the calls were cut from demands whose ends have several cables
	shape     shape
}

// CutCaveat is what the proofs about such calls assume.
const CutCaveat = "Bounds and proofs assume that each demand is cut into equal calls, one for each pair of working cables at its ends."

// Open says which sizes of a fabric of pods were left for the routing to find.
type Open struct{ Middle, Top bool }

// NewSite takes a nil topology for the ideal fabric. The calls may be nil, if only the fabric is to be described.
func NewSite(calls *fabric.CallSet, t *fabric.Topology, linkSpeed *big.Rat, open Open) *Site {
	if calls != nil {
		t = t.OrIdeal(calls.Capacity)
	}
	s := &Site{Calls: calls, Cabling: t, LinkSpeed: linkSpeed}
	switch sizes, isPods := t.Pods(); {
	case isPods:
		s.shape = pods{threeTiers{s}, sizes, open}
	case t.Tiers() > 2:
		s.shape = threeTiers{s}
	default:
		s.shape = twoTiers{s}
	}
	return s
}

// Describe returns the fabric in a few words. Evenly says that every pair has as many cables.
func (s *Site) Describe(evenly bool) string {
	switches, cables := s.Cabling.Failed()
	edges := slices.DeleteFunc(slices.Clone(switches), func(d fabric.Device) bool { return d.Tier != fabric.EdgeTier })
	cables = slices.DeleteFunc(cables, func(c fabric.CableID) bool { return slices.Contains(edges, c.Lower) })
	words := s.shape.describe(len(switches) - len(edges))
	if len(edges) > 0 {
		words = append(words, count(len(edges), fabric.EdgeTier)+" down")
	}
	if parallel := s.Cabling.Parallel(); parallel > 1 && evenly {
		words = append(words, fmt.Sprintf("%d cables a pair", parallel))
	} else if parallel > 1 {
		words = append(words, fmt.Sprintf("up to %d cables a pair", parallel))
	}
	if len(cables) > 0 {
		words = append(words, suggest.Plural(len(cables), "cable", "cables")+" down")
	}
	return strings.Join(words, ", ")
}

// InGbps is an aside that gives some amounts as speeds, as in " (380 of 400 Gb/s)", if the traffic has speeds.
func (s *Site) InGbps(amounts ...int64) string {
	var speeds []*float64
	for _, amount := range amounts {
		speeds = append(speeds, s.gbps(amount))
	}
	return aside(speeds...)
}

// fullness words how full a link is, as in "0.875 (350 of 400 Gb/s)".
func (s *Site) fullness(link fabric.Share) string {
	return Links(link.Float()) + s.InGbps(link.Load, link.Capacity)
}

// fill returns nil if cables may be filled whole.
func (s *Site) fill() *float64 {
	if fill, isSet := s.Cabling.Fill(); isSet {
		return new(fill.Float())
	}
	return nil
}

// AtFill is an aside that gives the fill, if there is one.
func (s *Site) AtFill() string {
	if fill, isSet := s.Cabling.Fill(); isSet {
		return ", at a fill of " + fill.Percent()
	}
	return ""
}

// ofALink is an aside that gives a share as a speed, where all cables have the same one.
func (s *Site) ofALink(share float64, regular bool) string {
	if s.LinkSpeed == nil || !regular || !s.shape.hasOneSpeed() {
		return ""
	}
	return " (" + units.Speed(fmt.Sprintf("%.6g", share**s.gbps(s.Calls.Capacity))) + ")"
}

// gbps returns an amount in Gb/s, or nil if the traffic has no speeds.
func (s *Site) gbps(amount int64) *float64 {
	if s.LinkSpeed == nil {
		return nil
	}
	speed, _ := new(big.Rat).Mul(big.NewRat(amount, s.Calls.Capacity), units.InGbps(s.LinkSpeed)).Float64()
	return &speed
}
