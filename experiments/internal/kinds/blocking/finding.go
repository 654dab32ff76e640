package blocking

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// loss words the blocking inside the fabric, and never as a bare zero, nor as its target.
func (r *resultRow) loss() string {
	switch value := r.Inside.Value; {
	case r.IsNoneProved:
		return "none, proved"
	case r.IsCold && value == 0:
		return "none seen (not warmed up)"
	case r.IsCold:
		return figure.Scientific(value, 2, r.Target) + " (not warmed up)"
	case r.IsUntrusted && value != 0:
		return figure.Scientific(value, 2, r.Target) + " (untrusted)"
	}
	return r.proportion(r.Inside)
}

func (r *resultRow) proportion(e table.Estimate) string {
	if e.Value == 0 {
		return "< " + figure.UpperLimit(e.High, r.Target)
	}
	return figure.Scientific(e.Value, 3, r.Target)
}

// interval words the limits of the blocking inside: as a margin if that is small, and otherwise in full.
func (r *resultRow) interval() string {
	e := r.Inside
	if margin := math.Ceil(100 * max(e.High-e.Value, e.Value-e.Low) / e.Value); margin <= 30 {
		return fmt.Sprintf(" ±%.0f%%", margin)
	}
	low := strings.Replace(figure.LowerLimit(e.Low, r.Target), "0.0e+00", "0", 1)
	return " (" + low + " to " + figure.UpperLimit(e.High, r.Target) + ")"
}

// underOnePower words it with its limits for a narrow column, as in 6.2 (0.1–68)e-05. The limits are rounded outward.
func (r *resultRow) underOnePower() string {
	value, power, _ := strings.Cut(figure.Scientific(r.Inside.Value, 2, r.Target), "e")
	exponent, _ := strconv.Atoi(power) // it was just written
	tenths := func(limit float64) float64 { return 10 * limit / math.Pow10(exponent) }
	return fmt.Sprintf("%s (%g–%g)e%s", value, math.Floor(tenths(r.Inside.Low))/10, math.Ceil(tenths(r.Inside.High))/10, power)
}

func brief(r *kind.Results) *table.Table {
	t := r.Summary
	return figure.Pivot(t, nil, func(row int) string {
		text := rowOf(t, row).loss()
		if rowOf(t, row).Inside.Value > 0 && !rowOf(t, row).IsUntrusted {
			text += rowOf(t, row).interval()
			if r.ForPaper && strings.HasSuffix(text, ")") {
				text = rowOf(t, row).underOnePower()
			}
		}
		if rowOf(t, row).MissedPrecision {
			text += "*"
		}
		if rowOf(t, row).TargetFor == config.EachClass && !rowOf(t, row).IsNoneProved && !isCold(t, row) {
			text += ", any class < " + figure.UpperLimit(rowOf(t, row).WorstClass.High, rowOf(t, row).Target)
		}
		return text
	})
}

func finding(r *kind.Results) string {
	t, lines := r.Summary, []string{coldNote(r.Summary), cmp.Or(targetFinding(r), needsFinding(r.Summary)), guarantees(r.Summary), lossFinding(r), drawsNote(r.Summary)}
	if untrusted := len(t.Filter(func(row int) bool { return rowOf(t, row).IsUntrusted && !isCold(t, row) }).Rows); untrusted > 0 {
		lines = append(lines, fmt.Sprintf("Not trusted, for resting on too few paths: %d of the %d estimates.", untrusted, len(t.Rows)))
	}
	if missed := len(t.Where("precision_met", "0").Rows); missed > 0 {
		lines = append(lines, fmt.Sprintf("%d of the %d rows, marked *, missed the precision asked for.", missed, len(t.Rows)))
	}
	return figure.Lines(append(lines, loadNotes(t, r.Classes)...)...)
}

