package ledger

import (
	"math/big"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// Has reports whether some demand is of a measure.
func (s *Snapshot) Has(m numeric.Measure) bool {
	for _, g := range s.Denominations {
		if g.Measure == m {
			return true
		}
	}
	return false
}

// FirstLineOf returns the line to blame for a denomination.
func (s *Snapshot) FirstLineOf(denomination int32) int {
	for _, d := range s.Demands {
		if d.Denomination == denomination {
			return int(d.Line)
		}
	}
	return 1
}

// Load returns the largest total at one switch, exactly.
func (s *Snapshot) Load(sizes []*big.Rat) (*big.Rat, error) {
	const mostBits = 1 << 14
	common := big.NewInt(1)
	for i, size := range sizes {
		common.Mul(common, new(big.Rat).SetFrac(common, size.Denom()).Denom())
		if common.BitLen() > mostBits {
			return nil, s.Errorf(s.FirstLineOf(int32(i)), "the rates have too many different denominators to scale exactly; "+
				"write them as decimals")
		}
	}
	whole := make([]big.Int, len(sizes))
	for i, size := range sizes {
		whole[i].Mul(size.Num(), whole[i].Quo(common, size.Denom()))
	}
	in := make([]big.Int, len(s.Ingress.List))
	out := in
	if s.Egress != s.Ingress {
		out = make([]big.Int, len(s.Egress.List))
	}
	var mantissa, amount, most big.Int
	for _, d := range s.Demands {
		amount.Mul(mantissa.SetUint64(d.Mantissa), &whole[d.Denomination])
		for _, total := range [...]*big.Int{&in[d.From], &out[d.To]} {
			if total.Add(total, &amount).Cmp(&most) > 0 {
				most.Set(total)
			}
		}
	}
	return new(big.Rat).SetFrac(&most, common), nil
}

// Steps returns amounts, in links, of which every demand is a whole multiple: for
// each denomination, the greatest common divisor of its mantissas.
func (s *Snapshot) Steps(sizes []*big.Rat) []*big.Rat {
	divisors := make([]uint64, len(sizes))
	for _, d := range s.Demands {
		if a := divisors[d.Denomination]; a != 1 {
			for b := d.Mantissa; b != 0; {
				a, b = b, a%b
			}
			divisors[d.Denomination] = a
		}
	}
	steps := make([]*big.Rat, len(sizes))
	for g, size := range sizes {
		steps[g] = new(big.Rat).Mul(new(big.Rat).SetUint64(divisors[g]), size)
	}
	return steps
}

// Largest returns the largest demand of one measure.
func (s *Snapshot) Largest(m numeric.Measure) *big.Rat {
	mantissas := make([]uint64, len(s.Denominations))
	for _, d := range s.Demands {
		mantissas[d.Denomination] = max(mantissas[d.Denomination], d.Mantissa)
	}
	most := new(big.Rat)
	for i, g := range s.Denominations {
		if size := new(big.Rat).SetUint64(mantissas[i]); g.Measure == m && size.Mul(size, g.Size).Cmp(most) > 0 {
			most = size
		}
	}
	return most
}

// HasBits reports whether some rate is written in bits.
func (s *Snapshot) HasBits() bool {
	inBits := s.Unit != nil && !units.IsInBytes(s.Unit) && s.Has(numeric.Bare)
	for _, g := range s.Denominations {
		inBits = inBits || g.Unit != nil && !units.IsInBytes(g.Unit)
	}
	return inBits
}

// AmountOf returns a demand's size and its measure, which is bit/s if the file gives its bare numbers a unit.
func (s *Snapshot) AmountOf(d Demand) (*big.Rat, numeric.Measure) {
	g := s.Denominations[d.Denomination]
	amount := new(big.Rat).SetUint64(d.Mantissa)
	amount.Mul(amount, g.Size)
	if g.Measure == numeric.Bare && s.Unit != nil {
		return amount.Mul(amount, s.Unit), numeric.BitsPerSecond
	}
	return amount, g.Measure
}
