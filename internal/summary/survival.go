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
	"github.com/closfab/closfab/rearrange"
)

// A Survival is what becomes of the calls after each single failure, on planned paths.
type Survival struct {
	Finding       string
	Rows, Details [][]string // for each group of failures, and for each failure
	Failures      []Failure
	Lost          int // the failures that are not survived
}

// SurvivalCaption explains the rows of a [Survival].
const SurvivalCaption = "Worst first. A row stands for the failures of one kind that come to the same, and ≤ marks the highest of their figures. " +
	"“Moved” and “fullest link” are of the routing with the fewest moves found, or of the lightest overload where the calls do not fit. " +
	"“With any moves” is the lightest fullest link found."

// A Failure is one of them, as JSON has it.
type Failure struct {
	Failure    string   `json:"failure"`
	Routed     bool     `json:"routed"`
	Proved     bool     `json:"proved"`
	Moved      *int     `json:"moved"` // null, as are the rest, where a call has no path
	Congestion *float64 `json:"congestion"`
	Least      *float64 `json:"least_congestion"`
	LeastBound *float64 `json:"least_congestion_lower_bound"`
}

// Survival words some failures.
func (s *Site) Survival(problem *rearrange.Problem, failures []rearrange.Failure) *Survival {
	tightest := tightestFirst(failures)
	return &Survival{
		Finding: s.survivalFinding(problem, tightest), Rows: s.groupRows(grouped(tightest)), Details: s.failureRows(tightest),
		Failures: failuresJSON(failures), Lost: len(failures) - countOf(failures, survived),
	}
}

func failuresJSON(failures []rearrange.Failure) []Failure {
	list := []Failure{}
	for _, f := range failures {
		j := Failure{Failure: f.Part, Routed: f.Routed, Proved: f.Proved}
		if outcomeOf(f) != cutOff {
			j.Moved, j.Congestion = &f.Moved, &f.Congestion
			j.Least, j.LeastBound = new(f.Lightest.Float()), new(f.LightestBound.Float())
		}
		list = append(list, j)
	}
	return list
}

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

// survivalFinding gives the verdict, the worst failures and the room to grow, a line each. The tightest failure is first.
func (s *Site) survivalFinding(problem *rearrange.Problem, failures []rearrange.Failure) string {
	if len(failures) == 0 || len(s.Calls.Calls) == 0 {
		return "There are no calls, so no failure matters."
	}
	worst, within := failures[0], ""
	if fill, isSet := s.Cabling.Fill(); isSet {
		within = " within " + fill.Percent() + " of each cable"
	}
	var lines []string
	if lost := len(failures) - countOf(failures, survived); lost > 0 {
		proved := countOf(failures, cutOff, provedLost)
		when := fmt.Sprintf("After %d of the %d single failures", lost, len(failures))
		lines = append(lines, lossFinding(when, within, proved, lost), fmt.Sprintf("The worst is %s: %v.", worst.Part, worst.Why))
	} else {
		busiest := slices.MaxFunc(failures, func(a, b rearrange.Failure) int { return cmp.Compare(a.Moved, b.Moved) })
		lines = append(lines,
			fmt.Sprintf("The calls survive each of the %d single failures%s.", len(failures), within),
			fmt.Sprintf("The tightest is %s: with any moves, the lightest fullest link found is %s.", worst.Part, s.fullness(worst.Lightest)),
			fmt.Sprintf("The most disruptive is %s, which moves %s.", busiest.Part, suggest.Plural(busiest.Moved, "call", "calls")))
	}
	return strings.Join(append(lines, growthFinding(problem.Growth(failures))...), "\n")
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

// failureRows has a row for each failure.
func (s *Site) failureRows(failures []rearrange.Failure) [][]string {
	rows := [][]string{{"failure", "calls fit", "moved", "fullest link", "with any moves", "lower bound"}}
	for i, f := range failures {
		bound := ""
		if outcomeOf(f) != cutOff {
			bound = Links(f.LightestBound.Float())
		}
		rows = append(rows, append(s.groupCells(failures[i:i+1]), bound))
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