// needsFinding stands in for the answer to a target.
func needsFinding(t *table.Table) string {
	if figure.IsCold(t) || rowOf(t, 0).MiddleText == "" {
		return ""
	}
	lostNone := func(row int) bool { return rowOf(t, row).Inside.Value == 0 && !rowOf(t, row).IsUntrusted }
	text, answers := figure.Needs(t, "The fewest middle switches tried from which a strategy lost no call inside:", lostNone, func(row int) string {
		var remark string
		if rowOf(t, row).IsNoneProved {
			remark = ", where loss is ruled out"
		}
		if rowOf(t, row).MovesMax > 0 {
			remark += fmt.Sprintf(", moving %s calls for each that it admits, and at most %s for one",
				units.Format(rowOf(t, row).MovesMean, 2), rowOf(t, row).MovesMaxText)
		}
		return remark
	})
	if text == "" || answers == nil {
		return cmp.Or(text, "To learn how many middle switches are needed, sweep fabric.middle.")
	}
	loosest := slices.MaxFunc(answers, func(a, b int) int {
		return cmp.Compare(rowOf(t, a).Inside.High, rowOf(t, b).Inside.High)
	})
	if rowOf(t, loosest).IsNoneProved {
		return text
	}
	return text + "\nWhere no loss was seen, that shows only a loss " + rowOf(t, loosest).loss() + ", at 95%. To design for less, give a target."
}

// guarantees checks the theorems against the counts.
func guarantees(t *table.Table) string {
	proved := t.Where("none_proved", "1")
	if len(proved.Rows) == 0 {
		return ""
	} else if rowOf(proved, proved.Largest("fabric_lost")).FabricLost > 0 {
		return "A call was lost inside where a theorem rules that out. That is a fault in closfab; please report it."
	}
	return fmt.Sprintf("The guarantee held for %s: no call was lost inside where a theorem rules that out.", figure.And(proved.Distinct("strategy")))
}

var contest = figure.Contest{
	Column: "fabric_blocking", Wins: "lost the fewest calls inside the fabric",
	Trial: func(t *table.Table, row int) float64 {
		if estimate := trialOf(t, row).SplittingEstimate; !math.IsNaN(estimate) {
			return estimate
		}
		return trialOf(t, row).FabricLost / (trialOf(t, row).Offered - trialOf(t, row).PortLost)
	},
	Losses: func(t *table.Table, row int) float64 {
		if trialOf(t, row).SplittingEstimate > 0 { // it rests on no count
			return math.Inf(1)
		}
		return trialOf(t, row).FabricLost
	},
}

func lossFinding(r *kind.Results) string {
	t := r.Summary
	busiest := rowOf(t, t.Largest("port_blocking"))
	atThePorts := "The highest blocking at the ports was " + busiest.proportion(busiest.AtPorts) + "."
	switch nothingLost := rowOf(t, t.Largest("fabric_blocking")).Inside.Value == 0; {
	case len(t.Where("none_proved", "1").Rows) == len(t.Rows):
		return "Loss inside the fabric: none, proved. A theorem rules it out at every point, but not loss at the ports.\n" + atThePorts
	case nothingLost && coldNote(t) != "":
		return "No call was refused inside the fabric, but that gives no limit."
	case nothingLost && slices.Contains(t.Distinct("trusted"), "0"):
		return "No loss was found inside the fabric. The limits in the table are not all trusted.\n" + atThePorts
	case nothingLost:
		return fmt.Sprintf("No call was refused inside the fabric: fabric blocking is %s at 95%%.\n%s", rowOf(t, t.Largest("fabric_blocking_high")).loss(), atThePorts)
	}
	shared := *r
	if shared.Summary = figure.Shared(t); len(shared.Summary.Rows) == 0 {
		return ""
	}
	return figure.Lines(contest.Verdict(&shared), rangeOfLoss(t, contest.Order(shared.Summary)[0]), price(t))
}

func rangeOfLoss(t *table.Table, strategy string) string {
	own := t.Where("strategy", strategy)
	if len(own.Where("none_proved", "1").Rows) == len(own.Rows) {
		return "With " + strategy + ", fabric blocking was none, proved, at every point."
	}
	low, high := own.Smallest("fabric_blocking_high"), own.Largest("fabric_blocking")
	text := fmt.Sprintf("With %s, fabric blocking was %s%s", strategy, rowOf(own, high).loss(), figure.WhereIs(own, high))
	if low != high {
		text += fmt.Sprintf(", and %s%s", rowOf(own, low).loss(), figure.WhereIs(own, low))
	}
	return text + "."
}

// price is "" if no call moved.
func price(t *table.Table) string {
	most := t.Largest("moves_mean")
	if rowOf(t, most).MovesMax == 0 {
		return ""
	}
	strategy := rowOf(t, most).Strategy
	mover := t.Where("strategy", strategy)
	return fmt.Sprintf("The price: %s moved up to %s calls for each that it admitted, and at most %s for one.",
		strategy, units.Format(rowOf(t, most).MovesMean, 2), rowOf(mover, mover.Largest("moves_max")).MovesMaxText)
}
