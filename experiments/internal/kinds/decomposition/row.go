package decomposition

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	Strategy string `column:"strategy"`

	AboveBeforeMax  float64 `column:"above_before_max"`
	BelowBeforeMax  float64 `column:"below_before_max"`
	MeetsConjecture float64 `column:"meets_conjecture"`
	Trials          float64 `column:"trials"`
	AboveMax        float64 `column:"above_max"`
	BelowMax        float64 `column:"below_max"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }
