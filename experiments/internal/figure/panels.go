package figure

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
)

// mostPanels limits the charts of one family. A larger sweep is drawn as heat maps, and if those are too many too, sampled evenly.
const mostPanels = 12

// A Panel is the part of a summary that one chart shows: one key runs along the
// x axis, in a heat map another up the y axis, and every other is fixed.
type Panel struct {
	*table.Table
	X          string // a column; "strategy" if nothing is swept
	Y          string // a column; "" unless it is a heat map
	Categories []string
	levels     []string // of Y, from the lowest
	suffix     string   // that tells its files from the other panels'
	remark     string
}

// pointColumns returns the columns that say which point a row is of.
func pointColumns(t *table.Table) []string {
	return t.Columns[:max(0, slices.Index(t.Columns, "strategy"))]
}

// Varies reports whether a column holds more than one value.
func Varies(t *table.Table, column string) bool {
	i := slices.Index(t.Columns, column)
	return i >= 0 && slices.ContainsFunc(t.Rows, func(cells []string) bool { return cells[i] != t.Rows[0][i] })
}

func rowKey(t *table.Table, row int, columns []string) string {
	var cells []string
	for _, column := range columns {
		cells = append(cells, t.Text(row, column))
	}
	return strings.Join(cells, "\x00")
}

// follows reports whether some columns decide another.
func follows(t *table.Table, column string, from ...string) bool {
	seen := map[string]string{}
	for row := range t.Rows {
		key := rowKey(t, row, from)
		if value, ok := seen[key]; ok && value != t.Text(row, column) {
			return false
		}
		seen[key] = t.Text(row, column)
	}
	return true
}

// ChooseAxis returns the first column that is swept in its own right, trying the
// preferred ones first.
func ChooseAxis(t *table.Table, preferred ...string) string {
	others := slices.Clone(pointColumns(t))
	slices.Reverse(others) // swept keys before the fabric's, which may only follow them
	for _, column := range slices.Concat(preferred, others) {
		if slices.Contains(others, column) && Varies(t, column) && !slices.Contains(t.Distinct(column), "") && (column != "middle" || !follows(t, column, "ports")) {
			return column
		}
	}
	return "strategy"
}

// Axis is [ChooseAxis] for a summary, with the user's choice first.
func Axis(r *kind.Results, preferred ...string) string {
	return cmp.Or(r.X, ChooseAxis(r.Summary, preferred...))
}

// Swept returns the columns of the keys that vary.
func Swept(t *table.Table) []string {
	return slices.DeleteFunc(slices.Clone(pointColumns(t)), func(column string) bool { return !Varies(t, column) })
}

// Panels cuts a summary into one panel for each combination of the other swept keys.
func Panels(t *table.Table, x string) []Panel {
	fixed, y := otherKeys(t, x), ""
	keyOf := func(t *table.Table, row int) string { return rowKey(t, row, fixed) }
	parts, _ := group(t, keyOf)
	if len(parts) > mostPanels {
		y = slices.MaxFunc(fixed, func(a, b string) int { return len(t.Distinct(a)) - len(t.Distinct(b)) })
		fixed = slices.DeleteFunc(fixed, func(column string) bool { return column == y })
		parts, _ = group(t, keyOf)
	}
	sample := make([]Panel, min(len(parts), mostPanels))
	for i := range sample {
		p := newPanel(parts[i*(len(parts)-1)/max(1, len(sample)-1)], x, y)
		for _, column := range slices.Backward(fixed) {
			p.suffix += "-" + unsafeInName.ReplaceAllString(column+"-"+p.Text(0, column), "_")
		}
		for slices.ContainsFunc(sample[:i], func(other Panel) bool { return other.suffix == p.suffix }) {
			p.suffix += "_" // as for n+2 and n/2
		}
		if len(parts) > len(sample) {
			p.remark = fmt.Sprintf(" %d of %d such charts are drawn.", len(sample), len(parts))
		}
		sample[i] = p
	}
	return sample
}

// otherKeys returns the columns that are swept in their own right, apart from x, the last first.
func otherKeys(t *table.Table, x string) (keys []string) {
	for _, column := range slices.Backward(pointColumns(t)) {
		// A key follows others if it is a rule for middle, is swept together with one, or is lacking at some points.
		others := append([]string{x}, keys...)
		isPaired := func(other string) bool {
			return other != "strategy" && follows(t, column, other) && (other != "middle" || follows(t, other, column)) // a search picks its own m
		}
		derived := column == "middle" && follows(t, column, "ports") || slices.ContainsFunc(others, isPaired) ||
			slices.Contains(t.Distinct(column), "") && follows(t, column, others...)
		if column != x && Varies(t, column) && !derived {
			keys = append(keys, column)
		}
	}
	return keys
}

