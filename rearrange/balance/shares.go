package balance

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// Normalize checks shares, and returns them as fractions that sum to 1.
func Normalize(shares []*big.Rat) ([]*big.Rat, error) {
	if len(shares) == 0 || len(shares) > MaxParts {
		return nil, fmt.Errorf("there must be from 1 to %d shares", MaxParts)
	}
	sum, whole := new(big.Rat), true
	for i, share := range shares {
		if share == nil || share.Sign() == 0 {
			return nil, fmt.Errorf("share %d is zero", i+1)
		}
		if share.Sign() < 0 {
			return nil, fmt.Errorf("share %d is negative", i+1)
		}
		sum.Add(sum, share)
		whole = whole && share.IsInt()
	}
	if !whole && sum.Cmp(big.NewRat(1, 1)) != 0 {
		return nil, fmt.Errorf("the shares sum to %s, not 1; fractions (1/3) are exact, and whole numbers (4,2,1) are taken as proportions", fabric.FormatRate(sum))
	}
	normal := make([]*big.Rat, len(shares))
	for i, share := range shares {
		normal[i] = new(big.Rat).Quo(share, sum)
	}
	if _, rounded := fabric.CommonUnit(normal...); rounded {
		return nil, errors.New("the shares are past the limit: they need a common denominator of at most 10¹²")
	}
	return normal, nil
}

// wholeShares returns the shares over their common denominator.
func wholeShares(shares []*big.Rat) (weights []int64, total int64, err error) {
	if shares, err = Normalize(shares); err != nil {
		return nil, 0, err
	}
	total, _ = fabric.CommonUnit(shares...)
	for _, share := range shares {
		weights = append(weights, fabric.Units(share, total))
	}
	return weights, total, nil
}
