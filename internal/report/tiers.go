package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// A layer is the hops above one tier in one direction, a row for each device.
type layer struct {
	title string
	rows  [][]loadedHop
}

type loadedHop struct {
	fabric.Hop
	fabric.Share // its capacity is 0 if it is down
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
			l := p.layerOf(tier, direction, loads)
			if row := p.sumUp(l); row != nil {
				p.Tiers.Rows = append(p.Tiers.Rows, row)
			}
		}
		slices.Reverse(tiers)
	}
}

func layerTitle(tier fabric.Tier, direction fabric.Direction) string {
	if direction == fabric.Down {
		return tierWord(tier+1) + " down to " + tierWord(tier)
	}
	return tierWord(tier) + " up to " + tierWord(tier+1)
}

func (p *routePage) layerOf(tier fabric.Tier, direction fabric.Direction, loads map[fabric.Hop]int64) layer {
	l := layer{title: layerTitle(tier, direction)}
	for index := range int32(p.Cabling.Count(tier)) {
		var row []loadedHop
		for hop, capacity := range p.Cabling.HopsAbove(fabric.Device{Tier: tier, Index: index}, direction) {
			if p.isBuilt(hop.Lower) && p.isBuilt(hop.UpperEnd()) {
				row = append(row, loadedHop{hop, fabric.Share{Load: loads[hop], Capacity: capacity}})
			}
		}
		if row != nil {
			l.rows = append(l.rows, row)
		}
	}
	return l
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
func (p *routePage) sumUp(l layer) []string {
	var working, inUse, overloaded int
	var load, capacity float64
	fill, _ := p.Cabling.Fill()
	fullest := loadedHop{Share: fabric.Share{Capacity: 1}}
	for _, h := range slices.Concat(l.rows...) {
		if h.Capacity == 0 {
			continue
		}
		working, inUse = working+1, inUse+int(min(1, h.Load))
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
		mean = units.Speed(units.Format(load/float64(working)/float64(p.Calls.Capacity)*p.Gbps, 4))
	}
	return []string{
		l.title,
		about(fullest.Float(), 4) + p.inGbps(fullest.Load),
		mean,
		strconv.Itoa(overloaded),
		fmt.Sprintf("%d of %d", inUse, working),
		p.hopName(fullest.Hop),
	}
}
