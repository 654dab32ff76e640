package summary

import (
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// growthFinding rounds what is shown down and the limit up, so that both statements are true as printed.
func growthFinding(shown, limit *big.Rat) []string {
	if shown == nil {
		return nil
	} else if shown.Sign() == 0 {
		return []string{"Less traffic would not help, since a call is left with no path."}
	}
	low, high := thousandthsAbove(shown, false), thousandthsAbove(limit, true)
	if shown.Cmp(limit) == 0 && low == 0 && high == 0 {
		return []string{"Traffic cannot grow at all and still survive them. That is proved."}
	}
	var lines []string
	switch {
	case low > 0:
		lines = append(lines, "All traffic can grow by "+percent(low)+" and still survive them: the routings found show that.")
	case low == 0:
		lines = append(lines, "The routings found leave all traffic less than 0.1% to grow by.")
	default:
		lines = append(lines, "With all traffic "+percent(-low)+" lower, the calls would survive them: the routings found show that.")
	}
	switch {
	case high > 0:
		lines = append(lines, "Growth of more than "+percent(high)+" is proved too much.")
	case high == 0:
		lines = append(lines, "Any growth is proved too much.")
	default:
		lines = append(lines, "A cut of less than "+percent(-high)+" is proved too little.")
	}
	if high-low > 1 {
		lines[1] += " That is only a limit: what lies between the two is not settled."
	}
	return lines
}

// thousandthsAbove returns how far a factor is above 1.
func thousandthsAbove(factor *big.Rat, roundUp bool) int64 {
	scaled := new(big.Int).Mul(factor.Num(), big.NewInt(1000))
	whole, rest := scaled.QuoRem(scaled, factor.Denom(), new(big.Int))
	if roundUp && rest.Sign() > 0 {
		return whole.Int64() - 999
	}
	return whole.Int64() - 1000
}

func percent(thousandths int64) string {
	return fabric.Share{Load: thousandths, Capacity: 1000}.Percent()
}
