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
	column, target := "fabric_blocking", t.Number(row, "target")
	if t.Text(row, "target_for") == config.EachClass {
		column = "worst_class_blocking"
	}
	standing := kind.Standing{Value: t.Number(row, column) / target, Low: t.Number(row, column+"_low") / target, High: t.Number(row, column+"_high") / target}
	if isCold(t, row) {
		standing.High = math.Inf(1)
	}
	standing.SawNone = standing.Value == 0 && t.Text(row, "trusted") != "0"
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
		failed, _ := strconv.Atoi(t.Text(row, "failed_middle")) // 0 without that column
		isLeast := t.Number(row, "middle") == float64(1+failed) ||
			t.Number(before, "middle") == t.Number(row, "middle")-1 && standingOf(t, before).FallsShort()
		a.isSettled = isLeast && t.Text(row, "failure_draws") == ""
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
	if t.Text(0, "target") == "" {
		return nil
	}
	out := &table.Table{Columns: append(figure.LeadWithoutMiddle(t, t.Columns), "target", "middle_needed", "settled")}
	for _, a := range answers(t) {
		needed, settled := "", "0"
		if a.needed >= 0 {
			needed = t.Text(a.row(), "middle")
		}
		if a.isSettled {
			settled = "1"
		}
		out.Rows = append(out.Rows, append(figure.LeadWithoutMiddle(t, t.Rows[a.row()]), t.Text(0, "target"), needed, settled))
	}
	return out
}
