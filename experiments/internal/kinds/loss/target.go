package loss

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
)

// targets has a row for each strategy and each combination of the keys other than middle. Its middle_needed is the
// smallest swept m from which on every upper limit meets the target. It is settled if the m before is shown to fall short.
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
	out, target := &table.Table{Columns: slices.Concat(keys, []string{"target", "middle_needed", "settled"})}, t.Number(0, "target")
	for _, rows := range sweeps {
		slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(t.Number(a, "middle"), t.Number(b, "middle")) })
		first := len(rows)
		for first > 0 && t.Number(rows[first-1], "fabric_blocking_high") <= target {
			first--
		}
		needed, settled := "", "0"
		if first < len(rows) {
			needed = t.Text(rows[first], "middle")
			if needed == "1" || first > 0 && t.Number(rows[first-1], "middle") == t.Number(rows[first], "middle")-1 && t.Number(rows[first-1], "fabric_blocking_low") > target {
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
		default:
			parts = append(parts, who+" needs at most m = "+needed+" (the sweep did not settle whether fewer do)")
		}
	}
	if len(t.Rows) > mostListed {
		parts = append(parts, "target.csv has the rest")
	}
	return figure.List(fmt.Sprintf("For fabric blocking of at most %s:", t.Text(0, "target")), parts)
}
