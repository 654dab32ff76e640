package blocking

import "github.com/closfab/closfab/internal/table"

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	Class        string `column:"class"`
	FailedMiddle string `column:"failed_middle"`
	FailureDraws string `column:"failure_draws"`
	MiddleText   string `column:"middle"`
	MovesMaxText string `column:"moves_max"`
	Strategy     string `column:"strategy"`
	TargetFor    string `column:"target_for"`
	TargetText   string `column:"target"`
	TrialsText   string `column:"trials"`

	IsCold          bool `column:"warmed_up=0"`
	IsNoneProved    bool `column:"none_proved=1"`
	IsUntrusted     bool `column:"trusted=0"`
	MissedPrecision bool `column:"precision_met=0"`

	FabricLost        float64 `column:"fabric_lost"`
	FailedLinks       float64 `column:"failed_links"`
	Middle            float64 `column:"middle"`
	MixShare          float64 `column:"mix_share"`
	MovesMax          float64 `column:"moves_max"`
	MovesMean         float64 `column:"moves_mean"`
	Occupancy         float64 `column:"occupancy"`
	OccupancyReached  float64 `column:"occupancy_reached"`
	Offered           float64 `column:"offered"`
	OfferedShare      float64 `column:"offered_share"`
	Ports             float64 `column:"ports"`
	RateMax           float64 `column:"rate_max"`
	RateMin           float64 `column:"rate_min"`
	Target            float64 `column:"target"`
	Trials            float64 `column:"trials"`
	LeeEstimate       float64 `column:"lee_estimate"`
	JacobaeusEstimate float64 `column:"jacobaeus_estimate"`

	All        table.Estimate `column:"blocking"`
	Inside     table.Estimate `column:"fabric_blocking"`
	AtPorts    table.Estimate `column:"port_blocking"`
	WorstClass table.Estimate `column:"worst_class_blocking"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

// A trialResult is the same of trials.csv, which may be far longer.
type trialResult struct {
	Offered           float64 `column:"offered"`
	PortLost          float64 `column:"port_lost"`
	FabricLost        float64 `column:"fabric_lost"`
	SplittingEstimate float64 `column:"splitting_estimate"`
}

func trialOf(t *table.Table, row int) *trialResult { return &table.Typed[trialResult](t)[row] }
