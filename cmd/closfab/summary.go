package main

import (
	"fmt"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

type routeJSON struct {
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

	// With --overload.
	CongestionBound *float64 `json:"congestion_lower_bound,omitempty"`
	ecmpJSON
	Overloaded *int `json:"overloaded_links,omitempty"`

	topJSON
	movesJSON
	stepsJSON
	speedsJSON

	regular      bool
	isGuaranteed bool // the strategy is one that keeps within Guarantee
}

// topJSON is there on three tiers. Its bounds are there only for pods of given sizes.
type topJSON struct {
	TopUsed      *int `json:"top_used,omitempty"`
	TopBound     int  `json:"top_lower_bound,omitempty"`
	TopGuarantee int  `json:"top_guarantee,omitempty"`
}

func (s loaded) topUsed(usage fabric.Usage) *int {
	if s.Cabling.Tiers() == 2 {
		return nil
	}
	return &usage.TopUsed
}

// tierFacts words a routing that fits three tiers. Only pods that were sized have counts to judge.
func (s loaded) tierFacts(f facts, j routeJSON, r *rearrange.Routing) facts {
	if _, isPods := s.Cabling.Pods(); !isPods {
		f.addf("switches in use", "%d middle and %d top", r.MiddleUsed, r.TopUsed)
		return f
	}
	against := func(used, bound int) string {
		if used == bound {
			return " (optimal)"
		}
		return fmt.Sprint(", against a lower bound of ", bound)
	}
	middle, top := fmt.Sprint(r.MiddleUsed, " in a pod"), fmt.Sprint(r.TopUsed, " in a plane")
	if s.sizesMiddle {
		middle += against(r.MiddleUsed, r.LowerBound)
	}
	if s.sizesTop {
		top += strings.Replace(against(r.TopUsed, r.TopBound), "optimal", "optimal for that many planes", 1)
	}
	f.addf("middle switches", "%s", middle)
	f.addf("top switches", "%s", top)
	if j.Guarantee != nil && j.isGuaranteed && (s.sizesMiddle || s.sizesTop) {
		f.addf("guarantee", "%d middle switches in a pod and %d top switches in a plane always suffice", *j.Guarantee, r.TopGuarantee)
	}
	return f
}

// stepsJSON is there with --explain.
type stepsJSON struct {
	Palette *int `json:"palette,omitempty"`
	Heavy   *int `json:"f_size,omitempty"`
	Left    *int `json:"step_4_calls,omitempty"`
}

func explain(e *rearrange.Explanation, f facts) (stepsJSON, facts) {
	left := len(e.Step) - e.Heavy
	f.addf("step 1, palette", "%s", suggest.Plural(e.Palette, "color", "colors"))
	f.addf("steps 2 and 3, F", "%s, in matchings", suggest.Plural(e.Heavy, "call", "calls"))
	f.addf("step 4", "%s left, added greedily", suggest.Plural(left, "call", "calls"))
	return stepsJSON{&e.Palette, &e.Heavy, &left}, f
}

// speedsJSON is there for traffic that is given in speeds.
type speedsJSON struct {
	LoadGbps     *float64 `json:"load_gbps,omitempty"`
	FullestGbps  *float64 `json:"fullest_link_gbps,omitempty"`
	CapacityGbps *float64 `json:"fullest_link_capacity_gbps,omitempty"`
}

func (s loaded) speeds(usage fabric.Usage) speedsJSON {
	if s.LinkSpeed == nil {
		return speedsJSON{}
	}
	fullest := s.Calls.Share(usage.Fullest)
	return speedsJSON{s.gbps(s.Calls.Load()), s.gbps(fullest.Load), s.gbps(fullest.Capacity)}
}

func (s loaded) summarize(problem *rearrange.Problem, r *rearrange.Routing) routeJSON {
	calls := s.Calls
	j := routeJSON{
		Strategy: r.Strategy, Calls: len(calls.Calls), Load: calls.InLinks(calls.Load()), MiddleUsed: r.MiddleUsed, LowerBound: r.LowerBound,
		Optimal: r.Optimal, Congestion: calls.Share(r.Fullest).Float(), Rounded: calls.Rounded, speedsJSON: s.speeds(r.Usage),
	}
	j.Fill = s.fill()
	j.topJSON = topJSON{s.topUsed(r.Usage), r.TopBound, r.TopGuarantee}
	if j.regular = problem.Regular(); j.regular && (r.Guarantee > 0 || j.Calls == 0) {
		j.Guarantee = &r.Guarantee
	}
	if r.BySearch {
		j.ForcedBy = "complete search"
	} else if j.Calls > 0 {
		j.ForcedBy = r.Cut.Describe(calls, r.ForcedBy)
	}
	return j
}

// routeFacts words a summary. The fabric has so many middle switches to use, or any number for 0.
func (s loaded) routeFacts(j routeJSON, r *rearrange.Routing, middle int) (f facts) {
	verdict, fullest := "", links(j.Congestion)+inGbps(j.FullestGbps, j.CapacityGbps)
	if j.Optimal && j.Moved == nil || j.Lightest != nil && *j.Lightest {
		verdict = " (optimal)"
	}
	f.addf("strategy", "%s", j.Strategy)
	f.addf("calls", "%d", j.Calls)
	f.addf("load", "%s%s at the busiest %s", suggest.Plural(links(j.Load), "link", "links"), inGbps(j.LoadGbps), s.endsAre())
	if !s.Cabling.IsIdeal() {
		words := s.describe(j.regular)
		if !j.regular {
			words += ", irregular"
		}
		f.addf("fabric", "%s", words)
	}
	if fill, isSet := s.Cabling.Fill(); isSet {
		f.addf("fill", "at most %s of each cable%s", fill.Percent(), s.ofALink(*j.Fill, j.regular))
	}
	if j.Overloaded != nil {
		if s.Cabling.Tiers() == 2 {
			f.addf("middle switches", "%d", middle)
		}
		f.addf("fullest link", "%s%s", fullest, verdict)
		if j.Calls > 0 {
			bound := links(*j.CongestionBound) + s.ofALink(*j.CongestionBound, j.regular)
			f.addf("lower bound", "%s, forced by %s", bound, r.PeakCut.Describe(s.Calls, r.PeakForcedBy))
		}
		f.addf("overloaded links", "%d%s", *j.Overloaded, s.atFill())
		f.addf("with ECMP hashing", "%s", j.describe(s.ofALink(*j.ECMPMean, j.regular)))
		return f
	}
	if s.Cabling.Tiers() > 2 {
		f = s.tierFacts(f, j, r)
		f.addf("fullest link", "%s", fullest)
		return f
	}
	if j.Moved != nil {
		f.addf("middle switches", "%d", j.MiddleUsed)
		f.addf("fullest link", "%s", fullest)
		return f
	}
	if !j.Optimal && j.Strategy == rearrange.Exact {
		verdict = fmt.Sprintf(" (the optimum is from %d to %d)", j.LowerBound, j.MiddleUsed)
	}
	f.addf("middle switches", "%d%s", j.MiddleUsed, verdict)
	if j.MiddleUsed < middle && j.Calls > 0 {
		f.addf("to spare", "%d, since the calls fit on %d of the %d; --overload spreads the load over all", middle-j.MiddleUsed, j.MiddleUsed, middle)
	}
	if j.ForcedBy != "" {
		f.addf("lower bound", "%d, forced by %s", j.LowerBound, j.ForcedBy)
	}
	switch {
	case j.Guarantee == nil || !j.isGuaranteed:
	case s.Calls.General:
		f.addf("guarantee", "%d: ⌈2.25·load%s⌉, or what Vizing's theorem allows for F if that is more", *j.Guarantee, j.byFill())
	case s.Cabling.Parallel() > 1:
		f.addf("guarantee", "%d = ⌈2.25·load%s ÷ %d⌉", *j.Guarantee, j.byFill(), s.Cabling.Parallel())
	default:
		f.addf("guarantee", "%d = ⌈2.25·load%s⌉", *j.Guarantee, j.byFill())
	}
	f.addf("fullest link", "%s", fullest)
	return f
}

// byFill is the fill's part in the guarantee.
func (j routeJSON) byFill() string {
	if j.Fill == nil {
		return ""
	}
	return " ÷ fill"
}

func (s loaded) endsAre() string {
	if len(s.Calls.Calls) > 0 && s.Cabling.End(fabric.Switch{Index: s.Calls.Calls[0].Ingress}).Tier == fabric.HostTier {
		return "host"
	}
	return "switch"
}
