package experiments

import (
	"fmt"
	"math"
	"os"
	"strconv"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// A Comparison is several strategies' routings of one call set.
type Comparison struct {
	Title    string
	Calls    *fabric.CallSet
	Routings []*rearrange.Routing
}

// WriteComparison writes a [Comparison], and returns its files' paths.
//
// Deprecated: Use [Comparison.Write], which also gives the warnings.
func WriteComparison(dir, title string, calls *fabric.CallSet, routings []*rearrange.Routing) ([]string, error) {
	outcome, err := Comparison{Title: title, Calls: calls, Routings: routings}.Write(dir)
	if err != nil {
		return nil, err
	}
	return outcome.Files, nil
}

// Write writes a table and then a chart into a folder. The outcome has their paths, and any warnings.
func (c Comparison) Write(dir string) (*Outcome, error) {
	const tableFile = "compare.csv"
	f := folder.Folder{Dir: dir}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if err := atomicfile.Write(f.Path(tableFile), c.table().Write); err != nil {
		return nil, err
	}
	charts := []*chart.Chart{c.chart()}
	_, names, err := Charts{}.write(f, charts)
	if err != nil {
		return nil, err
	}
	return &Outcome{Files: f.Paths(append([]string{tableFile}, names...)), Warnings: missingGlyphs(charts)}, nil
}

func (c Comparison) load() string { return table.Format(c.Calls.InLinks(c.Calls.Load()), 10) }

// guarantee is NaN on a fabric that has none.
func (c Comparison) guarantee(r *rearrange.Routing) float64 {
	if r.Guarantee == 0 && len(c.Calls.Calls) > 0 {
		return math.NaN()
	}
	return float64(r.Guarantee)
}

func (c Comparison) table() *table.Table {
	t := &table.Table{Columns: []string{"strategy", "calls", "load", "middle_used", "lower_bound", "guarantee", "optimal", "congestion"}}
	for _, r := range c.Routings {
		t.Rows = append(t.Rows, []string{
			r.Strategy, strconv.Itoa(len(r.Middle)), c.load(), strconv.Itoa(r.MiddleUsed), strconv.Itoa(r.LowerBound),
			table.Format(c.guarantee(r), 10), strconv.FormatBool(r.Optimal), table.Format(c.Calls.Share(r.Fullest).Float(), 13),
		})
	}
	return t
}

func (c Comparison) chart() *chart.Chart {
	drawn := &chart.Chart{
		Name: "compare", Title: "Middle switches used by each strategy", YLabel: "middle switches", XLabel: "strategy", FromZero: true,
		Subtitle: fmt.Sprintf("%s: %d calls, load %s.", c.Title, len(c.Calls.Calls), c.load()), Categories: []string{},
	}
	bound, guarantee := 0.0, math.NaN()
	for i, r := range c.Routings {
		bound, guarantee = max(bound, float64(r.LowerBound)), c.guarantee(r)
		drawn.Categories = append(drawn.Categories, r.Strategy)
		drawn.Series = append(drawn.Series, chart.Series{
			Name: fmt.Sprintf("%s: %d", r.Strategy, r.MiddleUsed), Look: figure.LookOf(r.Strategy, drawn.Categories), Points: []chart.Point{chart.Exact(float64(i), float64(r.MiddleUsed))},
		})
	}
	drawn.References = []chart.Reference{{Name: "lower bound", Points: []chart.Point{chart.Exact(0, bound)}}}
	if !math.IsNaN(guarantee) {
		drawn.References = append(drawn.References, chart.Reference{Name: "Feige–Singh guarantee", Points: []chart.Point{chart.Exact(0, guarantee)}})
	}
	return drawn
}
