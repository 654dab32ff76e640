package summary

import (
	"math"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/rearrange"
)

// A Failure is one of a [Survival], as JSON has it.
type Failure struct {
	Failure    string   `json:"failure"`
	Routed     bool     `json:"routed"`
	Proved     bool     `json:"proved"`
	Moved      *int     `json:"moved"` // null, as are the rest, where a call has no path
	Congestion *float64 `json:"congestion"`
	Least      *float64 `json:"least_congestion"`
	LeastBound *float64 `json:"least_congestion_lower_bound"`

	Even     *float64 `json:"even_ecmp_congestion"`
	Weighted *float64 `json:"weighted_ecmp_congestion"`
	CutOff   []string `json:"cut_off,omitempty"`
}

func finite(x float64) *float64 {
	if math.IsInf(x, 1) {
		return nil
	}
	return &x
}

// Failures lists those that the verdict's routing was tried on, the worst first.
func (v *Survival) Failures() []Failure {
	even, weighted := byPart(v.Even), byPart(v.Weighted)
	list := []Failure{}
	add := func(j Failure, part fabric.Part) {
		j.Failure, j.CutOff = pathcells.PartName(v.traffic.Topology, part), even[part].CutOff
		j.Even, j.Weighted = finite(orToday(even, part).Fullest), finite(orToday(weighted, part).Fullest)
		list = append(list, j)
	}
	_, o := v.hashing()
	switch {
	case v.Planned == nil:
		for _, s := range worstFirst(append([]demands.State{o.Today}, o.Failures...)) {
			add(Failure{Routed: v.holds(s.Fullest), Proved: true, Congestion: finite(s.Fullest)}, s.Failed)
		}
	case v.Planned.Err != nil: // a failure may change the cut, and so is then not proved to leave no routing
		isProved := v.Planned.isImpossible() && !v.site.IsCut
		for _, s := range worstFirst(o.Failures) {
			add(Failure{Proved: s.CutOff != nil || isProved}, s.Failed)
		}
	default:
		for _, f := range v.Planned.Failures {
			add(plannedJSON(f), f.Failed)
		}
	}
	return list
}

// orToday is for a switch that only planned paths try, since it has no working cable.
func orToday(states map[fabric.Part]demands.State, part fabric.Part) demands.State {
	if state, isTried := states[part]; isTried {
		return state
	}
	return states[nil]
}

func plannedJSON(f rearrange.Failure) Failure {
	j := Failure{Routed: f.Routed, Proved: f.Proved}
	if outcomeOf(f) != cutOff {
		j.Moved, j.Congestion = &f.Moved, &f.Congestion
		j.Least, j.LeastBound = new(f.Lightest.Float()), new(f.LightestBound.Float())
	}
	return j
}
