package blocking

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// targetFinding gives the answers to a target, says what it counts, and what would settle the first that is open.
func targetFinding(r *kind.Results) string {
	const mostListed = 12
	t, needs := r.Summary, targets(r)
	if needs == nil {
		return ""
	}
	all := answers(t)
	who := func(i int) string { return rowOf(needs, i).Strategy + figure.WhereIs(needs, i) }
	var parts []string
	for i, a := range all[:min(len(all), mostListed)] {
		parts = append(parts, a.word(t, who(i)))
	}
	if len(all) > mostListed {
		parts = append(parts, "target.csv has the rest")
	}
	lead := "For fabric blocking of at most " + rowOf(t, 0).TargetText
	if rowOf(t, 0).TargetFor == config.EachClass {
		lead += " in every class"
	}
	lines := []string{figure.List(lead+":", parts)}
	if open := slices.IndexFunc(all, func(a answer) bool { return a.firstOpen(t) >= 0 }); open >= 0 {
		lines = append(lines, all[open].advice(r, who(open)))
	}
	return figure.Lines(append(lines, besideTheTarget(r, all))...)
}

func (a answer) word(t *table.Table, who string) string {
	middle := rowOf(t, a.row()).MiddleText
	switch {
	case a.needed < 0 && standingOf(t, a.row()).FallsShort() && middle != "":
		return who + " misses it even on m = " + middle
	case a.needed < 0 && standingOf(t, a.row()).FallsShort():
		return who + " misses it"
	case a.needed < 0:
		return "the sweep did not settle it for " + who
	case middle == "":
		return who + " meets it"
	case a.isSettled:
		return who + " needs m = " + middle
	case rowOf(t, a.row()).FailedLinks > 0:
		return who + " meets it on m = " + middle + " with the failures that were drawn, and others may need more"
	}
	return who + " needs at most m = " + middle + " (the sweep did not settle whether fewer do)"
}

// firstOpen returns the place of the first row below the answer that neither meets the target nor misses it, or -1.
func (a answer) firstOpen(t *table.Table) int {
	below := a.rows
	if a.needed >= 0 {
		below = a.rows[:a.needed]
	}
	if a.isSettled {
		return -1
	}
	return slices.IndexFunc(below, func(row int) bool {
		return !standingOf(t, row).Meets() && !standingOf(t, row).FallsShort() && !isCold(t, row)
	})
}

// advice says what would settle an answer that is open.
func (a answer) advice(r *kind.Results, who string) string {
	t, lossless := r.Summary, len(a.rows)
	for lossless > 0 && standingOf(t, a.rows[lossless-1]).SawNone {
		lossless--
	}
	onMiddle := func(word string, row int) string {
		if rowOf(t, row).MiddleText == "" {
			return ""
		}
		return " " + word + " m = " + rowOf(t, row).MiddleText
	}
	if r.Config != nil && r.Config.FromFile() {
		return "The trace has too few calls to settle it for " + who + onMiddle("at", a.rows[a.firstOpen(t)]) + "."
	}
	if lossless == len(a.rows) || a.needed >= 0 && lossless >= a.needed {
		row := a.rows[a.firstOpen(t)]
		return fmt.Sprintf("For %s%s, the limits lie on both sides of the target; raise max_trials or arrivals.%s", who, onMiddle("at", row), orSplit(r, row))
	}
	row := a.rows[lossless]
	const margin = 1.1
	each := margin * standingOf(t, row).High * rowOf(t, row).Offered / rowOf(t, row).Trials
	return fmt.Sprintf("No loss was seen with %s%s, but among too few calls to show that the target is met.\nThat takes arrivals: %s, in each of %s trials.%s",
		who, onMiddle("from", row), figure.About(each), rowOf(t, row).TrialsText, orSplit(r, row))
}

func orSplit(r *kind.Results, row int) string {
	if !standingOf(r.Summary, row).SawNone || !maySplit(r.Config) {
		return ""
	}
	return " Or, where no loss was seen, use estimator: splitting."
}

// besideTheTarget says what a target leaves out, at the rows that the answers are about.
func besideTheTarget(r *kind.Results, all []answer) string {
	const counts = "The target counts only calls refused inside, among those that the ports accept."
	at := &table.Table{Columns: r.Summary.Columns}
	for _, a := range all {
		at.Rows = append(at.Rows, r.Summary.Rows[a.row()])
	}
	if rowOf(at, at.Largest("port_blocking")).AtPorts.Value == 0 {
		return counts + " The ports refused none."
	}
	refused := portShare(at) + " of all calls"
	if r.Classes != nil && figure.Varies(r.Classes, "class") {
		classes := figure.RowsOf(r.Classes, at)
		worst := classes.Where("class", rowOf(classes, classes.Largest("port_blocking")).Class)
		refused += ", and " + portShare(worst) + " of those of " + describeClass(worst, 0)
	}
	where := "On those switches"
	if !slices.ContainsFunc(all, func(a answer) bool { return a.needed >= 0 }) {
		where = "On the most switches that were tried,"
	}
	return counts + "\n" + where + " the ports refuse " + refused + ", which no middle switch mends."
}
