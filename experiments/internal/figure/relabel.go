package figure

import (
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

// A relabeling returns the rows that stand for one in a chart. It leaves that one as it is.
type relabeling func(cells []string) [][]string

// Relabel returns the results with their points named as charts need them.
func Relabel(r *kind.Results) *kind.Results {
	for _, relabel := range []relabeling{byRule(r), foldPartialKeys(r.Summary)} {
		if relabel == nil {
			continue
		}
		r = relabel.results(*r)
	}
	return r
}

// Rename returns the results with other values in one of the columns that say which point a row is of.
func Rename(r *kind.Results, column int, to func(string) string) *kind.Results {
	return relabeling(func(cells []string) [][]string {
		return [][]string{slices.Replace(slices.Clone(cells), column, column+1, to(cells[column]))}
	}).results(*r)
}

func (relabel relabeling) results(r kind.Results) *kind.Results {
	r.Summary, r.Classes, r.Trials = relabel.table(r.Summary), relabel.table(r.Classes), relabel.table(r.Trials)
	r.All = relabel.rows(r.All)
	return &r
}

func (relabel relabeling) table(t *table.Table) *table.Table {
	if t == nil {
		return nil
	}
	out := &table.Table{Columns: t.Columns}
	for _, cells := range t.Rows {
		out.Rows = append(out.Rows, relabel(cells)...)
	}
	return out
}

func (relabel relabeling) rows(all table.Rows) table.Rows {
	if all == nil {
		return nil
	}
	return func(yield func(*table.Table) bool) {
		for one := range all {
			for row := range relabel.table(one).Each() {
				if !yield(row) {
					return
				}
			}
		}
	}
}

// byRule names the middle switches by the rules that gave them, such as n and 2n, where n runs along the x axis. Otherwise it is nil.
func byRule(r *kind.Results) relabeling {
	if r.X != "ports" || r.Config == nil || r.Config.MiddleRules() == nil {
		return nil
	}
	rules := r.Config.MiddleRules()
	portsAt, middleAt := slices.Index(r.Summary.Columns, "ports"), slices.Index(r.Summary.Columns, "middle")
	return func(cells []string) (rows [][]string) {
		ports, _ := strconv.Atoi(cells[portsAt]) // no rule gives a row whose cells are no numbers
		for _, rule := range rules {
			if strconv.Itoa(rule.At(ports)) == cells[middleAt] {
				rows = append(rows, slices.Replace(slices.Clone(cells), middleAt, middleAt+1, rule.Written))
			}
		}
		return rows
	}
}

// foldPartialKeys writes a swept key that only some patterns or holding times have into their names,
// as in "hotspot, share 0.1", so that one axis can show them all. It is nil if there is no such key.
func foldPartialKeys(t *table.Table) relabeling {
	type fold struct {
		from, into int
		word       string
	}
	var folds []fold
	for i, column := range pointColumns(t) {
		owner := slices.Index(t.Columns, "pattern")
		if strings.HasPrefix(column, "holding_") {
			owner = slices.Index(t.Columns, "holding")
		}
		values := t.Distinct(column)
		if owner >= 0 && slices.Contains(values, "") && (column != "switches" || len(values) > 2) {
			folds = append(folds, fold{i, owner, column[strings.LastIndex(column, "_")+1:]})
		}
	}
	if folds == nil {
		return nil
	}
	return func(cells []string) [][]string {
		cells = slices.Clone(cells)
		for _, f := range folds {
			if cells[f.from] != "" {
				cells[f.into] += ", " + f.word + " " + cells[f.from]
			}
			cells[f.from] = ""
		}
		return [][]string{cells}
	}
}
