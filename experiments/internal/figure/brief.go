package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/table"
)

// Pivot returns a short table: a row for each point, and a column for each strategy.
func Pivot(t *table.Table, lead []string, cell func(row int) string) *table.Table {
	keys := Swept(t)
	strategies := t.Distinct("strategy")
	brief := &table.Table{Columns: slices.Concat(keys, lead, strategies)}
	for i, column := range lead {
		brief.Columns[len(keys)+i] = strings.TrimSuffix(column, "_mean")
	}
	place := map[string]int{}
	for row := range t.Rows {
		key := rowKey(t, row, keys)
		if _, ok := place[key]; !ok {
			cells := make([]string, len(brief.Columns))
			for i, column := range keys {
				cells[i] = t.Text(row, column)
			}
			place[key] = len(brief.Rows)
			brief.Rows = append(brief.Rows, cells)
		}
		for i, column := range lead { // the highest, since one strategy may prove a better bound than the others
			cell := &brief.Rows[place[key]][len(keys)+i]
			if known, err := strconv.ParseFloat(*cell, 64); err != nil || t.Number(row, column) > known {
				*cell = Fixed(t.Number(row, column), 2)
			}
		}
		brief.Rows[place[key]][len(keys)+len(lead)+slices.Index(strategies, t.Text(row, "strategy"))] = cell(row)
	}
	return brief
}

// Fixed writes a number with so many decimals.
func Fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return "–"
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Extremes returns the rows with the least and the most in a column.
func Extremes(t *table.Table, column string) (low, high int) {
	for row := range t.Rows {
		if t.Number(row, column) < t.Number(low, column) {
			low = row
		}
	}
	return low, t.Largest(column)
}

func setting(t *table.Table, row int, column string) string {
	name := strings.ReplaceAll(column, "_", " ")
	if column == "ports" && t.Text(row, "n_means") == "load" {
		return "load n = " + t.Text(row, column)
	}
	if letter := map[string]string{"ports": "n", "switches": "r", "middle": "m"}[column]; letter != "" {
		name += " " + letter + " ="
	}
	return name + " " + t.Text(row, column)
}

// WhereIs names a row's point by the keys that vary, as in " at ports n = 8, load 0.5".
func WhereIs(t *table.Table, row int) string {
	var swept []string
	for _, column := range pointColumns(t) {
		if Varies(t, column) && t.Text(row, column) != "" {
			swept = append(swept, setting(t, row, column))
		}
	}
	if swept == nil {
		return ""
	}
	return " at " + strings.Join(swept, ", ")
}

// SamePoint returns the rows, one for each strategy, at a row's point.
func SamePoint(t *table.Table, row int) *table.Table { return RowsAt(t, t, row) }

// RowsAt returns the rows of any result file at the point of a summary's row.
func RowsAt(t, summary *table.Table, row int) *table.Table {
	for _, column := range pointColumns(summary) {
		t = t.Where(column, summary.Text(row, column))
	}
	return t
}

// RowsOf returns the rows of any result file that belong to some rows of a summary.
func RowsOf(t, summary *table.Table) *table.Table {
	wanted := map[string]bool{}
	for row := range summary.Rows {
		wanted[rowKey(summary, row, leadColumns(summary))] = true
	}
	return t.Filter(func(row int) bool { return wanted[rowKey(t, row, leadColumns(summary))] })
}
