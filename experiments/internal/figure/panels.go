package figure

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric/suggest"
)

// mostPanels limits the charts of one family. A larger sweep is sampled evenly.
const mostPanels = 12

// A Panel is the part of a summary that one chart shows: one key runs along the
// x axis, and every other is fixed.
type Panel struct {
	*table.Table
	X          string // a column; "strategy" if nothing is swept
	Categories []string
	suffix     string // that tells its files from the other panels'
	remark     string
}

// pointColumns returns the columns that say which point a row is of.
func pointColumns(t *table.Table) []string {
	return t.Columns[:max(0, slices.Index(t.Columns, "strategy"))]
}

// Varies reports whether a column holds more than one value.
func Varies(t *table.Table, column string) bool { return len(t.Distinct(column)) > 1 }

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
	var fixed []string
	for _, column := range slices.Backward(pointColumns(t)) {
		// Only a rule for middle, or a key that some points lack, truly follows other keys.
		derived := column == "middle" && follows(t, column, "ports") ||
			slices.Contains(t.Distinct(column), "") && follows(t, column, append([]string{x}, fixed...)...)
		if column != x && Varies(t, column) && !derived {
			fixed = append(fixed, column)
		}
	}
	var list []Panel
	place := map[string]int{}
	for row, cells := range t.Rows {
		key := rowKey(t, row, fixed)
		if _, ok := place[key]; !ok {
			place[key] = len(list)
			p := Panel{Table: &table.Table{Columns: t.Columns}, X: x}
			for _, column := range slices.Backward(fixed) {
				p.suffix += "-" + unsafeInName.ReplaceAllString(column+"-"+t.Text(row, column), "_")
			}
			list = append(list, p)
		}
		list[place[key]].Rows = append(list[place[key]].Rows, cells)
	}
	sample := make([]Panel, min(len(list), mostPanels))
	for i := range sample {
		p := list[i*(len(list)-1)/max(1, len(sample)-1)]
		for row := range p.Rows {
			if math.IsNaN(p.Number(row, x)) {
				p.Categories = p.Distinct(x)
				break
			}
		}
		if len(list) > len(sample) {
			p.remark = fmt.Sprintf(" %d of %d such charts are drawn.", len(sample), len(list))
		}
		sample[i] = p
	}
	return sample
}

// FoldPartialKeys writes a swept key that only some patterns or holding times have
// into their names, as in "hotspot, share 0.1", so that one axis can show them all.
func FoldPartialKeys(t *table.Table) *table.Table {
	if t == nil {
		return nil
	}
	folded := &table.Table{Columns: t.Columns}
	for _, row := range t.Rows {
		folded.Rows = append(folded.Rows, slices.Clone(row))
	}
	for i, column := range pointColumns(t) {
		owner := slices.Index(t.Columns, "pattern")
		if strings.HasPrefix(column, "holding_") {
			owner = slices.Index(t.Columns, "holding")
		}
		if values := t.Distinct(column); owner < 0 || !slices.Contains(values, "") || column == "switches" && len(values) <= 2 {
			continue
		}
		for _, row := range folded.Rows {
			if row[i] != "" {
				row[owner] += ", " + column[strings.LastIndex(column, "_")+1:] + " " + row[i]
			}
			row[i] = ""
		}
	}
	return folded
}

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
		} else if column == "middle" && p.X != column {
			fixed = append(fixed, "m = "+strings.Join(p.Distinct(column), ", ")+" middle switches")
		}
	}
	subtitle := reading
	if fixed != nil {
		subtitle = "With " + strings.Join(fixed, ", ") + ". " + reading
	}
	return &chart.Chart{Name: name + p.suffix, Title: title, Subtitle: subtitle + p.remark, XLabel: p.axisLabel(), YLabel: yLabel, Categories: p.Categories}
}

// settingInWords is for a reader who does not know the keys.
func settingInWords(t *table.Table, column string) string {
	value := t.Text(0, column)
	switch {
	case column == "ports" && t.Text(0, "n_means") != "load":
		return "n = " + value + " ports"
	case column == "switches":
		return "r = " + value + " edge switches"
	case column == "middle" && t.Text(0, "pod") != "":
		return value + " middle switches in a pod"
	case column == "pod":
		return "pods of " + value + " edge switches"
	case column == "top":
		return value + " top switches in a plane"
	case column == "middle":
		return "m = " + value + " middle switches"
	case column == "hunt":
		return map[string]string{"true": "each call on any port with room", "false": "each call on a port drawn at random"}[value]
	case column == "speed":
		return "cables of " + value
	case column == "queue_pairs":
		return suggest.Plural(value, "queue pair", "queue pairs")
	case column == "latency" && !math.IsNaN(t.Number(0, column)):
		return table.Seconds(t.Number(0, column)) + " a cable"
	case column == "server":
		return "servers of " + value
	case column == "rails":
		return map[string]string{"true": "rails", "false": "no rails"}[value]
	case column == "placement":
		return value + " placement"
	case column == "parallel":
		return value + " cables a pair"
	case column == "load":
		return "an offered load of " + value + " a port"
	case column == "utilization" || column == "occupancy":
		return "the ports " + Share(t.Number(0, column)) + " full"
	case column == "churn":
		return Share(t.Number(0, column)) + " of the calls replaced each time"
	case value == "worst-ports":
		return "Ngo and Vu's hard calls"
	case value == "worst-load":
		return "2n−1 calls of just over half a link at one switch"
	}
	return setting(t, 0, column)
}

func (p Panel) axisLabel() string {
	if p.X == "ports" && p.Text(0, "n_means") == "load" {
		return "n: load at the busiest switch, in links"
	}
	return cmp.Or(map[string]string{
		"ports":         "n: ports on each edge switch",
		"switches":      "r: edge switches on each side",
		"middle":        "m: middle switches",
		"pod":           "edge switches in a pod",
		"top":           "top switches in each plane",
		"load":          "offered load for each ingress port, in links",
		"traffic_load":  "load at the busiest switch, in links",
		"occupancy":     "mean occupancy of the ports",
		"utilization":   "utilization of the ports",
		"failed_links":  "failed cables",
		"failed_middle": "failed middle switches",
		"parallel":      "parallel cables for each pair",
		"churn":         "share of the calls that leave at each snapshot",
		"rates":         "rate mix",
		"max_moves":     "cap on the moves for one arrival",
	}[p.X], strings.ReplaceAll(p.X, "_", " "))
}

// Series returns one series for each strategy.
func (p Panel) Series(point func(row int) chart.Point) []chart.Series {
	var list []chart.Series
	for _, strategy := range p.Distinct("strategy") {
		s := chart.Series{Name: strategy, Look: LookOf(strategy, p.Distinct("strategy"))}
		for row := range p.Rows {
			if at := point(row); p.Text(row, "strategy") == strategy && !math.IsNaN(at.Y) {
				at.X = p.xAt(row)
				s.Points = append(s.Points, at)
			}
		}
		list = append(list, s)
		sortByX(s.Points)
	}
	return list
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
	}
	return fmt.Sprintf("Means and ranges of %s trials.", p.Text(0, "trials"))
}

// OverTime charts one trial column against the snapshot, for each point of a series.
func OverTime(trials *table.Table, column, title, yLabel string) []*chart.Chart {
	if trials == nil {
		return nil
	}
	var charts []*chart.Chart
	for _, p := range Panels(trials, "trial") {
		c := p.Chart("over-time", title, yLabel, "One trial for each snapshot.")
		c.XLabel, c.FromZero = "snapshot", true
		c.Series = p.Series(func(row int) chart.Point { return chart.Exact(0, p.Number(row, column)) })
		highest := map[float64]float64{}
		for row := range p.Rows {
			if bound := p.Number(row, "lower_bound"); bound > highest[p.xAt(row)] {
				highest[p.xAt(row)] = bound
			}
		}
		c.References = []chart.Reference{p.Reference("lower bound", func(row int) float64 { return highest[p.xAt(row)] })}
		charts = append(charts, c)
	}
	return charts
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

// IsOverTime reports whether a summary's trials are the snapshots of a series.
func IsOverTime(summary *table.Table) bool {
	for row := range summary.Rows {
		if summary.Number(row, "failed_links") > 0 || summary.Number(row, "failed_middle") > 0 {
			return false // they are draws of the failures too
		}
	}
	return summary.Text(0, "source") == "file" && Snapshots(summary) > 1
}

// Snapshots returns how many a summary of calls from files is about.
func Snapshots(summary *table.Table) int {
	if summary.Has("draws") {
		return int(summary.Number(0, "trials") / summary.Number(0, "draws"))
	}
	return int(summary.Number(0, "trials"))
}

// FirstDraws returns one trial for each snapshot.
func FirstDraws(trials, summary *table.Table) *table.Table {
	if trials == nil {
		return nil
	}
	return trials.Filter(func(row int) bool { return trials.Number(row, "trial") <= float64(Snapshots(summary)) })
}
