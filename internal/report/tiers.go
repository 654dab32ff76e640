package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

type loadedHop struct {
	fabric.Hop
	fabric.Share
}

// addLoads shows where the load is. Paths of two hops are drawn too, and longer ones are summed up by tier.
func (p *routePage) addLoads() error {
	loads, shares := map[fabric.Hop]int64{}, map[fabric.Hop]float64{}
	_, err := p.Cabling.Loads(p.Calls, p.Paths, func(hop fabric.Hop, load fabric.Share) { loads[hop], shares[hop] = load.Load, load.Float() })
	if err != nil {
		return err
	}
	maps, isCut := p.layerMaps(shares, p.isBuilt, mapSize{mostMapRows, mostMapColumns})
	for _, m := range maps {
		m.paint(loads, nil)
		p.Maps = append(p.Maps, &m.sheet)
	}
	p.Scale, p.MapNote = p.scale(), p.layersNote()
	if isCut {
		p.MapNote += fmt.Sprintf(" A map has at most %d rows and %d columns: those with the fullest cables.", mostMapRows, mostMapColumns)
	}
	if p.Cabling.HasLongPaths() {
		p.addTiers(loads)
	} else {
		p.Forcing, p.Drawing = p.forcing(), p.drawing()
	}
	return nil
}

// addTiers has a row for each tier, in the order in which a call meets them.
func (p *routePage) addTiers(loads map[fabric.Hop]int64) {
	p.Tiers = &table.Table{Columns: []string{"cables", "fullest", "mean load", "overloaded", "in use", "the fullest is"}}
	tiers := []fabric.Tier{fabric.HostTier, fabric.EdgeTier, fabric.MiddleTier}
	for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
		for _, tier := range tiers {
			if row := p.sumUp(tier, direction, loads); row != nil {
				p.Tiers.Rows = append(p.Tiers.Rows, row)
			}
		}
		slices.Reverse(tiers)
	}
}

func layerTitle(tier fabric.Tier, direction fabric.Direction) string {
	if direction == fabric.Down {
		return pathcells.TierWord(tier+1) + " down to " + pathcells.TierWord(tier)
	}
	return pathcells.TierWord(tier) + " up to " + pathcells.TierWord(tier+1)
}

// workingHops returns those above one tier in one direction.
func (p *routePage) workingHops(tier fabric.Tier, direction fabric.Direction, loads map[fabric.Hop]int64) (hops []loadedHop) {
	for index := range int32(p.Cabling.Count(tier)) {
		for hop, capacity := range p.Cabling.HopsAbove(fabric.Device{Tier: tier, Index: index}, direction) {
			if capacity > 0 && p.isBuilt(hop.Lower) && p.isBuilt(hop.UpperEnd()) {
				hops = append(hops, loadedHop{hop, fabric.Share{Load: loads[hop], Capacity: capacity}})
			}
		}
	}
	return hops
}

// isBuilt is false for a switch of pods that were sized, and turned out not to need it.
func (p *routePage) isBuilt(d fabric.Device) bool {
	pods, _ := p.Cabling.Pods()
	switch index := int(d.Index); {
	case p.Sized == (fabric.Pods{}):
		return true
	case d.Tier == fabric.MiddleTier:
		return index%pods.Middle < p.Sized.Middle
	case d.Tier == fabric.TopTier:
		return index%pods.Top < p.Sized.Top
	}
	return true
}

// sumUp returns nil for a layer that carries nothing.
func (p *routePage) sumUp(tier fabric.Tier, direction fabric.Direction, loads map[fabric.Hop]int64) []string {
	hops := p.workingHops(tier, direction, loads)
	var inUse, overloaded int
	var load, capacity float64
	fill, _ := p.Cabling.Fill()
	fullest := loadedHop{Share: fabric.Share{Capacity: 1}}
	for _, h := range hops {
		inUse += int(min(1, h.Load))
		load, capacity = load+float64(h.Load), capacity+float64(h.Capacity)
		if h.Compare(fill) > 0 {
			overloaded++
		}
		if h.Compare(fullest.Share) > 0 {
			fullest = h
		}
	}
	if inUse == 0 {
		return nil
	}
	mean := units.Format(load/capacity, 3)
	if p.Gbps > 0 {
		mean = units.Speed(units.Format(load/float64(len(hops))/float64(p.Calls.Capacity)*p.Gbps, 4))
	}
	return []string{
		layerTitle(tier, direction),
		about(fullest.Float(), 4) + p.inGbps(fullest.Load),
		mean,
		strconv.Itoa(overloaded),
		fmt.Sprintf("%d of %d", inUse, len(hops)),
		p.hopName(fullest.Hop),
	}
}
