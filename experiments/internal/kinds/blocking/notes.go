package blocking

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// A note says what a figure does not allow for. Findings and charts share them.

// isCold reports whether a row's loss was measured on a fabric that was still filling. A proof does not depend on that.
func isCold(t *table.Table, row int) bool {
	return rowOf(t, row).IsCold && !rowOf(t, row).IsNoneProved
}

func coldNote(t *table.Table) string {
	var cold []int
	for row := range t.Rows {
		if rowOf(t, row).IsCold {
			cold = append(cold, row)
		}
	}
	if cold == nil {
		return ""
	}
	where := ""
	if len(cold) < len(t.Rows) {
		where = figure.WhereAre(t, cold)
	}
	return "Not warmed up" + where + ": calls were counted while the fabric was still filling, so the loss may be far higher. Use warmup: auto."
}

// drawsNote says what an interval cannot allow for where failures are drawn.
func drawsNote(t *table.Table) string {
	drawn := t.Filter(func(row int) bool { return rowOf(t, row).FailureDraws != "" })
	if len(drawn.Rows) == 0 {
		return ""
	}
	fewest, _ := figure.Extremes(drawn, "failure_draws")
	return fmt.Sprintf("The limits hold only for the draws of the failures that were made, as few as %s. A rarer draw may cause most of the loss.", rowOf(drawn, fewest).FailureDraws)
}

// loadNotes say how busy the fabric really was, and where one figure for all calls misleads. Classes may be nil.
func loadNotes(summary, classes *table.Table) []string {
	return append([]string{fullnessNote(summary, classes)}, mixNotes(summary, classes)...)
}

func fullnessNote(summary, classes *table.Table) string {
	low, high := figure.Extremes(summary, "occupancy_reached")
	full := figure.Percent(rowOf(summary, high).OccupancyReached)
	if least := figure.Percent(rowOf(summary, low).OccupancyReached); least != full {
		full = least + " to " + full
	}
	note := "The ports were " + full + " full on average."
	if refused := refusedAtThePorts(summary, classes); refused != nil {
		return note + " They refused " + strings.Join(refused, ", and ") + "."
	}
	if asked := rowOf(summary, 0).Occupancy; asked > 0 && figure.Percent(asked) == full {
		return "" // the settings say it already
	}
	return note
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
		high := own.Largest("port_blocking")
		switch {
		case rowOf(own, high).AtPorts.Value <= 0.5:
		case len(refused) == mostListed:
			return append(refused, "most of some smaller ones")
		default:
			refused = append(refused, portShare(own)+" of the calls of "+describeClass(own, high))
		}
	}
	return refused
}

// portShare words the blocking at the ports in some rows.
func portShare(t *table.Table) string {
	low, high := figure.Extremes(t, "port_blocking")
	share := figure.Share(rowOf(t, high).AtPorts.Value)
	if figure.Share(rowOf(t, low).AtPorts.Value) != share {
		return "up to " + share
	}
	return share
}

// provedNotes say where a strategy has no point because loss is ruled out.
func provedNotes(p figure.Panel) []string {
	var parts []string
	for _, strategy := range p.Distinct("strategy") {
		own := p.Where("strategy", strategy)
		var proved []int
		least, mostUnproved := math.Inf(1), 0.0
		for row := range own.Rows {
			if rowOf(own, row).IsNoneProved {
				proved, least = append(proved, row), min(least, rowOf(own, row).Middle)
			} else {
				mostUnproved = max(mostUnproved, rowOf(own, row).Middle)
			}
		}
		switch {
		case len(proved) == 0:
		case len(proved) == len(own.Rows):
			parts = append(parts, strategy+" throughout")
		case p.X == "middle" && least > mostUnproved:
			parts = append(parts, fmt.Sprint(strategy, " from m = ", least))
		default:
			parts = append(parts, strategy+figure.WhereAre(own, proved))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"Loss inside: none, proved, for " + strings.Join(parts, "; ") + "."}
}

// ratesOf returns a class's rate, or the range of its rates.
func ratesOf(t *table.Table, row int) string {
	low, high := units.Format(rowOf(t, row).RateMin, 3), units.Format(rowOf(t, row).RateMax, 3)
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
	if classes == nil {
		return nil
	}
	var starved, burdened func() string // worded only for the worst
	scarcest, heaviest, classesOf := 0.5, 0.0, figure.RowsBehind(classes, summary)
	for row := range summary.Rows {
		own, overall := classesOf(row), rowOf(summary, row).Inside.Value
		where := func() string { return "with " + rowOf(summary, row).Strategy + figure.WhereIs(summary, row) }
		for class := range own.Rows {
			offered, inMix, blocking := rowOf(own, class).OfferedShare, rowOf(own, class).MixShare, rowOf(own, class).Inside.Value
			if offered/inMix < scarcest && inMix*rowOf(summary, row).Offered > 100 {
				scarcest, starved = offered/inMix, func() string {
					return fmt.Sprintf("The mix offered is not the one set: calls of %s are %s of it, but %s of the offers %s.",
						describeClass(own, class), figure.Share(inMix), figure.Share(offered), where())
				}
			}
			accepted := offered * (1 - rowOf(own, class).AtPorts.Value) / (1 - rowOf(summary, row).AtPorts.Value)
			isKnown := rowOf(own, class).Inside.Low > blocking/2 && rowOf(summary, row).Inside.Low > overall/2
			if accepted < 0.5 && accepted*blocking > 0.9*overall && blocking > heaviest && isKnown {
				heaviest, burdened = blocking, func() string {
					return fmt.Sprintf("Calls of %s bear the loss: %s of them, against %s of all, %s.",
						describeClass(own, class), figure.Share(blocking), figure.Share(overall), where())
				}
			}
		}
	}
	for _, word := range []func() string{starved, burdened} {
		if word != nil {
			notes = append(notes, word())
		}
	}
	return notes
}
