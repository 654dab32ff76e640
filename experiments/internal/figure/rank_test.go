package figure

import (
	"fmt"
	"math"
	"testing"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// The gaps are 1, 2 and 3 at one point, and the other has no mean. Student's factor for 3 trials is 4.30265.
func TestPairsLeaveOutAPointWithNoMean(t *testing.T) {
	columns := []string{"middle", "strategy", "value"}
	r := &kind.Results{
		Summary: &table.Table{Columns: columns, Rows: [][]string{{"1", "a", ""}, {"1", "b", "9"}, {"2", "a", "7"}, {"2", "b", "5"}}},
		All: (&table.Table{Columns: columns, Rows: [][]string{
			{"1", "a", "90"}, {"1", "a", ""}, {"1", "a", "90"}, {"1", "b", "9"}, {"1", "b", "9"}, {"1", "b", "9"},
			{"2", "a", "2"}, {"2", "a", "7"}, {"2", "a", "12"}, {"2", "b", "1"}, {"2", "b", "5"}, {"2", "b", "9"},
		}}).Each(),
	}
	if got := fmt.Sprint(Contest{Column: "value", Trial: Column("value")}.Pairs(r).Rows); got != "[[a b 2 -0.484138 4.48414 3 1 ]]" {
		t.Error(got)
	}
}

func TestNumbersInWords(t *testing.T) {
	for want, got := range map[string]string{
		"96%": Share(0.958), "99.96%": Share(0.9996), "100%": Share(1), "1%": Share(0.00999), "1.7 in 1,000": Share(0.00168), "1 in a billion": Share(1e-9), "2.5 in 10¹²": Share(2.5e-12),
		"2.2e-04": UpperLimit(2.112e-4, 1), "2.1e-04": UpperLimit(2.1e-4, 1), "8.9e-03": LowerLimit(0.00896, 1), "9.96e-04": UpperLimit(9.951e-4, 1e-3),
		"1.5e-09": Scientific(1.495e-9, 2, 1e-9), "1.004e-09": Scientific(1.004e-9, 2, 1e-9), "9.99e-10": Scientific(9.99e-10, 2, 1e-9), "1.0e-09": Scientific(1.004e-9, 2, math.NaN()),
	} {
		if got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
