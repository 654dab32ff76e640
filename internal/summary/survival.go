package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/internal/units"
)

// A Scheme is a way of routing that a verdict can be about.
type Scheme string

// The values of --routing.
const (
	PlannedPaths Scheme = "planned"
	EvenECMP     Scheme = "ecmp"
	WeightedECMP Scheme = "wcmp"
)

func (s Scheme) String() string {
	switch s {
	case EvenECMP:
		return "ECMP"
	case WeightedECMP:
		return "weighted ECMP"
	}
	return string(s)
}

// A Survival is what becomes of some traffic after each single failure, under each routing.
type Survival struct {
	Scheme         Scheme // that the verdict is about
	Even, Weighted *demands.Outcome
	Planned        *Planned // nil until the search has ended, or if there is none

	site    *Site
	traffic *demands.Traffic
}

// Survival starts one, whose outcomes are still to be set.
func (s *Site) Survival(traffic *demands.Traffic, scheme Scheme) *Survival {
	return &Survival{Scheme: scheme, site: s, traffic: traffic}
}

// hashing returns the ECMP that the verdict is about, or that it is set against.
func (v *Survival) hashing() (Scheme, *demands.Outcome) {
	if v.Scheme == WeightedECMP {
		return WeightedECMP, v.Weighted
	}
	return EvenECMP, v.Even
}

func (v *Survival) limit() float64 {
	fill, _ := v.site.Cabling.Fill()
	return fill.Float()
}

// slack is how far above the limit a load is still within it, since ECMP's shares are floats.
const slack = 1e-9

func (v *Survival) holds(share float64) bool { return share <= v.limit()+slack }

func (v *Survival) lost(o *demands.Outcome) (count int) {
	for _, state := range o.Failures {
		if !v.holds(state.Fullest) {
			count++
		}
	}
	return count
}

func (v *Survival) survives(o *demands.Outcome) bool {
	return v.holds(o.Today.Fullest) && v.lost(o) == 0
}

// Refusal is nil if the traffic survives under the routing that the verdict is about.
func (v *Survival) Refusal() error {
	scheme, o := v.hashing()
	switch {
	case v.Planned != nil && v.Planned.Err != nil:
		return fmt.Errorf("before any failure: %w", v.Planned.Err)
	case v.Planned != nil && v.Planned.lost() > 0:
		return fmt.Errorf("with planned paths, %d of the %d single failures are not survived", v.Planned.lost(), len(v.Planned.Failures))
	case v.Planned != nil || v.survives(o):
		return nil
	case v.lost(o) == 0:
		return fmt.Errorf("under %v, the traffic does not fit before any failure", scheme)
	}
	return fmt.Errorf("under %v, %d of the %d single failures are not survived", scheme, v.lost(o), len(o.Failures))
}

func (v *Survival) within() string {
	if fill, isSet := v.site.Cabling.Fill(); isSet {
		return " within " + fill.Percent() + " of each cable"
	}
	return ""
}

func allOf(failures int) string {
	if failures == 1 {
		return "the one single failure"
	}
	return fmt.Sprintf("all %d single failures", failures)
}

// Verdict names its routing, and then says how another fares.
func (v *Survival) Verdict() string {
	if len(v.traffic.List) == 0 {
		return "There are no calls, so no failure matters."
	}
	scheme, o := v.hashing()
	if v.Planned != nil {
		return v.plannedVerdict() + " " + v.beside(EvenECMP, v.Even)
	}
	other := v.beside(WeightedECMP, v.Weighted)
	if scheme == WeightedECMP {
		other = v.beside(EvenECMP, v.Even)
	}
	switch {
	case v.survives(o):
		return fmt.Sprintf("Under %v, the traffic survives %s%s. %s", scheme, allOf(len(o.Failures)), v.within(), other)
	case o.Today.CutOff != nil:
		return fmt.Sprintf("Under %v, as under any routing, some traffic has no path even before any failure.", scheme)
	case !v.holds(o.Today.Fullest):
		return fmt.Sprintf("Under %v, the traffic does not fit%s even before any failure. %s", scheme, v.within(), other)
	}
	return fmt.Sprintf("Under %v, the traffic does not survive %d of the %d single failures%s. %s", scheme, v.lost(o), len(o.Failures), v.within(), other)
}

// beside is a sentence on a second routing, to follow the verdict.
func (v *Survival) beside(scheme Scheme, o *demands.Outcome) string {
	switch first := v.Refusal() == nil; {
	case first && v.survives(o):
		return fmt.Sprintf("It does under %v too.", scheme)
	case first:
		return fmt.Sprintf("Under %v it does not.", scheme)
	case v.survives(o):
		return fmt.Sprintf("Under %v it survives %s.", scheme, allOf(len(o.Failures)))
	}
	return fmt.Sprintf("Under %v it does not survive either.", scheme)
}

// Routings has a row for each, side by side.
func (v *Survival) Routings() [][]string {
	rows := [][]string{{"routing", "today", "worst failure", "failures above " + v.percent(v.limit()), "traffic can"}}
	if v.Planned != nil {
		rows = append(rows, v.plannedRow())
	}
	return append(rows, v.hashedRow(WeightedECMP, v.Weighted), v.hashedRow(EvenECMP, v.Even))
}

func (v *Survival) hashedRow(scheme Scheme, o *demands.Outcome) []string {
	worst := o.Today
	if len(o.Failures) > 0 && o.Today.CutOff == nil {
		worst = worstFirst(o.Failures)[0]
	}
	return []string{
		scheme.String(), v.percent(o.Today.Fullest), v.without(worst.Fullest, worst.Failed),
		fmt.Sprintf("%d of %d", v.lost(o), len(o.Failures)), growthBy(v.limit() / max(worst.Fullest, o.Today.Fullest)),
	}
}

