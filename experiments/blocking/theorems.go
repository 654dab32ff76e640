package blocking

import (
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// NoLoss reports, for each class of the mix, whether a theorem rules its loss inside the fabric out.
// Those that it knows are about the built-in strategies on the ideal fabric.
func (m *Model) NoLoss() []bool {
	if m.Mix == nil {
		return nil
	}
	bands, f := m.Mix.Bands(), m.Fabric
	none := make([]bool, len(bands))
	if m.Cabling != nil || !m.Strategy.BuiltIn() {
		return none
	}
	smallest, largest := bands[0].Min, bands[0].Max
	for _, b := range bands {
		smallest, largest = min(smallest, b.Min), max(largest, b.Max)
	}
	rearranges := m.Strategy.Name == online.Rearrange && m.MaxMoves == 0
	always := rearranges && f.Middle >= fabric.FeigeSingh(int64(f.Ports), 1) ||
		rearranges && smallest == largest && f.Middle >= f.Ports || // Slepian and Duguid
		m.Strategy.Name == online.Pools && f.Middle >= online.PoolsNeed(f.Ports)
	ends := int64(2)
	if f.Switches == 1 || m.Pattern.Shape == traffic.Permutation { // the two ends carry the same calls
		ends = 1
	}
	// Clos's argument bounds the links of one switch that lack room for a call which its ports accept, by what the
	// other calls can weigh and what closing a link takes.
	mostClosed := func(b traffic.Band) int64 {
		ports, link := int64(f.Ports), m.Mix.Capacity()
		if smallest == largest { // a link holds as many calls as a port
			return ports - 1
		}
		return (ports*link - b.Min) / max(link-b.Max+1, smallest)
	}
	for i, b := range bands {
		none[i] = always || ends*mostClosed(b) < int64(f.Middle)
	}
	return none
}
