package blocking

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/config"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

// standingOf compares a row's loss with its target: that of all calls, or of the worst class.
func standingOf(t *table.Table, row int) kind.Standing {
	column, target := "fabric_blocking", t.Number(row, "target")
	if t.Text(row, "target_for") == config.EachClass {
		column = "worst_class_blocking"
	}
	return kind.Standing{Value: t.Number(row, column) / target, Low: t.Number(row, column+"_low") / target, High: t.Number(row, column+"_high") / target}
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

// targets has a row for each strategy and each combination of the keys other than middle. Its middle_needed is settled
// if the m before is shown to fall short, and no failures were drawn that might have fallen otherwise.
func targets(r *kind.Results) *table.Table {
	t := r.Summary
	if t.Text(0, "target") == "" {
		return nil
	}
	keys := slices.DeleteFunc(slices.Clone(t.Columns[:slices.Index(t.Columns, "strategy")+1]), func(column string) bool { return column == "middle" })
	var sweeps [][]int
	place := map[string]int{}
	cellsOf := func(row int) (cells []string) {
		for _, column := range keys {
			cells = append(cells, t.Text(row, column))
		}
		return cells
	}
	for row := range t.Rows {
		key := strings.Join(cellsOf(row), "\x00")
		if _, seen := place[key]; !seen {
			place[key], sweeps = len(sweeps), append(sweeps, nil)
		}
		sweeps[place[key]] = append(sweeps[place[key]], row)
	}
	out := &table.Table{Columns: slices.Concat(keys, []string{"target", "middle_needed", "settled"})}
	for _, rows := range sweeps {
		slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(t.Number(a, "middle"), t.Number(b, "middle")) })
		needed, settled := "", "0"
		if first := leastMeeting(t, rows); first >= 0 {
			row, before := rows[first], rows[max(0, first-1)]
			needed = t.Text(row, "middle")
			failed, _ := strconv.Atoi(t.Text(row, "failed_middle")) // 0 without that column
			isLeast := t.Number(row, "middle") == float64(1+failed) ||
				t.Number(before, "middle") == t.Number(row, "middle")-1 && standingOf(t, before).FallsShort()
			if isLeast && t.Text(row, "failure_draws") == "" {
				settled = "1"
			}
		}
		out.Rows = append(out.Rows, append(cellsOf(rows[0]), t.Text(0, "target"), needed, settled))
	}
	return out
}

func targetFinding(r *kind.Results) string {
	const mostListed = 12
	t := targets(r)
	if t == nil {
		return ""
	}
	var parts []string
	for row := range min(len(t.Rows), mostListed) {
		who := t.Text(row, "strategy") + figure.WhereIs(t, row)
		switch needed := t.Text(row, "middle_needed"); {
		case needed == "":
			parts = append(parts, "the sweep did not settle it for "+who)
		case t.Text(row, "settled") == "1":
			parts = append(parts, who+" needs m = "+needed)
		case t.Number(row, "failed_links") > 0:
			parts = append(parts, who+" meets it on m = "+needed+" with the failures that were drawn, and others may need more")
		default:
			parts = append(parts, who+" needs at most m = "+needed+" (the sweep did not settle whether fewer do)")
		}
	}
	if len(t.Rows) > mostListed {
		parts = append(parts, "target.csv has the rest")
	}
	lead := "For fabric blocking of at most " + t.Text(0, "target")
	if r.Summary.Text(0, "target_for") == config.EachClass {
		lead += " in every class"
	}
	return figure.List(lead+":", parts)
}
