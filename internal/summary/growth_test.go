package summary

import (
	"math/big"
	"strings"
	"testing"
)

func TestGrowthIsTrueAsPrinted(t *testing.T) {
	for _, c := range []struct {
		shown, limit *big.Rat
		want         string
	}{
		{big.NewRat(16, 15), big.NewRat(16, 15), "can grow by 6.6% and still survive them: the routings found show that. Growth of more than 6.7% is proved too much.$"},
		{big.NewRat(11, 10), big.NewRat(6, 5), "more than 20% is proved too much. That is only a limit"},
		{big.NewRat(2, 3), big.NewRat(2, 3), "33.4% lower, the calls would survive them: the routings found show that. A cut of less than 33.3% is proved too little.$"},
		{big.NewRat(1, 1), big.NewRat(1, 1), "cannot grow at all"},
		{big.NewRat(1, 1), big.NewRat(8, 7), "less than 0.1% to grow by"},
		{new(big.Rat), new(big.Rat), "no path"},
	} {
		if got := strings.Join(growthFinding(c.shown, c.limit), " ") + "$"; !strings.Contains(got, c.want) {
			t.Errorf("from %v to %v: %s", c.shown, c.limit, got)
		}
	}
}
