package experiments

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"slices"
	"strconv"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/chart"
	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/experiments/internal/report"
	"github.com/closfab/closfab/experiments/internal/table"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// A RouteReport is a self-contained HTML page about one routing.
type RouteReport struct {
	Title   string
	Facts   [][2]string // names and values, to list at the top
	Command string      // that repeats the routing

	Calls   *fabric.CallSet
	Routing *rearrange.Routing

	Cabling   *fabric.Cabling // nil for the ideal fabric
	LinkSpeed *big.Rat        // in bit/s, or nil

	// Explanation, unless nil, adds pictures of the steps that made a small routing.
	Explanation *rearrange.Explanation

	// Rerouting, unless nil, is what Routing is part of. The finding then speaks of the moves.
	Rerouting *rearrange.Rerouting

	// Overload is the number of middle switches that [rearrange.Problem.Overload]
	// was given, or 0 for a routing from Route.
	Overload int
}

// Write writes the page.
func (r *RouteReport) Write(w io.Writer) error {
	routing := r.Routing
	page := &report.Route{Title: r.Title, Facts: r.Facts, Command: r.Command, Program: Version(), Calls: r.Calls, Paths: routing.Paths(), Cabling: r.Cabling}
	if r.Explanation != nil {
		page.Palette, page.Step = r.Explanation.Palette, r.Explanation.Step
	}
	if r.LinkSpeed != nil {
		page.Gbps, _ = new(big.Rat).Quo(r.LinkSpeed, big.NewRat(1e9, 1)).Float64()
	}
	bound := strconv.Itoa(routing.LowerBound)
	page.Finding = fmt.Sprintf("%s routed the calls on %s.", routing.Strategy, middleSwitches(routing.MiddleUsed))
	page.ForcedBy, page.Why = routing.ForcedBy, "cannot be packed onto fewer than "+report.Count(bound, "link")
	if r.Cabling != nil {
		page.Why = "needs the cables to at least " + middleSwitches(routing.LowerBound)
	}
	if routing.BySearch {
		page.Why = "gives the highest bound of any one switch; a complete search raised that to " + bound
	}
	if r.Overload > 0 {
		bound = table.Format(cmp.Or(routing.PeakShare, fabric.Share{Load: routing.PeakBound, Capacity: r.Calls.Capacity}).Float(), 10)
		page.Finding = fmt.Sprintf("%s placed the calls on %s, and the fullest link carries %s of its capacity.",
			routing.Strategy, middleSwitches(r.Overload), table.Format(r.Calls.Share(routing.Fullest).Float(), 10))
		page.ForcedBy, page.Why = routing.PeakForcedBy, "must put at least "+bound+" on some link"
		if r.Cabling != nil {
			page.Why = "must fill some cable to at least " + bound + " of its capacity"
		}
	}
	if r.Rerouting != nil {
		page.Finding += fmt.Sprintf(" It moved %d.", r.Rerouting.Moved)
		bound = strconv.Itoa(r.Rerouting.MovedBound) + " moves for that"
	}
	if routing.Optimal {
		page.Finding += " That is proved optimal."
	} else {
		page.Finding += " No routing can go below " + bound + "."
	}
	return page.Write(w)
}

// A TableReport is a self-contained HTML page with a finding and a table.
type TableReport struct {
	Title, Finding, Caption string
	Rows                    [][]string // the first names the columns
	Command                 string     // that repeats it
}

// Write writes the page.
func (r *TableReport) Write(w io.Writer) error {
	page := &report.Listing{Title: r.Title, Finding: r.Finding, Caption: r.Caption, Table: &table.Table{}, Command: r.Command, Program: Version()}
	if len(r.Rows) > 0 {
		page.Table.Columns, page.Table.Rows = r.Rows[0], r.Rows[1:]
	}
	return page.Write(w)
}

func middleSwitches(count int) string {
	if count == 1 {
		return "1 middle switch"
	}
	return fmt.Sprintf("%d middle switches", count)
}

// WriteComparison writes a table and a chart of several strategies' routings of
// one call set into a folder, and returns their paths.
func WriteComparison(dir, title string, calls *fabric.CallSet, routings []*rearrange.Routing) ([]string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	load := table.Format(calls.InLinks(calls.Load()), 10)
	c := &chart.Chart{
		Name: "compare", Title: "Middle switches used by each strategy", YLabel: "middle switches", XLabel: "strategy", FromZero: true,
		Subtitle: fmt.Sprintf("%s: %d calls, load %s.", title, len(calls.Calls), load), Categories: []string{},
	}
	t := &table.Table{Columns: []string{"strategy", "calls", "load", "middle_used", "lower_bound", "guarantee", "optimal", "congestion"}}
	bound, guarantee := chart.Reference{Name: "lower bound"}, chart.Reference{Name: "Feige–Singh guarantee"}
	highest := 0
	for _, r := range routings {
		highest = max(highest, r.LowerBound)
	}
	for i, r := range routings {
		promised := float64(r.Guarantee)
		if r.Guarantee == 0 && len(calls.Calls) > 0 {
			promised = math.NaN()
		}
		t.Rows = append(t.Rows, []string{
			r.Strategy, strconv.Itoa(len(r.Middle)), load, strconv.Itoa(r.MiddleUsed), strconv.Itoa(r.LowerBound),
			table.Format(promised, 10), strconv.FormatBool(r.Optimal), table.Format(calls.Share(r.Fullest).Float(), 13),
		})
		x := float64(i)
		c.Categories = append(c.Categories, r.Strategy)
		c.Series = append(c.Series, chart.Series{Name: fmt.Sprintf("%s: %d", r.Strategy, r.MiddleUsed), Look: figure.LookOf(r.Strategy, c.Categories), Points: []chart.Point{chart.Exact(x, float64(r.MiddleUsed))}})
		bound.Points, guarantee.Points = append(bound.Points, chart.Exact(x, float64(highest))), append(guarantee.Points, chart.Exact(x, promised))
	}
	c.References = []chart.Reference{bound}
	if !slices.ContainsFunc(guarantee.Points, func(p chart.Point) bool { return math.IsNaN(p.Y) }) {
		c.References = append(c.References, guarantee)
	}
	f := folder.Folder{Dir: dir}
	_, names, err := Charts{}.write(f, []*chart.Chart{c})
	if err != nil {
		return nil, err
	}
	return f.Paths(append([]string{"compare.csv"}, names...)), atomicfile.Write(f.Path("compare.csv"), t.Write)
}
