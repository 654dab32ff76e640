// Package cablings reads lists of cables, and makes topologies of them. A reader fills
// in a [Links], which knows nothing of the format that it came from.
package cablings

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// Links are a list of cables, as a file gives them.
type Links struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	Path             string
	switches, middle []string
	cables           []listedCable
	speeds           []*big.Rat // as shares of the fastest

	Fastest               numeric.Number
	FastestText, UnitText string   // as the file writes that, and the cable whose unit bare rates take
	LargestUnit           *big.Rat // of those that single cables are written in
	InBytes               string   // a capacity such as 400GB, or ""
	TookUnit              bool     // of the options
}

type listedCable struct {
	edge, middle, speed int32
	serves              [2]bool // by side
}

// Steps returns the capacities in links. The links may be nil.
func (l *Links) Steps() []*big.Rat {
	if l == nil {
		return nil
	}
	return slices.Clone(l.speeds)
}

// Switches returns the names of the edge switches, in order of appearance.
func (l *Links) Switches() []string { return slices.Clone(l.switches) }

// Unit returns the coarsest capacity for a link that is a multiple of the given one, and
// makes every cable a whole number of units. It is false if that passes [fabric.MaxCapacity].
func (l *Links) Unit(capacity int64) (finer int64, ok bool) {
	finer, rounded := fabric.CommonUnit(append(l.Steps(), big.NewRat(1, capacity))...)
	return finer, !rounded
}

// Cabling returns the cables when the fastest holds so many units, each rounded down. Both
// sides' switches are numbered as in [Links.Switches].
func (l *Links) Cabling(capacity int64) (*fabric.Topology, error) {
	numbers := make([]int32, len(l.switches))
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return l.cabling(capacity, [2][]int32{numbers, numbers})
}

func (l *Links) cabling(capacity int64, numbers [2][]int32) (*fabric.Topology, error) {
	units := make([]int64, len(l.speeds))
	for i, speed := range l.speeds {
		units[i] = capacity - fabric.Units(new(big.Rat).Sub(big.NewRat(1, 1), speed), capacity)
	}
	cabling, err := fabric.NewCabling(l.middle, func(yield func(fabric.Cable) bool) {
		for _, c := range l.cables {
			for side, serves := range c.serves {
				sw := fabric.Switch{Side: fabric.Side(side), Index: numbers[side][c.edge]}
				if serves && !yield(fabric.Cable{Switch: sw, Middle: c.middle, Capacity: units[c.speed]}) {
					return
				}
			}
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Path, err)
	}
	return cabling, nil
}

// CablingFor numbers the switches as some calls do, and adds the names of those that have no call.
// The voice and the lines are those of the calls' file.
func (l *Links) CablingFor(calls *fabric.CallSet, v msg.Voice, lineOf func(call int) int) (*fabric.Topology, error) {
	if calls.General {
		return nil, v.Errorf(0, "a general graph has no cables")
	}
	listed := map[string]int{}
	for i, name := range l.switches {
		listed[name] = i
	}
	var numbers [2][]int32
	var unknown [2][]bool
	for side, names := range []*[]string{&calls.IngressNames, &calls.EgressNames} {
		numbers[side], unknown[side] = slices.Repeat([]int32{-1}, len(l.switches)), make([]bool, len(*names))
		for index, name := range *names {
			if i, known := listed[name]; known {
				numbers[side][i] = int32(index)
			} else {
				unknown[side][index] = true
			}
		}
		*names = slices.Clip(*names) // other snapshots share them
		for i, name := range l.switches {
			if numbers[side][i] < 0 {
				numbers[side][i], *names = int32(len(*names)), append(*names, name)
			}
		}
	}
	for i, call := range calls.Calls {
		for side, index := range [...]int32{call.Ingress, call.Egress} {
			if unknown[side][index] {
				name := calls.Name(fabric.Switch{Side: fabric.Side(side), Index: index})
				return nil, v.Errorf(lineOf(i), "%v (the cables are in %s)", suggest.Unknown("switch", name, l.switches), l.Path)
			}
		}
	}
	cabling, err := l.cabling(calls.Capacity, numbers)
	if err != nil {
		return nil, err
	}
	return cabling.For(calls), nil
}
