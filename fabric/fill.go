package fabric

import (
	"fmt"
	"math/big"
	"slices"
)

// finestFill limits a fill's denominator, so that rates in a unit that much finer stay inside an int64.
const finestFill = 1_000_000

// WithFill returns the topology in which a hop is overloaded once it carries more than a share of its
// capacity. Loads are still given as shares of the whole capacity. Package rearrange keeps to the fill.
func (t *Topology) WithFill(fill *big.Rat) (*Topology, error) {
	if !IsRate(fill) || fill.Denom().Cmp(big.NewInt(finestFill)) > 0 {
		return nil, fmt.Errorf("a fill is above 0 and at most 100%%, with a denominator of at most %d", finestFill)
	}
	filled := *t
	filled.fill = Share{fill.Num().Int64(), fill.Denom().Int64()}
	return &filled, nil
}

// Fill returns the share of its capacity that a hop may carry, in lowest terms. It reports whether that is below 1.
func (t *Topology) Fill() (fill Share, isSet bool) {
	if t.fill.Load == t.fill.Capacity {
		return Share{1, 1}, false
	}
	return t.fill, true
}

// Scaled returns the topology with every capacity multiplied by a share and rounded down, and with no fill.
// The product is at most [MaxCapacity].
func (t *Topology) Scaled(by Share) *Topology {
	scaled := *t
	scaled.fill, scaled.fastest = Share{}, by.Of(t.fastest)
	if t.listed == nil {
		return &scaled
	}
	scaled.listed = &rows{}
	for tier, directions := range t.listed {
		for direction, all := range directions {
			scaled.listed[tier][direction] = scaledRows(all, by)
		}
	}
	return &scaled
}

func scaledRows(all [][]strand, by Share) [][]strand {
	scaled := make([][]strand, len(all))
	for index, row := range all {
		scaled[index] = slices.Clone(row)
		for i := range row {
			scaled[index][i].capacity = by.Of(row[i].capacity)
		}
	}
	return scaled
}
