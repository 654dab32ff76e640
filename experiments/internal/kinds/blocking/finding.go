package blocking

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

// loss words a proportion, and never as a bare zero, nor as its target.
func loss(t *table.Table, row int, column string) string {
	inside, target := column == "fabric_blocking", t.Number(row, "target")
	switch value := t.Number(row, column); {
	case inside && t.Text(row, "none_proved") == "1":
		return "none, proved"
	case value == 0:
		return "< " + figure.Scientific(t.Number(row, column+"_high"), 2, target)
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
	return " (" + strings.Replace(figure.Scientific(low, 2, target), "0.0e+00", "0", 1) + " to " + figure.Scientific(high, 2, target) + ")"
}

func brief(r *kind.Results) *table.Table {
	t := r.Summary
	return figure.Pivot(t, nil, func(row int) string {
		text := loss(t, row, "fabric_blocking")
		if t.Number(row, "fabric_blocking") > 0 && t.Text(row, "trusted") != "0" {
			text += interval(t, row)
		}
		if t.Text(row, "precision_met") == "0" {
			text += "*"
		}
		if t.Text(row, "target_for") == config.EachClass && t.Text(row, "none_proved") != "1" {
			text += ", any class < " + figure.Scientific(t.Number(row, "worst_class_blocking_high"), 2, t.Number(row, "target"))
		}
		return text
	})
}

func finding(r *kind.Results) string {
	t, lines := r.Summary, []string{targetFinding(r), lossFinding(r), drawsNote(r.Summary), unsettledNote(r.Summary)}
	if untrusted := len(t.Where("trusted", "0").Rows); untrusted > 0 {
		lines = append(lines, fmt.Sprintf("Not trusted, for resting on too few paths: %d of the %d estimates.", untrusted, len(t.Rows)))
	}
	if missed := len(t.Where("precision_met", "0").Rows); missed > 0 {
		lines = append(lines, fmt.Sprintf("%d of the %d rows, marked *, missed the precision asked for.", missed, len(t.Rows)))
	}
	return figure.Lines(append(lines, loadNotes(t, r.Classes)...)...)
}

var contest = figure.Contest{Column: "fabric_blocking", Wins: "lost the fewest calls inside the fabric", Ratios: true, Trial: func(t *table.Table, row int) float64 {
	if estimate := t.Number(row, "splitting_estimate"); !math.IsNaN(estimate) {
		return estimate
	}
	return t.Number(row, "fabric_lost") / (t.Number(row, "offered") - t.Number(row, "port_lost"))
}}

// drawsNote says what an interval cannot allow for where failures are drawn.
func drawsNote(t *table.Table) string {
	drawn := t.Filter(func(row int) bool { return t.Text(row, "failure_draws") != "" })
	if len(drawn.Rows) == 0 {
		return ""
	}
	fewest, _ := figure.Extremes(drawn, "failure_draws")
	return fmt.Sprintf("The limits hold only for the draws of the failures that were made, as few as %s. A rarer draw may cause most of the loss.", drawn.Text(fewest, "failure_draws"))
}

// unsettledNote says why some points neither meet a target nor miss it.
func unsettledNote(t *table.Table) string {
	open := t.Filter(func(row int) bool { return standingOf(t, row).Low <= 1 && standingOf(t, row).High > 1 })
	if len(open.Rows) == 0 || len(targets(&kind.Results{Summary: t}).Where("settled", "0").Rows) == 0 {
		return ""
	}
	advice := "raise max_trials or arrivals"
	if len(open.Where("fabric_lost", "0").Where("trusted", "1").Where("fabric_blocking", "0").Rows) > 0 {
		advice = "where no loss was seen, use estimator: splitting"
	}
	return fmt.Sprintf("The limits hold the target in %d of the %d rows, first for %s%s; %s.", len(open.Rows), len(t.Rows),
		open.Text(0, "strategy"), figure.WhereIs(t, slices.IndexFunc(t.Rows, func(cells []string) bool { return slices.Equal(cells, open.Rows[0]) })), advice)
}

// loadNotes say how busy the fabric really was, and where one figure for all calls misleads. Classes may be nil.
func loadNotes(summary, classes *table.Table) []string {
	low, high := figure.Extremes(summary, "occupancy_reached")
	full := figure.Percent(summary.Number(high, "occupancy_reached"))
	if least := figure.Percent(summary.Number(low, "occupancy_reached")); least != full {
		full = least + " to " + full
	}
	note := "The ports were " + full + " full on average."
	if refused := refusedAtThePorts(summary, classes); refused != nil {
		note += " They refused " + strings.Join(refused, ", and ") + "."
	}
	return append([]string{note}, mixNotes(summary, classes)...)
}

// refusedAtThePorts words the classes of which the ports refuse most, among some rows of a summary.
func refusedAtThePorts(summary, classes *table.Table) (refused []string) {
	if classes == nil {
		return nil
	}
	const mostListed = 3
	classes = figure.RowsOf(classes, summary)
	for _, name := range slices.Backward(classes.Distinct("class")) {
		own := classes.Where("class", name)
		low, high := figure.Extremes(own, "port_blocking")
		share := figure.Share(own.Number(high, "port_blocking"))
		if figure.Share(own.Number(low, "port_blocking")) != share {
			share = "up to " + share
		}
		switch {
		case own.Number(high, "port_blocking") <= 0.5:
		case len(refused) == mostListed:
			return append(refused, "most of some smaller ones")
		default:
			refused = append(refused, share+" of the calls of "+describeClass(own, high))
		}
	}
	return refused
}

// provedNotes say where a strategy has no point because loss is ruled out.
func provedNotes(p figure.Panel) []string {
	var parts []string
	for _, strategy := range p.Distinct("strategy") {
		own := p.Where("strategy", strategy)
		proved := own.Where("none_proved", "1")
		switch {
		case len(proved.Rows) == 0:
		case len(proved.Rows) == len(own.Rows):
			parts = append(parts, strategy+" throughout")
		case p.X == "middle":
			least, _ := figure.Extremes(proved, "middle")
			parts = append(parts, strategy+" from m = "+proved.Text(least, "middle"))
		default:
			parts = append(parts, fmt.Sprintf("%s at %s %s", strategy, p.X, strings.Join(proved.Distinct(p.X), ", ")))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"Loss: none, proved, for " + strings.Join(parts, "; ") + "."}
}

// ratesOf returns a class's rate, or the range of its rates.
func ratesOf(t *table.Table, row int) string {
	low, high := table.Format(t.Number(row, "rate_min"), 3), table.Format(t.Number(row, "rate_max"), 3)
	if low == high {
		return low
	}
	return low + "–" + high
}

func describeClass(t *table.Table, row int) string {
	rates := ratesOf(t, row)
	if strings.Contains(rates, "–") {
		return "rates " + rates
	}
	return "rate " + rates
}

// mixNotes say where one figure for all calls misleads, among some rows of a summary: a class is offered at under
// half its share of the mix, or one of under half the calls accepted bears over nine tenths of the loss.
func mixNotes(summary, classes *table.Table) (notes []string) {
	var starved, burdened string
	scarcest, heaviest := 0.5, 0.0
	for row := 0; classes != nil && row < len(summary.Rows); row++ {
		strategy, overall := summary.Text(row, "strategy"), summary.Number(row, "fabric_blocking")
		own, where := figure.RowsAt(classes, summary, row).Where("strategy", strategy), "with "+strategy+figure.WhereIs(summary, row)
		for class := range own.Rows {
			offered, blocking := own.Number(class, "offered_share"), own.Number(class, "fabric_blocking")
			if ratio := offered / own.Number(class, "mix_share"); ratio < scarcest && own.Number(class, "mix_share")*summary.Number(row, "offered") > 100 {
				scarcest, starved = ratio, fmt.Sprintf("The mix offered is not the one set: calls of %s are %s of it, but %s of the offers %s.",
					describeClass(own, class), figure.Share(own.Number(class, "mix_share")), figure.Share(offered), where)
			}
			accepted := offered * (1 - own.Number(class, "port_blocking")) / (1 - summary.Number(row, "port_blocking"))
			if accepted < 0.5 && accepted*blocking > 0.9*overall && blocking > heaviest && own.Text(class, "trusted") != "0" {
				heaviest, burdened = blocking, fmt.Sprintf("Calls of %s bear the loss: %s of them, against %s of all, %s.",
					describeClass(own, class), figure.Share(blocking), figure.Share(overall), where)
			}
		}
	}
	return slices.DeleteFunc([]string{starved, burdened}, func(note string) bool { return note == "" })
}

func lossFinding(r *kind.Results) string {
	worst := r.Summary.Largest("fabric_blocking")
	if !slices.ContainsFunc(r.Summary.Distinct("none_proved"), func(cell string) bool { return cell != "1" }) {
		return "Loss inside the fabric: none, proved.\nThe highest blocking at the ports was " + loss(r.Summary, r.Summary.Largest("port_blocking"), "port_blocking") + "."
	} else if r.Summary.Number(worst, "fabric_blocking") == 0 {
		return fmt.Sprintf("No call was refused inside the fabric: fabric blocking is %s at 95%%.\nThe highest blocking at the ports was %s.",
			loss(r.Summary, r.Summary.Largest("fabric_blocking_high"), "fabric_blocking"), loss(r.Summary, r.Summary.Largest("port_blocking"), "port_blocking"))
	}
	shared := *r
	if shared.Summary = figure.Shared(r.Summary); len(shared.Summary.Rows) == 0 {
		return ""
	}
	winner := contest.Order(shared.Summary)[0]
	own := r.Summary.Where("strategy", winner)
	low, _ := figure.Extremes(own, "fabric_blocking_high")
	high := own.Largest("fabric_blocking")
	text := fmt.Sprintf("With %s, fabric blocking was %s%s", winner, loss(own, high, "fabric_blocking"), figure.WhereIs(own, high))
	if len(own.Where("none_proved", "1").Rows) == len(own.Rows) {
		text = "With " + winner + ", fabric blocking was none, proved, at every point"
	} else if low != high {
		text += fmt.Sprintf(", and %s%s", loss(own, low, "fabric_blocking"), figure.WhereIs(own, low))
	}
	if most := r.Summary.Largest("moves_mean"); r.Summary.Number(most, "moves_max") > 0 {
		strategy := r.Summary.Text(most, "strategy")
		mover := r.Summary.Where("strategy", strategy)
		text += fmt.Sprintf(".\nThe price: %s moved up to %s calls for each that it admitted, and at most %s for one",
			strategy, table.Format(r.Summary.Number(most, "moves_mean"), 2), mover.Text(mover.Largest("moves_max"), "moves_max"))
	}
	return figure.Lines(contest.Verdict(&shared), text+".")
}