func newPanel(t *table.Table, x, y string) Panel {
	p := Panel{Table: t, X: x, Y: y}
	if !allNumbers(t, x) {
		p.Categories = t.Distinct(x)
	}
	if !p.IsGrid() {
		return p
	}
	rising := &table.Table{Columns: t.Columns, Rows: slices.Clone(t.Rows)}
	if column := slices.Index(t.Columns, y); allNumbers(t, y) {
		slices.SortStableFunc(rising.Rows, func(a, b []string) int {
			one, _ := strconv.ParseFloat(a[column], 64)
			other, _ := strconv.ParseFloat(b[column], 64)
			return cmp.Compare(one, other)
		})
	}
	p.levels = rising.Distinct(y)
	return p
}

func allNumbers(t *table.Table, column string) bool {
	for row := range t.Rows {
		if math.IsNaN(t.Number(row, column)) {
			return false
		}
	}
	return true
}

// IsGrid reports whether the panel is drawn as a heat map, which has neither bars nor bounds.
func (p Panel) IsGrid() bool { return p.Y != "" }

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9.-]+`)

func (p Panel) xAt(row int) float64 {
	if p.Categories != nil {
		return float64(slices.Index(p.Categories, p.Text(row, p.X)))
	}
	return p.Number(row, p.X)
}

// Chart starts a chart whose subtitle gives what is fixed, and then says how to read it.
func (p Panel) Chart(name, title, yLabel, reading string) *chart.Chart {
	var fixed []string
	for _, column := range pointColumns(p.Table) {
		if !Varies(p.Table, column) && p.Text(0, column) != "" {
			fixed = append(fixed, settingInWords(p.Table, column))
		} else if values := p.Distinct(column); p.X != column && p.Y != column && !slices.Contains(values, "") {
			fixed = append(fixed, settingsInWords(column, values))
		}
	}
	subtitle := reading
	if fixed != nil {
		subtitle = "With " + strings.Join(fixed, ", ") + ". " + reading
	}
	c := &chart.Chart{Name: name + p.suffix, Title: title, Subtitle: subtitle + p.remark, XLabel: p.axisLabel(p.X), YLabel: yLabel, Categories: p.Categories}
	if p.IsGrid() {
		c.Levels, c.LevelLabel = p.levels, p.axisLabel(p.Y)
	}
	return c
}

// Series returns one series for each strategy. It leaves out the rows in which nothing could be measured.
func (p Panel) Series(point func(row int) chart.Point) []chart.Series {
	strategies := p.Distinct("strategy")
	list := make([]chart.Series, len(strategies))
	for row := range p.Rows {
		at := point(row)
		if math.IsNaN(at.Y) {
			continue
		}
		at.X, at.Level = p.xAt(row), slices.Index(p.levels, p.Text(row, p.Y))
		s := &list[slices.Index(strategies, p.Text(row, "strategy"))]
		s.Points = append(s.Points, at)
	}
	for i, strategy := range strategies {
		list[i].Name, list[i].Look = strategy, LookOf(strategy, strategies)
		sortByX(list[i].Points)
	}
	return list
}

// Unmeasured returns a note on the rows that have no figure in a column, if there are any, given the reason.
func (p Panel) Unmeasured(column, why string) []string {
	var rows []int
	for row := range p.Rows {
		if math.IsNaN(p.Number(row, column)) {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil
	}
	strategies := p.Filter(func(row int) bool { return math.IsNaN(p.Number(row, column)) }).Distinct("strategy")
	return []string{"There is no value for " + strings.Join(strategies, " or ") + WhereAre(p.Table, rows) + ": " + why + "."}
}

// Spread is the point of a figure that has the columns _mean, _min and _max.
func (p Panel) Spread(row int, figure string, per float64) chart.Point {
	return chart.Point{Y: p.Number(row, figure+"_mean") / per, Low: p.Number(row, figure+"_min") / per, High: p.Number(row, figure+"_max") / per}
}

// Reference returns a line through the first value at each x.
func (p Panel) Reference(name string, value func(row int) float64) chart.Reference {
	r := chart.Reference{Name: name}
	seen := map[float64]bool{}
	for row := range p.Rows {
		if x := p.xAt(row); !seen[x] && !math.IsNaN(value(row)) {
			seen[x], r.Points = true, append(r.Points, chart.Exact(x, value(row)))
		}
	}
	sortByX(r.Points)
	return r
}

func sortByX(points []chart.Point) {
	slices.SortStableFunc(points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
}

// RangeReading says how to read [Panel.Spread].
func (p Panel) RangeReading() string {
	if p.Number(0, "trials") == 1 {
		return "One trial."
	} else if p.IsGrid() {
		return fmt.Sprintf("Means of %s trials.", p.Text(0, "trials"))
	}
	return fmt.Sprintf("Means and ranges of %s trials.", p.Text(0, "trials"))
}

// IsIdeal reports whether a summary is of fabrics with one whole link for each pair.
func IsIdeal(t *table.Table) bool {
	for row := range t.Rows {
		if t.Number(row, "parallel") > 1 || t.Number(row, "failed_links") > 0 || t.Number(row, "failed_middle") > 0 || t.Text(row, "links") != "" {
			return false
		}
	}
	return true
}
