package worst

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	PortsText string `column:"ports"`
	Strategy  string `column:"strategy"`

	LowerBoundMax float64 `column:"lower_bound_max"`
	MiddleMax     float64 `column:"middle_max"`
	Ports         float64 `column:"ports"`
	TriedMean     float64 `column:"tried_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }
