package summary

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// A Routing is the summary of one, as JSON has it.
type Routing struct {
	Strategy   string   `json:"strategy"`
	Calls      int      `json:"calls"`
	Load       float64  `json:"load"`
	MiddleUsed int      `json:"middle_used"`
	LowerBound int      `json:"lower_bound"`
	Guarantee  *int     `json:"guarantee,omitempty"` // only where it holds
	Optimal    bool     `json:"optimal"`
	Congestion float64  `json:"congestion"`
	ForcedBy   string   `json:"forced_by,omitempty"`
	Rounded    bool     `json:"rounded"`
	Fill       *float64 `json:"fill,omitempty"`
	AssumesCut bool     `json:"assumes_cut,omitempty"`

	// With --overload.
	CongestionBound *float64 `json:"congestion_lower_bound,omitempty"`
	Draws
	Overloaded *int `json:"overloaded_links,omitempty"`

	tops
	moves
	steps
	speeds

	site                  *Site
	found                 *rearrange.Routing
	regular, isGuaranteed bool // the second, if the strategy is one that keeps within Guarantee
}

// tops is there on three tiers. Its bounds are there only for pods of given sizes.
type tops struct {
	TopUsed      *int `json:"top_used,omitempty"`
	TopBound     int  `json:"top_lower_bound,omitempty"`
	TopGuarantee int  `json:"top_guarantee,omitempty"`
}

// steps is there with --explain.
type steps struct {
	Palette *int `json:"palette,omitempty"`
	Heavy   *int `json:"f_size,omitempty"`
	Left    *int `json:"step_4_calls,omitempty"`
}

// speeds is there for traffic that is given in speeds.
type speeds struct {
	LoadGbps     *float64 `json:"load_gbps,omitempty"`
	FullestGbps  *float64 `json:"fullest_link_gbps,omitempty"`
	CapacityGbps *float64 `json:"fullest_link_capacity_gbps,omitempty"`
}

func (s *Site) speedsOf(usage fabric.Usage) speeds {
	if s.LinkSpeed == nil {
		return speeds{}
	}
	fullest := s.Calls.Share(usage.Fullest)
	return speeds{s.gbps(s.Calls.Load()), s.gbps(fullest.Load), s.gbps(fullest.Capacity)}
}

// moves is there with --from.
type moves struct {
	Moved       *int  `json:"moved,omitempty"`
	MovedBound  *int  `json:"moved_lower_bound,omitempty"`
	Interrupted *int  `json:"interrupted,omitempty"`
	Steps       *int  `json:"steps,omitempty"`
	Lightest    *bool `json:"congestion_optimal,omitempty"`
}

// Summarize starts the summary of a routing. IsGuaranteed says that its strategy keeps within the guarantee.
func (s *Site) Summarize(problem *rearrange.Problem, r *rearrange.Routing, isGuaranteed bool) *Routing {
	calls := s.Calls
	j := &Routing{
		Strategy: r.Strategy, Calls: len(calls.Calls), Load: calls.InLinks(calls.Load()), MiddleUsed: r.MiddleUsed,
		LowerBound: r.LowerBound, Optimal: r.Optimal, Congestion: calls.Share(r.Fullest).Float(), Rounded: calls.Rounded,
		AssumesCut: s.IsCut, Fill: s.fill(), speeds: s.speedsOf(r.Usage), tops: tops{s.shape.topUsed(r.Usage), r.TopBound, r.TopGuarantee},
		site: s, found: r, regular: problem.Regular(), isGuaranteed: isGuaranteed,
	}
	if j.regular && (r.Guarantee > 0 || j.Calls == 0) {
		j.Guarantee = &r.Guarantee
	}
	if r.BySearch {
		j.ForcedBy = "complete search"
	} else if j.Calls > 0 {
		j.ForcedBy = r.Cut.Describe(calls, r.ForcedBy)
	}
	return j
}

// AddOverload is for a routing that was to keep the fullest link light. ECMP's draws stand beside it.
func (j *Routing) AddOverload(draws Draws) {
	j.CongestionBound, j.Overloaded, j.Draws = new(j.found.PeakShare.Float()), &j.found.Overloaded, draws
}

// AddMoves is for a rerouting, and returns what it costs. The old routing had so many calls.
func (j *Routing) AddMoves(r *rearrange.Rerouting, from *fabric.Previous, oldCalls int) (f Facts) {
	j.moves = moves{Moved: &r.Moved, MovedBound: &r.MovedBound, Interrupted: &r.Plan.Interrupted, Steps: new(len(r.Plan.Steps))}
	if j.Overloaded != nil {
		j.Lightest = &r.Lightest
	}
	kept := from.Kept()
	changed, others := 0, ""
	for call, rate := range from.Rates {
		if from.Middle[call] != fabric.NewCall && rate != j.site.Calls.Calls[call].Rate {
			changed++
		}
	}
	if changed > 0 {
		others = fmt.Sprintf(", %d of them at another rate", changed)
	}
	f.Addf("since then", "%d new, %d gone, %d still there%s", len(from.Middle)-kept, oldCalls-kept, kept, others)
	if r.Optimal {
		f.Addf("moved", "%d (optimal)", r.Moved)
	} else {
		f.Addf("moved", "%d, against a lower bound of %d", r.Moved, r.MovedBound)
	}
	plan := suggest.Plural(len(r.Plan.Steps), "step", "steps")
	plan += ", " + suggest.Plural(r.Plan.Interrupted, "call", "calls") + " interrupted"
	if r.Plan.Bystanders > 0 {
		plan += "; " + suggest.Plural(r.Plan.Bystanders, "other call steps aside and comes", "other calls step aside and come") + " back"
	}
	f.Addf("plan", "%s", plan)
	if offer := r.Plan.Gentler; offer != nil {
		calls := suggest.Plural(offer.Interrupted, "call", "calls")
		f.Addf("or else", "%s interrupted for %d moved, with --max-moves %[2]d", calls, offer.Moved)
	}
	return f
}

// AddSteps is for a routing by Figure 1, and returns what each step did.
func (j *Routing) AddSteps(e *rearrange.Explanation) (f Facts) {
	left := len(e.Step) - e.Heavy
	j.steps = steps{&e.Palette, &e.Heavy, &left}
	f.Addf("step 1, palette", "%s", suggest.Plural(e.Palette, "color", "colors"))
	f.Addf("steps 2 and 3, F", "%s, in matchings", suggest.Plural(e.Heavy, "call", "calls"))
	f.Addf("step 4", "%s left, added greedily", suggest.Plural(left, "call", "calls"))
	return f
}

// Facts words the summary. The fabric has so many middle switches to use, or any number for 0.
func (j *Routing) Facts(middle int) (f Facts) {
	s := j.site
	f.Addf("strategy", "%s", j.Strategy)
	if s.IsCut {
		f.Addf("calls", "%d: equal parts of each demand, one for each pair of cables at its ends; bounds and proofs assume that cut", j.Calls)
	} else {
		f.Addf("calls", "%d", j.Calls)
	}
	f.Addf("load", "%s%s at the busiest %s", suggest.Plural(Links(j.Load), "link", "links"), aside(j.LoadGbps), s.endsAre())
	if words := s.Describe(j.regular); !j.regular {
		f.Addf("fabric", "%s, irregular", words)
	} else if !s.Cabling.IsIdeal() {
		f.Addf("fabric", "%s", words)
	}
	if fill, isSet := s.Cabling.Fill(); isSet {
		f.Addf("fill", "at most %s of each cable%s", fill.Percent(), s.ofALink(*j.Fill, j.regular))
	}
	if j.Overloaded == nil {
		f = append(f, s.shape.used(j, middle)...)
		f.Addf("fullest link", "%s", j.fullest())
		return f
	}
	f = append(f, s.shape.given(middle)...)
	f.Addf("fullest link", "%s%s", j.fullest(), j.ifOptimal())
	if j.Calls > 0 {
		bound := Links(*j.CongestionBound) + s.ofALink(*j.CongestionBound, j.regular)
		f.Addf("lower bound", "%s, forced by %s", bound, j.found.PeakCut.Describe(s.Calls, j.found.PeakForcedBy))
	}
	f.Addf("overloaded links", "%d%s", *j.Overloaded, s.AtFill())
	f.Addf("with ECMP hashing", "%s", j.describe(s.ofALink(*j.ECMPMean, j.regular)))
	return f
}

func (j *Routing) fullest() string { return Links(j.Congestion) + aside(j.FullestGbps, j.CapacityGbps) }

func (j *Routing) hasGuarantee() bool { return j.Guarantee != nil && j.isGuaranteed }

// ifOptimal speaks of the middle switches or the fullest link, and never of the moves.
func (j *Routing) ifOptimal() string {
	if j.Optimal && j.Moved == nil || j.Lightest != nil && *j.Lightest {
		return " (optimal)"
	}
	return ""
}

func (s *Site) endsAre() string {
	if len(s.Calls.Calls) > 0 && s.Cabling.End(fabric.Switch{Index: s.Calls.Calls[0].Ingress}).Tier == fabric.HostTier {
		return "host"
	}
	return "switch"
}
