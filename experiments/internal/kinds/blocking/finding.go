package blocking

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/internal/units"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// loss words a proportion, and never as a bare zero, nor as its target.
func loss(t *table.Table, row int, column string) string {
	inside, target := column == "fabric_blocking", t.Number(row, "target")
	switch value := t.Number(row, column); {
	case inside && t.Text(row, "none_proved") == "1":
		return "none, proved"
	case inside && isCold(t, row) && value == 0:
		return "none seen (not warmed up)"
	case inside && isCold(t, row):
		return figure.Scientific(value, 2, target) + " (not warmed up)"
	case value == 0:
		return "< " + figure.UpperLimit(t.Number(row, column+"_high"), target)
	case inside && t.Text(row, "trusted") == "0":
		return figure.Scientific(value, 2, target) + " (untrusted)"
	default:
		return figure.Scientific(value, 3, target)
	}
}

// interval words an estimate's limits: as a margin if that is small, and otherwise in full.
func interval(t *table.Table, row int) string {
	value, low, high := t.Number(row, "fabric_blocking"), t.Number(row, "fabric_blocking_low"), t.Number(row, "fabric_blocking_high")
	if margin := math.Ceil(100 * max(high-value, value-low) / value); margin <= 30 {
		return fmt.Sprintf(" ±%.0f%%", margin)
	}
	target := t.Number(row, "target")
	return " (" + strings.Replace(figure.LowerLimit(low, target), "0.0e+00", "0", 1) + " to " + figure.UpperLimit(high, target) + ")"
}

// underOnePower words an estimate with its limits for a narrow column, as in 6.2 (0.1–68)e-05. The limits are rounded outward.
func underOnePower(t *table.Table, row int) string {
	value, power, _ := strings.Cut(figure.Scientific(t.Number(row, "fabric_blocking"), 2, t.Number(row, "target")), "e")
	exponent, _ := strconv.Atoi(power) // it was just written
	tenths := func(column string) float64 { return 10 * t.Number(row, column) / math.Pow10(exponent) }
	return fmt.Sprintf("%s (%g–%g)e%s", value, math.Floor(tenths("fabric_blocking_low"))/10, math.Ceil(tenths("fabric_blocking_high"))/10, power)
}

func brief(r *kind.Results) *table.Table {
	t := r.Summary
	return figure.Pivot(t, nil, func(row int) string {
		text := loss(t, row, "fabric_blocking")
		if t.Number(row, "fabric_blocking") > 0 && t.Text(row, "trusted") != "0" {
			text += interval(t, row)
			if r.ForPaper && strings.HasSuffix(text, ")") {
				text = underOnePower(t, row)
			}
		}
		if t.Text(row, "precision_met") == "0" {
			text += "*"
		}
		if t.Text(row, "target_for") == config.EachClass && t.Text(row, "none_proved") != "1" && !isCold(t, row) {
			text += ", any class < " + figure.UpperLimit(t.Number(row, "worst_class_blocking_high"), t.Number(row, "target"))
		}
		return text
	})
}

func finding(r *kind.Results) string {
	t, lines := r.Summary, []string{coldNote(r.Summary), cmp.Or(targetFinding(r), needsFinding(r.Summary)), guarantees(r.Summary), lossFinding(r), drawsNote(r.Summary)}
	if untrusted := len(t.Filter(func(row int) bool { return t.Text(row, "trusted") == "0" && !isCold(t, row) }).Rows); untrusted > 0 {
		lines = append(lines, fmt.Sprintf("Not trusted, for resting on too few paths: %d of the %d estimates.", untrusted, len(t.Rows)))
	}
	if missed := len(t.Where("precision_met", "0").Rows); missed > 0 {
		lines = append(lines, fmt.Sprintf("%d of the %d rows, marked *, missed the precision asked for.", missed, len(t.Rows)))
	}
	return figure.Lines(append(lines, loadNotes(t, r.Classes)...)...)
}

