package figure

import (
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
		if got := contest.Verdict(r); !strings.HasPrefix(got, "a won. Against that, on average: b +2.") || !strings.Contains(got, "trials "+want) {
			t.Errorf("%s\nwant %s", got, want)
		}
	}
}
