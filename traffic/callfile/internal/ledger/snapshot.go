package ledger

import (
	"math/big"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// A Demand asks for mantissa × its grain's size between two switches. A file
// has few grains (tenths, thousandths, thirds), so exact arithmetic on them is
// done once and not for each demand.
type Demand struct {
	Mantissa    uint64
	From, To    int32
	Grain, Line int32
}

// A Grain is an amount of which some demands are whole multiples.
type Grain struct {
	Size    *big.Rat
	Unit    *big.Rat // that it was written in, if any
	Measure numeric.Measure
}

// A Snapshot is the demands that are present at one time.
type Snapshot struct {
	msg.Voice
	Demands         []Demand
	Grains          []Grain
	Ingress, Egress *Names
	Unit            *big.Rat // bit/s in a bare number, if the file says
	Rows            *Rows    // nil unless the file is a table
	Mark            byte     // the decimal mark, if the user named it
	Untidy          bool     // some rate is not written plainly
	UnitInTitle     string   // that words around the rates speak of
	TwoSided        bool     // its header says ingress and egress
	zeros, Folded   int
	Dropped         []int32 // for each row of a table that gave no demand, the demands before it
	Notes           []string

	// Unsized has the things of an inventory that have no size, by their places, with any fault in their cells.
	Unsized map[int]error

	grainIndex map[grainKey]int32
	recent     [32]int32 // 1 + the grain of a bare decimal with so many places
}

type grainKey struct {
	exponent int
	factor   string
	measure  numeric.Measure
}

func (s *Snapshot) grainOf(n numeric.Number) int32 {
	if n.Factor != nil || n.Measure != numeric.Bare || n.Exponent > 0 || -n.Exponent >= len(s.recent) {
		return s.lookUpGrain(n)
	}
	if s.recent[-n.Exponent] == 0 {
		s.recent[-n.Exponent] = 1 + s.lookUpGrain(n)
	}
	return s.recent[-n.Exponent] - 1
}

func (s *Snapshot) lookUpGrain(n numeric.Number) int32 {
	key := grainKey{exponent: n.Exponent, measure: n.Measure}
	if n.Factor != nil {
		key.factor = n.Factor.String()
	}
	index, known := s.grainIndex[key]
	if !known {
		index, n.Mantissa = int32(len(s.Grains)), 1
		s.grainIndex[key], s.Grains = index, append(s.Grains, Grain{n.Rat(), n.Unit, n.Measure})
	}
	return index
}
