package ledger

import (
	"math/big"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// A Demand asks for mantissa × its denomination's size between two switches. A file
// has few denominations (tenths, thousandths, thirds), so exact arithmetic on them is
// done once and not for each demand.
type Demand struct {
	Mantissa           uint64
	From, To           int32
	Denomination, Line int32
}

// A Denomination is an amount of which some demands are whole multiples.
type Denomination struct {
	Size    *big.Rat
	Unit    *big.Rat // that it was written in, if any
	Measure numeric.Measure
}

// A Snapshot is the demands that are present at one time.
type Snapshot struct {
	msg.Reporter
	Demands         []Demand
	Denominations   []Denomination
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

	denominationIndex map[denominationKey]int32
	recent            [32]int32 // 1 + the denomination of a bare decimal with so many places
}

type denominationKey struct {
	exponent int
	factor   string
	measure  numeric.Measure
}

func (s *Snapshot) denominationOf(n numeric.Number) int32 {
	if n.Factor != nil || n.Measure != numeric.Bare || n.Exponent > 0 || -n.Exponent >= len(s.recent) {
		return s.lookUpDenomination(n)
	}
	if s.recent[-n.Exponent] == 0 {
		s.recent[-n.Exponent] = 1 + s.lookUpDenomination(n)
	}
	return s.recent[-n.Exponent] - 1
}

func (s *Snapshot) lookUpDenomination(n numeric.Number) int32 {
	key := denominationKey{exponent: n.Exponent, measure: n.Measure}
	if n.Factor != nil {
		key.factor = n.Factor.String()
	}
	index, known := s.denominationIndex[key]
	if !known {
		index, n.Mantissa = int32(len(s.Denominations)), 1
		s.denominationIndex[key], s.Denominations = index, append(s.Denominations, Denomination{n.Rat(), n.Unit, n.Measure})
	}
	return index
}
