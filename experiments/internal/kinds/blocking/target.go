package blocking

import (
	"math"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// standingOf compares a row's loss with its target: that of all calls, or of the worst class.
func standingOf(t *table.Table, row int) kind.Standing {
	r := rowOf(t, row)
	loss := r.Inside
	if r.TargetFor == config.EachClass {
		loss = r.WorstClass
	}
	standing := kind.Standing{Value: loss.Value / r.Target, Low: loss.Low / r.Target, High: loss.High / r.Target}
	if isCold(t, row) {
		standing.High = math.Inf(1)
	}
	standing.SawNone = standing.Value == 0 && !r.IsUntrusted
	return standing
}

// leastMeeting takes rows in order of m, and returns the place of the first that is shown to meet the target while
// no later one seems to miss it, or -1.
func leastMeeting(t *table.Table, rows []int) int {
	least := -1
	for place, row := range slices.Backward(rows) {
		if standing := standingOf(t, row); standing.Meets() {
			least = place
		} else if standing.Value > 1 {
			break
		}
	}
	return least
}

// An answer is what the rows that differ only in middle say of a target.
type answer struct {
	rows   []int // of the summary, in order of m
	needed int   // the first of them that meets it, or -1
	// isSettled if the m before is shown to fall short, and no failures were drawn that might have fallen otherwise.
	isSettled bool
}

// answers has one for each strategy and each combination of the keys other than middle.
func answers(t *table.Table) (list []answer) {
	for _, rows := range figure.Curves(t) {
		list = append(list, answer{rows: rows})
		a := &list[len(list)-1]
		if a.needed = leastMeeting(t, a.rows); a.needed < 0 {
			continue
		}
		row, before := a.rows[a.needed], a.rows[max(0, a.needed-1)]
		failed, _ := strconv.Atoi(rowOf(t, row).FailedMiddle) // 0 without that column
		isLeast := rowOf(t, row).Middle == float64(1+failed) ||
			rowOf(t, before).Middle == rowOf(t, row).Middle-1 && standingOf(t, before).FallsShort()
		a.isSettled = isLeast && rowOf(t, row).FailureDraws == ""
	}
	return list
}

// row is the one that the answer is about: where the target is met, or else the last.
func (a answer) row() int {
	if a.needed < 0 {
		return a.rows[len(a.rows)-1]
	}
	return a.rows[a.needed]
}

// targets has a row for each answer. It is nil without a target.
func targets(r *kind.Results) *table.Table {
	t := r.Summary
	if rowOf(t, 0).TargetText == "" {
		return nil
	}
	out := &table.Table{Columns: append(figure.LeadWithoutMiddle(t, t.Columns), "target", "middle_needed", "settled")}
	for _, a := range answers(t) {
		needed, settled := "", "0"
		if a.needed >= 0 {
			needed = rowOf(t, a.row()).MiddleText
		}
		if a.isSettled {
			settled = "1"
		}
		out.Rows = append(out.Rows, append(figure.LeadWithoutMiddle(t, t.Rows[a.row()]), rowOf(t, 0).TargetText, needed, settled))
	}
	return out
}
