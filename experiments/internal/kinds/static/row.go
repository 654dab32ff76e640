package static

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	FailedText string `column:"failed"`
	MiddleMax  string `column:"middle_max"`
	Pattern    string `column:"pattern"`
	Strategy   string `column:"strategy"`
	TrialsText string `column:"trials"`

	IsFromFile bool `column:"source=file"`

	CongestionMax  float64 `column:"congestion_max"`
	CongestionMean float64 `column:"congestion_mean"`
	Failed         float64 `column:"failed"`
	FailedHigh     float64 `column:"failed_high"`
	FailedLow      float64 `column:"failed_low"`
	GuaranteeMean  float64 `column:"guarantee_mean"`
	LoadMax        float64 `column:"load_max"`
	LowerBoundMean float64 `column:"lower_bound_mean"`
	Middle         float64 `column:"middle"`
	MiddleMean     float64 `column:"middle_mean"`
	MiddleSD       float64 `column:"middle_sd"`
	Ports          float64 `column:"ports"`
	Trials         float64 `column:"trials"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

// A trialResult is the same of trials.csv, which may be far longer.
type trialResult struct {
	MiddleUsed     float64 `column:"middle_used"`
	LowerBound     float64 `column:"lower_bound"`
	Guarantee      float64 `column:"guarantee"`
	MiddleUsedText string  `column:"middle_used"`
	LowerBoundText string  `column:"lower_bound"`
	Trial          float64 `column:"trial"`
}

func trialOf(t *table.Table, row int) *trialResult { return &table.Typed[trialResult](t)[row] }
