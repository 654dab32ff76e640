package summary

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// Planned is what becomes of the calls after each single failure, on planned paths.
type Planned struct {
	Problem  *rearrange.Problem
	Today    fabric.Usage
	Failures []rearrange.Failure

	// Err, unless nil, says why there is no routing before any failure. The rest is then empty.
	Err error
}

const plannedCaption = "“Moved” and “fullest link” are of the routing with the fewest moves found, or of the lightest overload where the calls do not fit. " +
	"“With any moves” is the lightest fullest link found."

// isImpossible reports whether it is proved that there is no routing before any failure.
func (p *Planned) isImpossible() bool {
	no, notRouted := errors.AsType[*rearrange.NotRoutedError](p.Err)
	_, hasNoPath := errors.AsType[*rearrange.PathError](p.Err)
	return hasNoPath || notRouted && no.Proved
}

func (p *Planned) lost() int { return len(p.Failures) - countOf(p.Failures, survived) }

// An outcome is what becomes of the calls after a failure. The worst is first.
type outcome int

const (
	cutOff outcome = iota
	provedLost
	notFound
	survived
)

func outcomeOf(f rearrange.Failure) outcome {
	switch {
	case math.IsInf(f.Congestion, 1):
		return cutOff
	case f.Routed:
		return survived
	case f.Proved:
		return provedLost
	}
	return notFound
}

// lightestOf is infinite where a call has no path.
func lightestOf(f rearrange.Failure) float64 {
	if outcomeOf(f) == cutOff {
		return f.Congestion
	}
	return f.Lightest.Float()
}

func (o outcome) String() string {
	return [...]string{"no, proved", "no, proved", "not found", "yes"}[o]
}

func countOf(failures []rearrange.Failure, outcomes ...outcome) (count int) {
	for _, f := range failures {
		if slices.Contains(outcomes, outcomeOf(f)) {
			count++
		}
	}
	return count
}

// tightestFirst orders failures by the room that they leave. Those that are not survived have none.
func tightestFirst(failures []rearrange.Failure) []rearrange.Failure {
	return slices.SortedStableFunc(slices.Values(failures), func(a, b rearrange.Failure) int {
		if byOutcome := cmp.Compare(outcomeOf(a), outcomeOf(b)); byOutcome != 0 || outcomeOf(a) == cutOff {
			return byOutcome
		}
		return b.Lightest.Compare(a.Lightest)
	})
}

// grouped puts together the failures that come to the same: one kind of part, one
// outcome, and a lightest fullest link in the same hundredth. It keeps their order.
func grouped(failures []rearrange.Failure) (groups [][]rearrange.Failure) {
	type key struct {
		kind      string
		outcome   outcome
		hundredth int64
	}
	places := map[key]int{}
	for _, f := range failures {
		k := key{outcome: outcomeOf(f)}
		k.kind, _, _ = strings.Cut(f.Part, " ")
		if k.outcome != cutOff {
			k.hundredth = f.Lightest.Of(100)
		}
		if _, isKnown := places[k]; !isKnown {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], f)
	}
	return groups
}

// plannedVerdict is one sentence, and a second on what is proved.
func (v *Survival) plannedVerdict() string {
	p := v.Planned
	switch {
	case p.isImpossible():
		proof := "That is proved."
		if v.site.IsCut {
			proof = "That is proved, where each demand is cut equally among its ends' cables."
		}
		return fmt.Sprintf("With planned paths, the calls do not fit%s even before any failure. %s", v.within(), proof)
	case p.Err != nil:
		return "With planned paths, no routing was found even before any failure."
	case len(p.Failures) == 0:
		return "With planned paths, the traffic survives, since no call needs a part that can fail."
	case p.lost() == 0:
		return fmt.Sprintf("With planned paths, the traffic survives %s%s.", allOf(len(p.Failures)), v.within())
	}
	when := fmt.Sprintf("With planned paths, after %d of the %d single failures", p.lost(), len(p.Failures))
	return lossFinding(when, v.within(), countOf(p.Failures, cutOff, provedLost), p.lost())
}

