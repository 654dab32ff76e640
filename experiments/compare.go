package experiments

import (
	"context"
	"fmt"
	"math"
	"os"
	"strconv"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/rearrange"
)

// A Comparison is several strategies' routings of one call set.
type Comparison struct {
	Title    string
	Calls    *fabric.CallSet
	Routings []*rearrange.Routing

	// Overload is the number of middle switches that [rearrange.Problem.Overload] was given, or 0 for routings from Route.
	Overload int
	// ECMP, unless nil, is that strategy's fullest link over many draws, which says more than its one routing.
	ECMP *Draws
}

// Draws sums up a figure that is a matter of luck.
type Draws struct {
	Mean, Min, Max float64
	Count          int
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
	_, files, err := Charts{}.render(context.Background(), charts)
	if err != nil {
		return nil, err
	}
	names, err := f.Write(files)
	if err != nil {
		return nil, err
	}
	return &Outcome{Files: f.Paths(append([]string{tableFile}, names...)), Warnings: missingGlyphs(charts)}, nil
}

func (c Comparison) load() string { return units.Format(c.Calls.InLinks(c.Calls.Load()), 10) }

// guarantee is NaN on a fabric that has none.
func (c Comparison) guarantee(r *rearrange.Routing) float64 {
	if r.Guarantee == 0 && len(c.Calls.Calls) > 0 {
		return math.NaN()
	}
	return float64(r.Guarantee)
}

func (c Comparison) table() *table.Table {
	t := &table.Table{Columns: []string{"strategy", "calls", "load", "middle_used", "lower_bound", "guarantee", "optimal", "congestion"}}
	if c.Overload > 0 {
		t.Columns = append(t.Columns, "congestion_lower_bound", "overloaded_links", "congestion_mean", "congestion_min", "congestion_max", "draws")
	}
	hasTop := len(c.Routings) > 0 && c.Routings[0].Over != nil
	if hasTop {
		t.Columns = append(t.Columns, "top_used")
	}
	for _, r := range c.Routings {
		row := []string{
			r.Strategy, strconv.Itoa(len(r.Middle)), c.load(), strconv.Itoa(r.MiddleUsed), strconv.Itoa(r.LowerBound),
			units.Format(c.guarantee(r), 10), strconv.FormatBool(r.Optimal), units.Format(c.Calls.Share(r.Fullest).Float(), 13),
		}
		if d := c.fullest(r); c.Overload > 0 {
			row = append(row, kind.Cells(13, r.PeakShare.Float(), float64(r.Overloaded), d.Mean, d.Min, d.Max, float64(d.Count))...)
		}
		if hasTop {
			row = append(row, strconv.Itoa(r.TopUsed))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (c Comparison) fullest(r *rearrange.Routing) Draws {
	if r.Strategy == rearrange.ECMP && c.ECMP != nil {
		return *c.ECMP
	}
	fullest := c.Calls.Share(r.Fullest).Float()
	return Draws{fullest, fullest, fullest, 1}
}

func (c Comparison) chart() *chart.Chart {
	drawn := &chart.Chart{
		Name: "compare", Title: "Middle switches used by each strategy", YLabel: "middle switches", XLabel: "strategy", FromZero: true,
		Subtitle: fmt.Sprintf("%s: %d calls, load %s.", c.Title, len(c.Calls.Calls), c.load()), Categories: []string{},
	}
	level := func(name string, y float64) chart.Reference {
		return chart.Reference{Name: name, Points: []chart.Point{chart.Exact(0, y)}}
	}
	bound, above := 0.0, level("capacity", 1)
	for i, r := range c.Routings {
		at := chart.Exact(float64(i), float64(r.MiddleUsed))
		if d := c.fullest(r); c.Overload > 0 {
			at.Y, at.Low, at.High, bound = d.Mean, d.Min, d.Max, max(bound, r.PeakShare.Float())
		} else {
			bound, above = max(bound, float64(r.LowerBound)), level("Feige–Singh guarantee", c.guarantee(r))
		}
		drawn.Categories = append(drawn.Categories, r.Strategy)
		drawn.Series = append(drawn.Series, chart.Series{Look: figure.LookOf(r.Strategy, drawn.Categories), Points: []chart.Point{at}})
	}
	drawn.References = []chart.Reference{level("lower bound", bound), above}
	if c.Overload > 0 {
		drawn.Title = "The fullest link on " + suggest.Plural(c.Overload, "middle switch", "middle switches")
		drawn.YLabel = "load ÷ capacity of the fullest link"
	}
	if c.ECMP != nil {
		drawn.Subtitle += fmt.Sprintf(" For ecmp, the mean and the range of %d random hashings.", c.ECMP.Count)
	}
	return drawn
}
