package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// A loaded site can word what is found on it.
type loaded struct {
	*site.Site
	sizesMiddle, sizesTop bool // of its pods, so that those are not the fabric's own
}

// readSite reads the calls and the cables. Without a links file, the fabric has so many middle switches, or any number for 0.
func (a *app) readSite(path string, calls *callFlags, f *cableFlags, middle int) (s loaded, err error) {
	if err := cmp.Or(f.check(path, calls), calls.parseLoad()); err != nil {
		return s, err
	}
	files := site.Files{Calls: path, Links: f.links, From: f.from, Open: a.open}
	opts := site.Options{Calls: calls.Options, Links: f.layout, Pod: f.pod, Top: f.top, Routed: f.routed, Note: a.warn}
	opts.Links.Spell = asLinksFlag
	if opts.Fill, err = f.parseFill(); err != nil {
		return s, err
	}
	if f.needsCabling() {
		opts.Middle = middle
	}
	if f.parallelFlag.Changed {
		opts.Parallel = f.parallel
	}
	s.Site, err = site.Read(files, opts)
	if errors.Is(err, site.ErrNoMiddle) {
		return s, fmt.Errorf("%w, so give --middle M or --links FILE", err)
	} else if err != nil {
		return s, err
	}
	return s, f.fail(s)
}

// readProblem reads calls to route on a fabric of so many middle switches, or 0 for any number.
// Unless fixed or with failures, a uniform fabric has no end to them, and a routing may be found to need more.
func (a *app) readProblem(path string, calls *callFlags, f *cableFlags, middle int, fixed bool) (loaded, *rearrange.Problem, error) {
	if f.hasFailures() && f.links == "" && f.from == "" && middle == 0 {
		return loaded{}, nil, errors.New("a failure needs a fabric to fail in: give --middle M or --links FILE")
	}
	if f.pod > 0 && (fixed || f.hasFailures()) && f.from == "" && min(middle, f.top) == 0 {
		return loaded{}, nil, errors.New("this needs the whole fabric: with --pod, give both --middle M and --top T")
	}
	if !fixed && !f.hasFailures() && f.from == "" && f.pod == 0 {
		middle = 0
	}
	s, err := a.readSite(path, calls, f, middle)
	if err != nil {
		return s, nil, err
	}
	s.sizesMiddle, s.sizesTop = f.pod > 0 && f.from == "" && middle == 0, f.pod > 0 && f.from == "" && f.top == 0
	problem, err := s.Problem()
	return s, problem, s.adviseOnSize(err)
}

// locate gives an error about one call its line.
func (s loaded) locate(err error) error { return s.adviseOnSize(s.Place(err)) }

func (s loaded) adviseOnSize(err error) error {
	if e, ok := errors.AsType[*rearrange.PathError](err); ok && e.Widest > 0 {
		return fmt.Errorf("%w%s; --piece cuts it up", err, inGbps(s.gbps(e.Widest)))
	}
	return err
}

// cutOff words the error of a call that a failure has left with no path.
func (s loaded) cutOff(err error) error {
	if _, ok := errors.AsType[*rearrange.PathError](err); ok {
		return refusal{fmt.Errorf("with those failures, routing is proved impossible: %w", s.locate(err))}
	}
	return err
}

// A refusal is an error that answers "no".
type refusal struct{ error }

// describe returns the fabric in a few words. Evenly says that every pair has as many cables.
func (s loaded) describe(evenly bool) string {
	c := s.Cabling
	var words []string
	if c.Middle() > 0 {
		words = append(words, s.describeSwitches())
	}
	switches, cables := c.Failed()
	if switches != nil && c.Tiers() > 2 {
		words = append(words, suggest.Plural(len(switches), "switch", "switches")+" down")
	} else if switches != nil {
		words[0] += fmt.Sprintf(" (%d down)", len(switches))
	}
	if c.Parallel() > 1 {
		words = append(words, fmt.Sprintf("%s%d cables a pair", map[bool]string{false: "up to "}[evenly], c.Parallel()))
	}
	if cables != nil {
		words = append(words, suggest.Plural(len(cables), "cable", "cables")+" down")
	}
	return strings.Join(words, ", ")
}

func (s loaded) describeSwitches() string {
	count := func(number int, tier fabric.Tier) string {
		return suggest.Plural(number, tier.String(), tier.String()+"es")
	}
	c := s.Cabling
	pods, isPods := c.Pods()
	switch {
	case c.Tiers() == 2:
		return count(c.Middle(), fabric.MiddleTier)
	case !isPods:
		return fmt.Sprintf("three tiers, of %d edge, %d middle and %s", c.Count(fabric.EdgeTier), c.Middle(), count(c.Count(fabric.TopTier), fabric.TopTier))
	}
	text := fmt.Sprintf("three tiers, with %s of %s", suggest.Plural(c.Middle()/pods.Middle, "pod", "pods"), count(pods.Pod, fabric.EdgeTier))
	if !s.sizesMiddle {
		text += ", " + count(pods.Middle, fabric.MiddleTier) + " in a pod"
	}
	if !s.sizesTop {
		text += ", " + count(pods.Top, fabric.TopTier) + " in a plane"
	}
	return text
}

// fill returns nil without --fill, or with one of 100%.
func (s loaded) fill() *float64 {
	if fill, isSet := s.Cabling.Fill(); isSet {
		return new(fill.Float())
	}
	return nil
}

// atFill is an aside that gives the fill, if there is one.
func (s loaded) atFill() string {
	if fill, isSet := s.Cabling.Fill(); isSet {
		return ", at a fill of " + fill.Percent()
	}
	return ""
}

// ofALink is an aside that gives a share as a speed, where all cables have the same one.
func (s loaded) ofALink(share float64, regular bool) string {
	_, isPods := s.Cabling.Pods()
	if s.LinkSpeed == nil || !regular || s.Cabling.HasLongPaths() && !isPods {
		return ""
	}
	return fmt.Sprintf(" (%.6g Gb/s)", share**s.gbps(s.Calls.Capacity))
}

// gbps returns an amount of units in Gb/s, or nil if the traffic has no speeds.
func (s loaded) gbps(units int64) *float64 {
	if s.LinkSpeed == nil {
		return nil
	}
	speed, _ := new(big.Rat).Mul(big.NewRat(units, s.Calls.Capacity), new(big.Rat).Quo(s.LinkSpeed, big.NewRat(1e9, 1))).Float64()
	return &speed
}
