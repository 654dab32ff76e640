// Package cablings sorts the devices of a cabling file into tiers, and makes topologies of them.
// It knows nothing of the file's format.
package cablings

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// Links are a file's cables, in their tiers. They never change once they are read.
type Links struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	Path, format string
	names        [fabric.TopTier + 1][]string
	cables       []cable
	speeds       []*big.Rat // as shares of the fastest
	assumedSpeed *big.Rat   // in bit/s, of a fastest cable that has no unit; or nil
	latencies    map[fabric.CableID]float64

	Fastest               numeric.Number
	FastestText, UnitText string   // as the file writes that, and the cable whose unit bare rates take
	LargestUnit           *big.Rat // of those that single cables are written in
	InBytes               string   // a capacity such as 400GB, or ""
	TookUnit              bool     // of the options
	TookCapacity          bool     // likewise, for the fastest cable
	HasGaps               bool     // some cable of the file has no speed, so a capacity is no contradiction
	Unsized               bool     // neither the file nor the options give a speed

	hostFaults []hostFault

	racks   map[string]*rack    // by name
	ports   map[string][]string // the hosts that stand for each cable of a host with several; nil unless calls need them
	AsHosts []int32             // the racks that were added as hosts, for flows

	// Where there are hosts, one of these is the same fabric in its other form.
	withHosts, withoutHosts *Links

	// Where only the calls can tell whether the lowest devices are edge switches, otherwise has them as hosts.
	otherwise *Links
	doubt     error
}

type cable struct {
	fabric.CableID         // with no Number
	speed          int32   // or wiring.NoSpeed, if it is down or its host has a fault
	down, filled   bool    // filled means that it took its speed from the options
	skips          [2]bool // by side
	latency        wiring.Latency
	line           int
}

// A hostFault is what is wrong with a host's cable. It matters only to traffic that may start or end there.
type hostFault struct {
	host string
	err  error
}

// shareOf returns what a cable carries, in links.
func (l *Links) shareOf(c cable) *big.Rat {
	if c.down || c.speed == wiring.NoSpeed {
		return new(big.Rat)
	}
	return l.speeds[c.speed]
}

func (l *Links) name(d fabric.Device) string { return l.names[d.Tier][d.Index] }

// Steps returns the capacities in links. The links may be nil.
func (l *Links) Steps() []*big.Rat {
	if l == nil {
		return nil
	}
	return slices.Clone(l.speeds)
}

// Switches returns the names of the edge switches, in order of appearance.
func (l *Links) Switches() []string { return slices.Clone(l.names[fabric.EdgeTier]) }

// WithoutHosts returns the switches and the cables between them.
func (l *Links) WithoutHosts() *Links { return cmp.Or(l.withoutHosts, l) }

// Unit returns the coarsest capacity for a link that is a multiple of the given one, and
// makes every cable a whole number of units. It is false if that passes [fabric.MaxCapacity].
func (l *Links) Unit(capacity int64) (finer int64, ok bool) {
	finer, rounded := fabric.CommonUnit(append(l.Steps(), big.NewRat(1, capacity))...)
	return finer, !rounded
}

// Cabling returns the cables when the fastest holds so many units, each rounded down. Both
// sides' switches are numbered as in [Links.Switches].
func (l *Links) Cabling(capacity int64) (*fabric.Topology, error) {
	if l.doubt != nil {
		return nil, l.doubt
	}
	if l.hostFaults != nil {
		return nil, l.hostFaults[0].err
	}
	if !slices.ContainsFunc(l.cables, func(c cable) bool { return c.skips != [2]bool{} }) {
		return l.topology(capacity)
	}
	numbers := newGroups(len(l.names[fabric.EdgeTier]))
	return l.twoSided(capacity, [2][]int32{numbers, numbers})
}

// unitsAt returns a way to find a cable's capacity, when the fastest holds so many units.
func (l *Links) unitsAt(capacity int64) func(cable) int64 {
	units := make([]int64, len(l.speeds))
	for i, speed := range l.speeds {
		units[i] = capacity - fabric.Units(new(big.Rat).Sub(big.NewRat(1, 1), speed), capacity)
	}
	return func(c cable) int64 {
		if c.down || c.speed == wiring.NoSpeed {
			return 0
		}
		return units[c.speed]
	}
}

// topology has every cable serve both sides.
func (l *Links) topology(capacity int64) (*fabric.Topology, error) {
	unitsOf := l.unitsAt(capacity)
	devices := fabric.Devices{
		Hosts: l.names[fabric.HostTier], Edge: l.names[fabric.EdgeTier],
		Middle: l.names[fabric.MiddleTier], Top: l.names[fabric.TopTier],
	}
	t, err := fabric.NewTopology(devices, func(yield func(fabric.CableID, int64) bool) {
		for _, c := range l.cables {
			if !yield(c.CableID, unitsOf(c)) {
				return
			}
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Path, err)
	}
	return t, nil
}

// twoSided is for two tiers with no hosts. It gives each edge switch a number on each side.
func (l *Links) twoSided(capacity int64, numbers [2][]int32) (*fabric.Topology, error) {
	unitsOf := l.unitsAt(capacity)
	t, err := fabric.NewCabling(l.names[fabric.MiddleTier], func(yield func(fabric.Cable) bool) {
		for _, c := range l.cables {
			for side, skips := range c.skips {
				sw := fabric.Switch{Side: fabric.Side(side), Index: numbers[side][c.Lower.Index]}
				if !skips && !yield(fabric.Cable{Switch: sw, Middle: c.Upper, Capacity: unitsOf(c)}) {
					return
				}
			}
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Path, err)
	}
	return t, nil
}
