package worst

import (
	"fmt"

	"github.com/closfab/closfab/experiments/internal/figure"
	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/chart"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
)

// A resultRow is what the figures read of a row of the result files.
type resultRow struct {
	PortsText string `column:"ports"`
	Strategy  string `column:"strategy"`

	LowerBoundMax float64 `column:"lower_bound_max"`
	MiddleMax     float64 `column:"middle_max"`
	Ports         float64 `column:"ports"`
	TriedMean     float64 `column:"tried_mean"`
}

func rowOf(t *table.Table, row int) *resultRow { return &table.Typed[resultRow](t)[row] }

// worstOf is a row's result. Exact stands for every strategy, so only what it proved counts.
func worstOf(t *table.Table, row int) float64 {
	if rowOf(t, row).Strategy == rearrange.Exact {
		return rowOf(t, row).LowerBoundMax
	}
	return rowOf(t, row).MiddleMax
}

func charts(r *kind.Results) (list []*chart.Chart) {
	for _, p := range figure.Panels(r.Summary, figure.Axis(r, "ports", "switches")) {
		reading := "The worst that a search found; worse may exist."
		if len(p.Where("strategy", rearrange.Exact).Rows) > 0 {
			reading += " No strategy can route the calls of exact on fewer."
		}
		c := p.Chart("worst", "Middle switches used on the worst calls found", "middle switches", reading)
		c.FromZero, c.Series = true, p.Series(func(row int) chart.Point { return chart.Exact(0, worstOf(p.Table, row)) })
		ports := func(row int) float64 { return rowOf(p.Table, row).Ports }
		c.References = p.Bounds(ports, func(int) float64 { return 1 }, figure.N, figure.NgoVu, figure.ChungRoss, figure.FeigeSingh)
		list = append(list, c)
	}
	return list
}

func finding(r *kind.Results) string {
	t, largest := r.Summary, r.Summary.Largest("ports")
	for row := range t.Rows { // other keys may be swept too
		if rowOf(t, row).Ports == rowOf(t, largest).Ports && worstOf(t, row) > worstOf(t, largest) {
			largest = row
		}
	}
	point, ports := figure.SamePoint(t, largest), int(rowOf(t, largest).Ports)
	var used []string
	var needed, conjecture string
	for row := range point.Rows {
		if name := rowOf(point, row).Strategy; name == rearrange.Exact {
			most := t.Where("strategy", name).Where("ports", rowOf(t, largest).PortsText)
			needed = fmt.Sprintf("Some calls on %d ports are proved to need %.0f with any strategy, against 5n/4 = %g and 2n−1 = %d.",
				ports, worstOf(most, most.Largest("lower_bound_max")), fabric.NgoVu(ports), fabric.ChungRoss(ports))
		} else {
			used = append(used, fmt.Sprintf("%.0f for %s", worstOf(point, row), name))
		}
	}
	for row := range t.Rows {
		if rowOf(t, row).LowerBoundMax > float64(fabric.ChungRoss(int(rowOf(t, row).Ports))) {
			conjecture = fmt.Sprintf("On %s ports some calls seem to need more than 2n−1, which would refute Chung and Ross; have another solver confirm it.", rowOf(t, row).PortsText)
		}
	}
	var most string
	if used != nil {
		most = figure.List("The most middle switches found"+figure.WhereIs(t, largest)+":", used)
	}
	return figure.Lines(conjecture, most, needed, guarantee(t), searchedLess(point), "Worse calls may exist.")
}

// searchedLess names the strategies that met under a tenth of the call sets that another did, since a slow one gets fewer.
func searchedLess(point *table.Table) string {
	most := point.Largest("tried_mean")
	var fewer []string
	for row := range point.Rows {
		if tried := rowOf(point, row).TriedMean; 10*tried < rowOf(point, most).TriedMean {
			fewer = append(fewer, fmt.Sprintf("%.0f for %s", tried, rowOf(point, row).Strategy))
		}
	}
	if fewer == nil {
		return ""
	}
	lead := fmt.Sprintf("Some were searched much less than %s, with its %.0f call sets, and may look better for it:", rowOf(point, most).Strategy, rowOf(point, most).TriedMean)
	return figure.List(lead, fewer)
}

func guarantee(t *table.Table) string {
	own := t.Filter(func(row int) bool { return figure.HasGuarantee(rowOf(t, row).Strategy) })
	broken := own.Filter(func(row int) bool {
		return rowOf(own, row).MiddleMax > float64(fabric.FeigeSingh(int64(rowOf(own, row).Ports), 1))
	})
	return figure.Guarantee(own.Distinct("strategy"), "⌈2.25n⌉", len(broken.Rows), "on the worst calls that were found")
}

func brief(r *kind.Results) *table.Table {
	t := r.Summary
	counts := figure.Pivot(t, nil, func(row int) string { return figure.Fixed(worstOf(t, row), 0) })
	return figure.WithBounds(counts, t, func(row int) float64 { return rowOf(t, row).Ports })
}
