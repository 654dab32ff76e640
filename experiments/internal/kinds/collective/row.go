package collective

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	Collective string `column:"collective"`
	HeldBy     string `column:"held_by"`
	Job        string `column:"job"`
	Phase      string `column:"phase"`
	Strategy   string `column:"strategy"`
	Trials     string `column:"trials"`

	BeganMean    float64 `column:"began_mean"`
	FinishMax    float64 `column:"finish_max"`
	FinishMean   float64 `column:"finish_mean"`
	IdealMean    float64 `column:"ideal_mean"`
	Middle       float64 `column:"middle"`
	SlowdownMax  float64 `column:"slowdown_max"`
	SlowdownMean float64 `column:"slowdown_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }
