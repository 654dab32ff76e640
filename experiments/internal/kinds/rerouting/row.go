package rerouting

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	MostMoved string `column:"most_moved"`
	Strategy  string `column:"strategy"`

	KeptMean   float64 `column:"kept_mean"`
	MovedMean  float64 `column:"moved_mean"`
	RoutedMean float64 `column:"routed_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }
