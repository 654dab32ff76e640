package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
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

// addTiers shows where the load is, in the order in which a call meets the tiers.
func (p *routePage) addTiers() error {
	loads := map[fabric.Hop]int64{}
	if _, err := p.Cabling.Loads(p.Calls, p.Paths, func(hop fabric.Hop, load fabric.Share) { loads[hop] = load.Load }); err != nil {
		return err
	}
	p.Tiers = &table.Table{Columns: []string{"cables", "working", "in use", "mean load", "overloaded", "fullest", "which is"}}
	p.Scale = p.scale()
	tiers := []fabric.Tier{fabric.HostTier, fabric.EdgeTier, fabric.MiddleTier}
	for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
		for _, tier := range tiers {
			l := p.layerOf(tier, direction, loads)
			if row := p.sumUp(l); row != nil {
				p.Tiers.Rows = append(p.Tiers.Rows, row)
				if tier != fabric.HostTier { // a host has one cable, and no choice
					p.TierMaps = append(p.TierMaps, stage{Caption: "From " + l.title, Picture: p.layerMap(l)})
				}
			}
		}
		slices.Reverse(tiers)
	}
	return nil
}

func (p *routePage) layerOf(tier fabric.Tier, direction fabric.Direction, loads map[fabric.Hop]int64) layer {
	l := layer{title: fmt.Sprintf("%v up to %v", tier, tier+1)}
	if direction == fabric.Down {
		l.title = fmt.Sprintf("%v down to %v", tier+1, tier)
	}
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
	mean := table.Format(load/capacity, 3)
	if p.Gbps > 0 {
		mean = table.Format(load/float64(working)/float64(p.Calls.Capacity)*p.Gbps, 4) + " Gb/s"
	}
	return []string{
		strings.ReplaceAll(l.title, " switch", ""), strconv.Itoa(working), strconv.Itoa(inUse), mean, strconv.Itoa(overloaded),
		table.Format(fullest.Float(), 4) + p.inGbps(fullest.Load), p.Cabling.CableName(fullest.CableID),
	}
}

func peakOf(row []loadedHop) (peak float64) {
	for _, h := range row {
		if h.Capacity > 0 {
			peak = max(peak, h.Float())
		}
	}
	return peak
}

func (p *routePage) layerMap(l layer) *picture {
	const left, rowHeight, room, mostShown = 120, 14, 320, 32
	rows, columns := l.rows, 1
	if len(rows) > mostShown {
		slices.SortStableFunc(rows, func(a, b []loadedHop) int { return cmp.Compare(peakOf(b), peakOf(a)) })
		rows = rows[:mostShown]
		p.MapNote = fmt.Sprintf("Of a larger tier, only the %d switches with the fullest cables are shown.", mostShown)
	}
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	width := min(max(room/columns, 2), 32)
	m := &picture{Width: left + max(room, columns*width) + 2, Height: len(rows)*rowHeight + 2}
	for i, row := range rows {
		y := 1 + i*rowHeight
		m.Labels = append(m.Labels, label{left - 8, y + rowHeight - 3, 11, "end", "normal", shorten(p.Cabling.Name(row[0].Lower))})
		for column, h := range row {
			fill, state := "#8c8c8c", "down"
			if h.Capacity > 0 {
				fill, state = p.shade(h.Share), table.Format(h.Float(), 10)+p.inGbps(h.Load)
			}
			m.Cells = append(m.Cells, cell{left + column*width, y, width, rowHeight, fill, p.Cabling.CableName(h.CableID) + ": " + state})
		}
	}
	return m
}
