package figure

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

func TestTheVerdictRestsOnPairedDifferences(t *testing.T) {
	contest := Contest{Column: "mean", Wins: "won", Trial: func(t *table.Table, row int) float64 { return t.Number(row, "value") }}
	// The gaps have a mean of 2 and a standard deviation of 0.1 or 1, and Student's factor for 3 trials is 4.303.
	for want, other := range map[string][]string{"support its lead over b at 95%: 1.8 to 2.2": {"11.9", "52", "92.1"}, "do not support its lead over b at 95%: -0.48 to 4.5": {"11", "52", "93"}} {
		r := &kind.Results{
			Summary: &table.Table{Columns: []string{"strategy", "mean"}, Rows: [][]string{{"b", "52"}, {"a", "50"}}},
			All:     &table.Table{Columns: []string{"strategy", "value"}, Rows: [][]string{{"b", other[0]}, {"b", other[1]}, {"b", other[2]}, {"a", "10"}, {"a", "50"}, {"a", "90"}}},
		}
		if got := contest.Verdict(r); !strings.HasPrefix(got, "a won.\nAgainst that, on average: b +2.") || !strings.Contains(got, "trials "+want) {
			t.Errorf("%s\nwant %s", got, want)
		}
	}
}

// The gaps are 1, 2 and 3 at one point, and the other has no mean. Student's factor for 3 trials is 4.30265.
func TestPairsLeaveOutAPointWithNoMean(t *testing.T) {
	columns := []string{"middle", "strategy", "value"}
	r := &kind.Results{
		Summary: &table.Table{Columns: columns, Rows: [][]string{{"1", "a", ""}, {"1", "b", "9"}, {"2", "a", "7"}, {"2", "b", "5"}}},
		All: &table.Table{Columns: columns, Rows: [][]string{
			{"1", "a", "90"}, {"1", "a", ""}, {"1", "a", "90"}, {"1", "b", "9"}, {"1", "b", "9"}, {"1", "b", "9"},
			{"2", "a", "2"}, {"2", "a", "7"}, {"2", "a", "12"}, {"2", "b", "1"}, {"2", "b", "5"}, {"2", "b", "9"},
		}},
	}
	if got := fmt.Sprint(Contest{Column: "value", Trial: Column("value")}.Pairs(r).Rows); got != "[[a b 2 -0.484138 4.48414 3 1]]" {
		t.Error(got)
	}
}

func TestNumbersInWords(t *testing.T) {
	for want, got := range map[string]string{
		"96%": Share(0.958), "99.96%": Share(0.9996), "100%": Share(1), "1%": Share(0.00999), "1.7 in 1,000": Share(0.00168), "1 in a billion": Share(1e-9), "2.5 in 10¹²": Share(2.5e-12),
		"1.5e-09": Scientific(1.495e-9, 2, 1e-9), "1.004e-09": Scientific(1.004e-9, 2, 1e-9), "9.99e-10": Scientific(9.99e-10, 2, 1e-9), "1.0e-09": Scientific(1.004e-9, 2, math.NaN()),
	} {
		if got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