// needsFinding stands in for the answer to a target.
func needsFinding(t *table.Table) string {
	if figure.IsCold(t) || t.Text(0, "middle") == "" {
		return ""
	}
	lostNone := func(row int) bool { return t.Number(row, "fabric_blocking") == 0 && t.Text(row, "trusted") != "0" }
	text, answers := figure.Needs(t, "The fewest middle switches tried from which a strategy lost no call inside:", lostNone, func(row int) string {
		var remark string
		if t.Text(row, "none_proved") == "1" {
			remark = ", where loss is ruled out"
		}
		if t.Number(row, "moves_max") > 0 {
			remark += fmt.Sprintf(", moving %s calls for each that it admits, and at most %s for one",
				units.Format(t.Number(row, "moves_mean"), 2), t.Text(row, "moves_max"))
		}
		return remark
	})
	if text == "" || answers == nil {
		return cmp.Or(text, "To learn how many middle switches are needed, sweep fabric.middle.")
	}
	loosest := slices.MaxFunc(answers, func(a, b int) int {
		return cmp.Compare(t.Number(a, "fabric_blocking_high"), t.Number(b, "fabric_blocking_high"))
	})
	if t.Text(loosest, "none_proved") == "1" {
		return text
	}
	return text + "\nWhere no loss was seen, that shows only a loss " + loss(t, loosest, "fabric_blocking") + ", at 95%. To design for less, give a target."
}

// guarantees checks the theorems against the counts.
func guarantees(t *table.Table) string {
	proved := t.Where("none_proved", "1")
	if len(proved.Rows) == 0 {
		return ""
	} else if proved.Number(proved.Largest("fabric_lost"), "fabric_lost") > 0 {
		return "A call was lost inside where a theorem rules that out. That is a fault in closfab; please report it."
	}
	return fmt.Sprintf("The guarantee held for %s: no call was lost inside where a theorem rules that out.", figure.And(proved.Distinct("strategy")))
}

var contest = figure.Contest{
	Column: "fabric_blocking", Wins: "lost the fewest calls inside the fabric",
	Trial: func(t *table.Table, row int) float64 {
		if estimate := t.Number(row, "splitting_estimate"); !math.IsNaN(estimate) {
			return estimate
		}
		return t.Number(row, "fabric_lost") / (t.Number(row, "offered") - t.Number(row, "port_lost"))
	},
	Losses: func(t *table.Table, row int) float64 {
		if t.Number(row, "splitting_estimate") > 0 { // it rests on no count
			return math.Inf(1)
		}
		return t.Number(row, "fabric_lost")
	},
}

func lossFinding(r *kind.Results) string {
	t := r.Summary
	atThePorts := "The highest blocking at the ports was " + loss(t, t.Largest("port_blocking"), "port_blocking") + "."
	switch nothingLost := t.Number(t.Largest("fabric_blocking"), "fabric_blocking") == 0; {
	case len(t.Where("none_proved", "1").Rows) == len(t.Rows):
		return "Loss inside the fabric: none, proved. A theorem rules it out at every point, but not loss at the ports.\n" + atThePorts
	case nothingLost && coldNote(t) != "":
		return "No call was refused inside the fabric, but that gives no limit."
	case nothingLost && slices.Contains(t.Distinct("trusted"), "0"):
		return "No loss was found inside the fabric. The limits in the table are not all trusted.\n" + atThePorts
	case nothingLost:
		return fmt.Sprintf("No call was refused inside the fabric: fabric blocking is %s at 95%%.\n%s", loss(t, t.Largest("fabric_blocking_high"), "fabric_blocking"), atThePorts)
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
	text := fmt.Sprintf("With %s, fabric blocking was %s%s", strategy, loss(own, high, "fabric_blocking"), figure.WhereIs(own, high))
	if low != high {
		text += fmt.Sprintf(", and %s%s", loss(own, low, "fabric_blocking"), figure.WhereIs(own, low))
	}
	return text + "."
}

// price is "" if no call moved.
func price(t *table.Table) string {
	most := t.Largest("moves_mean")
	if t.Number(most, "moves_max") == 0 {
		return ""
	}
	strategy := t.Text(most, "strategy")
	mover := t.Where("strategy", strategy)
	return fmt.Sprintf("The price: %s moved up to %s calls for each that it admitted, and at most %s for one.",
		strategy, units.Format(t.Number(most, "moves_mean"), 2), mover.Text(mover.Largest("moves_max"), "moves_max"))
}
