package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/stats"
	"github.com/closfab/closfab/internal/table"
)

// Pivot returns a short table: a row for each point, and a column for each strategy.
func Pivot(t *table.Table, lead []string, cell func(row int) string) *table.Table {
	keys := Swept(t)
	strategies := t.Distinct("strategy")
	brief := &table.Table{Columns: slices.Concat(keys, lead, strategies), Keys: len(keys)}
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
	return t.Smallest(column), t.Largest(column)
}

// Mean writes the mean of a figure that has the columns _mean and _sd, in some unit. Where intervals are wanted
// and the trials show a spread, it adds Student's.
func Mean(r *kind.Results, row int, figure string, unit float64, decimals int) string {
	t := r.Summary
	text := Fixed(t.Number(row, figure+"_mean")/unit, decimals)
	half := stats.HalfWidth(t.Number(row, figure+"_sd"), int(t.Number(row, "trials"))) / unit
	if r.ForPaper && half > 0 && !IsOverTime(t) {
		step := math.Pow10(-decimals)
		text += " ± " + Fixed(max(half, step), decimals)
	}
	return text
}