// PlannedFinding gives the worst failures and the room to grow, a line each. It is nil unless some failure was tried.
func (v *Survival) PlannedFinding() (lines []string) {
	if v.Planned == nil || len(v.Planned.Failures) == 0 || len(v.site.Calls.Calls) == 0 {
		return nil
	}
	failures := tightestFirst(v.Planned.Failures)
	worst := failures[0]
	switch ends := byPart(v.Even)[worst.Failed].CutOff; {
	case ends != nil:
		lines = append(lines, fmt.Sprintf("The worst is %s, which cuts off %s.", worst.Part, someOf(ends)))
	case v.Planned.lost() > 0:
		lines = append(lines, fmt.Sprintf("The worst is %s: %v.", worst.Part, worst.Why))
	default:
		busiest := slices.MaxFunc(failures, func(a, b rearrange.Failure) int { return cmp.Compare(a.Moved, b.Moved) })
		disruption := fmt.Sprintf("The most disruptive is %s, which moves %s.", busiest.Part, suggest.Plural(busiest.Moved, "call", "calls"))
		if busiest.Moved == 0 {
			disruption = "No failure moves a call."
		}
		tightest := fmt.Sprintf("The tightest is %s: with any moves, the lightest fullest link found is %s.", worst.Part, v.site.fullness(worst.Lightest))
		lines = append(lines, tightest, disruption)
	}
	lines = append(lines, growthFinding(v.Planned.Problem.Growth(failures))...)
	if idle := len(v.Even.Failures) - len(failures); idle > 0 {
		lines = append(lines, suggest.Plural(idle, "more cable carries no call, and was", "more cables carry no call, and were")+" not tried.")
	}
	if v.site.IsCut {
		lines = append(lines, CutCaveat)
	}
	return lines
}

// PlannedGroups has a row for each group of failures that come to the same.
func (v *Survival) PlannedGroups() [][]string {
	return v.site.groupRows(grouped(tightestFirst(v.Planned.Failures)))
}

// lossFinding says that the calls do not fit only where that is proved.
func lossFinding(when, within string, proved, lost int) string {
	const advice = "more --steps, or --strategy exact, may settle"
	switch proved {
	case lost:
		return fmt.Sprintf("%s, the calls do not fit%s. That is proved.", when, within)
	case 0:
		return fmt.Sprintf("%s, no routing was found%s. None is proved impossible; %s that.", when, within, advice)
	}
	return fmt.Sprintf("%s, no routing was found%s. For %d of those it is proved impossible; %s the rest.", when, within, proved, advice)
}

// groupRows has a row for each group, under the name of its first failure.
func (s *Site) groupRows(groups [][]rearrange.Failure) [][]string {
	rows := [][]string{{"failure", "calls fit", "moved", "fullest link", "with any moves", "more like it"}}
	for _, group := range groups {
		others := ""
		if len(group) > 1 {
			others = strconv.Itoa(len(group) - 1)
		}
		rows = append(rows, append(s.groupCells(group), others))
	}
	return rows
}

// groupCells gives the highest of each figure, and says so where they differ.
func (s *Site) groupCells(group []rearrange.Failure) []string {
	first := group[0]
	cells := []string{Printable(first.Part), outcomeOf(first).String()}
	if outcomeOf(first) == cutOff {
		return append(cells, "", "no path", "no path")
	}
	var moved []int
	var fullest, lightest []fabric.Share
	for _, f := range group {
		moved, fullest, lightest = append(moved, f.Moved), append(fullest, f.Fullest), append(lightest, f.Lightest)
	}
	return append(cells,
		highest(moved, cmp.Compare, strconv.Itoa),
		highest(fullest, fabric.Share.Compare, s.fullness),
		highest(lightest, fabric.Share.Compare, s.fullness))
}

func highest[Figure int | fabric.Share](figures []Figure, compare func(a, b Figure) int, word func(Figure) string) string {
	least, most := slices.MinFunc(figures, compare), slices.MaxFunc(figures, compare)
	if compare(least, most) == 0 {
		return word(most)
	}
	return "≤ " + word(most)
}