func (v *Survival) plannedRow() []string {
	p := v.Planned
	if p.Err != nil {
		return []string{PlannedPaths.String(), "no routing", "", "", ""}
	}
	today := v.percent(v.site.Calls.Share(p.Today.Fullest).Float())
	if len(p.Failures) == 0 {
		return []string{PlannedPaths.String(), today, today, "0 of 0", growthBy(v.limit() / v.site.Calls.Share(p.Today.Fullest).Float())}
	}
	worst, factor := tightestFirst(p.Failures)[0], math.Inf(1)
	if shown, _ := p.Problem.Growth(p.Failures); shown != nil {
		factor, _ = shown.Float64()
	}
	lost := fmt.Sprintf("%d of %d", p.lost(), len(p.Failures))
	if open := countOf(p.Failures, notFound); open > 0 {
		lost += fmt.Sprintf(", %d unproved", open)
	}
	return []string{PlannedPaths.String(), today, v.without(lightestOf(worst), worst.Failed), lost, growthBy(factor)}
}

func worstFirst(states []demands.State) []demands.State {
	return slices.SortedStableFunc(slices.Values(states), func(a, b demands.State) int { return cmp.Compare(b.Fullest, a.Fullest) })
}

func (v *Survival) partName(part fabric.Part) string {
	return Printable(pathcells.PartName(v.traffic.Topology, part))
}

func (v *Survival) hopName(hop fabric.Hop) string {
	return Printable(pathcells.HopName(v.traffic.Topology, hop))
}

func (v *Survival) without(share float64, part fabric.Part) string {
	if part == nil || share == 0 {
		return v.percent(share)
	}
	return v.percent(share) + " without " + v.partName(part)
}

// percent has as many decimals as it takes to stay on its own side of the limit.
func (v *Survival) percent(share float64) string {
	if math.IsInf(share, 1) {
		return "no path"
	}
	const mostDecimals = 8
	for decimals := 0; ; decimals++ {
		text := strconv.FormatFloat(100*share, 'f', decimals, 64)
		shown, _ := strconv.ParseFloat(text, 64)
		isFaithful := v.holds(shown/100) == v.holds(share) && (share != v.limit() || math.Abs(shown/100-share) < slack)
		if isFaithful || decimals == mostDecimals {
			return text + "%"
		}
	}
}

// growthBy words a factor that all traffic can be multiplied by. It rounds so that the words are true.
func growthBy(factor float64) string {
	change := math.Floor(100*(factor-1) + 100*slack)
	switch {
	case factor == 0:
		return "not reach every end"
	case math.IsInf(factor, 1):
		return "grow freely"
	case change == -100:
		return "must fall by over 99%"
	case change < 0:
		return fmt.Sprintf("must fall by %.0f%%", -change)
	case change > 0:
		return fmt.Sprintf("grow by %.0f%%", change)
	case factor > 1+slack:
		return "grow by under 1%"
	}
	return "not grow"
}

// someOf lists the first few names.
func someOf(names []string) string {
	const most = 4
	text := Printable(strings.Join(names[:min(len(names), most)], ", "))
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}

// CutOff has a sentence for each of the first failures that leave an end with no path.
func (v *Survival) CutOff() (lines []string) {
	const most = 3
	if ends := v.Even.Today.CutOff; ends != nil {
		return []string{"Cut off already: " + someOf(ends) + "."}
	}
	cutting := slices.DeleteFunc(slices.Clone(v.Even.Failures), func(s demands.State) bool { return s.CutOff == nil })
	for _, state := range cutting[:min(len(cutting), most)] {
		lines = append(lines, fmt.Sprintf("The failure of %s cuts off %s.", v.partName(state.Failed), someOf(state.CutOff)))
	}
	if more := len(cutting) - most; more > 0 {
		lines = append(lines, suggest.Plural(more, "more failure cuts", "more failures cut")+" off some end.")
	}
	return lines
}

// Caveats say what the ECMP rows leave out.
func (v *Survival) Caveats() []string {
	lines := []string{"The ECMP figures are for many small flows. Large ones fare worse."}
	if loops := v.traffic.Loops(); loops > 0 {
		lines = append(lines, suggest.Plural(loops, "demand from an end to itself uses", "demands from an end to itself use")+" no cable in them.")
	}
	return lines
}

// FillFirst returns a heading, and a row for each of so many cables that fill first. There is no row if none carries anything.
func (v *Survival) FillFirst(most int) (heading string, rows [][]string) {
	scheme, o := v.hashing()
	rows = [][]string{{"cable", "capacity", "today", "at worst"}}
	for _, s := range o.Strains[:min(len(o.Strains), most)] {
		rows = append(rows, []string{v.hopName(s.Hop), v.amount(float64(s.Capacity)), v.percent(s.Today), v.without(s.Worst, s.Without)})
	}
	return fmt.Sprintf("Under %v, the cables that fill first are:", scheme), rows
}

// amount words some units as a speed, or else in links. It rounds up to four digits.
func (v *Survival) amount(load float64) string {
	size := load / float64(v.site.Calls.Capacity)
	if link := v.site.gbps(v.site.Calls.Capacity); link != nil {
		size *= *link
	}
	step := math.Pow10(int(math.Floor(math.Log10(size))) - 3)
	text := units.Format(step*math.Ceil(size/step-slack), 10)
	if v.site.LinkSpeed == nil {
		return suggest.Plural(text, "link", "links")
	}
	return units.Speed(text)
}

// after returns each failure's state.
func byPart(o *demands.Outcome) map[fabric.Part]demands.State {
	states := map[fabric.Part]demands.State{nil: o.Today}
	for _, state := range o.Failures {
		states[state.Failed] = state
	}
	return states
}
