package site

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/pathcells"
)

// FailSwitch takes a middle or a top switch down, by its name or its number.
func (s *Site) FailSwitch(name string) error {
	device, err := s.findAmong(strings.TrimSpace(name), fabric.MiddleTier, fabric.TopTier)
	if err != nil {
		return err
	}
	return s.fail(device)
}

// FailAnySwitch takes down a switch of any tier. Where two tiers have that name, it needs one such as "edge 3" or "middle 3".
func (s *Site) FailAnySwitch(name string) error {
	s.Cabling, s.unfailed = s.Cabling.For(s.Calls), s.unfailed.For(s.Calls)
	name = strings.TrimSpace(name)
	var found []fabric.Device
	var known []string
	for _, tier := range []fabric.Tier{fabric.EdgeTier, fabric.MiddleTier, fabric.TopTier}[:s.Cabling.Tiers()] {
		device, err := s.find(tier, name)
		if err != nil {
			device, err = s.find(tier, strings.TrimPrefix(name, pathcells.TierWord(tier)+" "))
		}
		if known = append(known, s.Cabling.Names(tier)...); err == nil {
			found = append(found, device)
		}
	}
	switch {
	case len(found) > 1:
		return fmt.Errorf("two tiers have a switch %q; write %q or %q", name, pathcells.PartName(s.Cabling, found[0]), pathcells.PartName(s.Cabling, found[1]))
	case len(found) == 0 && known == nil:
		return fmt.Errorf(`the fabric has no switch %q; write such as "edge 3" or "middle 0"`, name)
	case len(found) == 0:
		return suggest.Unknown("switch", name, known)
	}
	parts := []fabric.Part{found[0]}
	if !s.Cabling.Listed() { // the searches on such a fabric know only of middle switches and cables
		for cable := range s.Cabling.CablesAbove(found[0]) {
			parts = append(parts, cable)
		}
	}
	return s.fail(parts...)
}

// fail cuts the demands afresh where their ends have several cables, and then looks again where the calls were.
func (s *Site) fail(parts ...fabric.Part) (err error) {
	if !s.IsCut() {
		s.Cabling = s.Cabling.Fail(parts...)
		return nil
	}
	left := *s.File
	left.Cabling = s.Cabling.Fail(parts...)
	recut, err := left.Recut()
	if err != nil {
		return err
	}
	if s.File = recut; s.old != nil {
		s.Previous, err = s.Carry(s.old)
	}
	return err
}

// FailCable takes down both directions of a cable, named as by [fabric.Topology.CableName]: "leaf1,spine4"
// or "leaf1,spine4,2". Without a number, it is the first of that pair that still works.
func (s *Site) FailCable(name string) error {
	s.Cabling, s.unfailed = s.Cabling.For(s.Calls), s.unfailed.For(s.Calls)
	words, err := csv.NewReader(strings.NewReader(name)).Read()
	if err != nil || len(words) < 2 || len(words) > 3 {
		return errors.New("write SWITCH,MIDDLE, or SWITCH,MIDDLE,NUMBER for a given one of parallel cables")
	}
	for i := range words {
		words[i] = strings.TrimSpace(words[i])
	}
	lower, upper, err := s.findEnds(words[0], words[1])
	if err != nil {
		var reversed error
		if lower, upper, reversed = s.findEnds(words[1], words[0]); reversed != nil || s.Cabling.Names(upper.Tier) == nil {
			return err // numbers alone do not say which end is which
		}
	}
	cables := s.workingBetween(lower, upper)
	if len(words) == 3 {
		cables = slices.DeleteFunc(cables, func(c fabric.CableID) bool { return strconv.Itoa(int(c.Number)) != words[2] })
	}
	if len(cables) == 0 {
		return errors.New("no such cable is working")
	}
	first := s.capacities(cables[0])
	if slices.ContainsFunc(cables, func(c fabric.CableID) bool { return s.capacities(c) != first }) {
		s.note(fmt.Sprintf("%s takes cable %d of several unequal ones; SWITCH,MIDDLE,NUMBER picks another", name, cables[0].Number))
	}
	return s.fail(cables[0])
}

func (s *Site) findEnds(lowerName, upperName string) (lower, upper fabric.Device, err error) {
	tiers := []fabric.Tier{fabric.MiddleTier, fabric.TopTier}
	if s.Cabling.Count(fabric.HostTier) > 0 {
		tiers = append(tiers, fabric.EdgeTier)
	}
	if upper, err = s.findAmong(upperName, tiers...); err != nil {
		return lower, upper, err
	}
	if port, err := s.find(upper.Tier-1, lowerName+"@"+upperName); err == nil { // of a host with several cables
		return port, upper, nil
	}
	lower, err = s.find(upper.Tier-1, lowerName)
	return lower, upper, err
}

// findAmong looks in those tiers that there are. Its error is that of the first.
func (s *Site) findAmong(name string, tiers ...fabric.Tier) (fabric.Device, error) {
	for _, tier := range tiers[1:] {
		if index := slices.Index(s.Cabling.Names(tier), name); index >= 0 && !slices.Contains(s.Cabling.Names(tiers[0]), name) {
			return fabric.Device{Tier: tier, Index: int32(index)}, nil
		}
	}
	return s.find(tiers[0], name)
}

func (s *Site) find(tier fabric.Tier, name string) (fabric.Device, error) {
	index, ok := s.Cabling.Finder(tier)(name)
	count, names := s.Cabling.Count(tier), s.Cabling.Names(tier)
	switch {
	case ok && (count == 0 || int(index) < count):
		return fabric.Device{Tier: tier, Index: index}, nil
	case names != nil:
		return fabric.Device{}, suggest.Unknown(tier.String(), name, names)
	case count > 0:
		return fabric.Device{}, fmt.Errorf("%v %q is not a number from 0 to %d", tier, name, count-1)
	}
	return fabric.Device{}, fmt.Errorf("%v %q is not a number from 0", tier, name)
}

// workingBetween takes no notice of failed switches, so that the order of the failures does not matter.
func (s *Site) workingBetween(lower, upper fabric.Device) (cables []fabric.CableID) {
	_, failed := s.Cabling.Failed()
	parallel := s.unfailed.Parallel()
	if lower.Tier == fabric.HostTier {
		parallel = fabric.MaxParallel
	}
	for number := range int32(parallel) {
		cable := fabric.CableID{Lower: lower, Upper: upper.Index, Number: number}
		if s.capacities(cable) != [2]int64{} && !slices.Contains(failed, cable) {
			cables = append(cables, cable)
		}
	}
	return cables
}

func (s *Site) capacities(cable fabric.CableID) (each [2]int64) {
	for direction := range each {
		each[direction] = s.unfailed.CapacityOf(fabric.Hop{CableID: cable, Direction: fabric.Direction(direction)})
	}
	return each
}
