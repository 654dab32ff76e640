package experiments

import (
	"io"
	"math/big"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/rearrange"
)

// A RouteReport is a self-contained HTML page about one routing.
type RouteReport struct {
	Title   string
	Facts   [][2]string // names and values, to list at the top
	Command string      // that repeats the routing

	Calls   *fabric.CallSet
	Routing *rearrange.Routing

	Cabling   *fabric.Topology // nil for the ideal fabric
	LinkSpeed *big.Rat         // in bit/s, or nil

	// IsCut says that the calls were cut from demands, as [callfile.File.IsCut] does. The finding then says that its proofs assume that.
	IsCut bool

	// Explanation, unless nil, adds a player for the steps that made a small routing.
	Explanation *rearrange.Explanation

	// Rerouting, unless nil, is what Routing is part of. The finding then speaks of the moves.
	Rerouting *rearrange.Rerouting

	// From, unless nil, is where the calls were before the Rerouting. The page then plays its Plan, if it has one.
	From *fabric.Previous

	// CallName names a call in that plan. If it is nil, the calls are counted from 1.
	CallName func(call int) string

	// Overload is the number of middle switches that [rearrange.Problem.Overload]
	// was given, or 0 for a routing from Route.
	Overload int
}

// Write writes the page.
func (r *RouteReport) Write(w io.Writer) error {
	site := summary.NewSite(r.Calls, r.Cabling, r.LinkSpeed, summary.Open{})
	site.IsCut = r.IsCut
	found := summary.Found{Routing: r.Routing, Rerouting: r.Rerouting, Overload: r.Overload}
	page := &report.Route{
		Title: r.Title, Finding: site.Finding(found), Facts: r.Facts, Command: r.Command, Program: Version(),
		Calls: r.Calls, Cabling: site.Cabling, Paths: r.Routing.Paths(), Plan: r.plan(),
	}
	page.ForcedBy, page.Why = site.Forcing(found)
	if r.Explanation != nil {
		page.Palette, page.Step, page.IsPaletteShort = r.Explanation.Palette, r.Explanation.Step, r.Explanation.Short
	}
	if r.LinkSpeed != nil {
		page.Gbps, _ = units.InGbps(r.LinkSpeed).Float64()
	}
	if r.Overload == 0 && r.Rerouting == nil {
		page.Sized = placesUsed(page.Cabling, page.Paths)
	}
	return page.Write(w)
}

// plan returns nil if there is none to play.
func (r *RouteReport) plan() *report.Plan {
	if r.From == nil || r.Rerouting == nil || r.Rerouting.Plan == nil {
		return nil
	}
	plan := &report.Plan{From: r.From, Steps: r.Rerouting.Plan.Steps, Name: r.CallName}
	if plan.Name == nil {
		plan.Name = func(call int) string { return strconv.Itoa(call + 1) }
	}
	return plan
}

// placesUsed returns the least sizes of a pod and a plane that hold some paths, or the zero value without pods.
func placesUsed(t *fabric.Topology, paths fabric.Paths) (used fabric.Pods) {
	pods, isPods := t.Pods()
	for call := 0; isPods && call < len(paths.Middle); call++ {
		path := paths.At(call)
		used.Middle = max(used.Middle, int(path.Middle)%pods.Middle+1)
		used.Top = max(used.Top, int(path.Over.Top)%pods.Top+1)
	}
	return used
}

// A TableReport is a self-contained HTML page with a finding and a table.
type TableReport struct {
	Title, Finding, Caption string
	Rows                    [][]string // the first names the columns
	Details                 [][]string // unless nil, a longer table of that form, which the reader can unfold
	Command                 string     // that repeats it
}

// Write writes the page.
func (r *TableReport) Write(w io.Writer) error {
	only := report.Section{Caption: r.Caption, Table: report.TableOf(r.Rows), Details: report.TableOf(r.Details)}
	page := &report.Listing{Title: r.Title, Finding: r.Finding, Sections: []report.Section{only}, Command: r.Command, Program: Version()}
	return page.Write(w)
}
