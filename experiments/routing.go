package experiments

import (
	"cmp"
	"fmt"
	"io"
	"math/big"
	"strconv"

	"github.com/closfab/closfab/internal/units"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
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
	routing := r.Routing
	page := &report.Route{Title: r.Title, Facts: r.Facts, Command: r.Command, Program: Version(), Calls: r.Calls, Paths: routing.Paths()}
	page.Cabling = r.Cabling.OrIdeal(r.Calls.Capacity)
	if r.Explanation != nil {
		page.Palette, page.Step = r.Explanation.Palette, r.Explanation.Step
		page.IsPaletteShort = r.Explanation.Short
	}
	page.Plan = r.plan()
	if r.LinkSpeed != nil {
		page.Gbps, _ = new(big.Rat).Quo(r.LinkSpeed, big.NewRat(1e9, 1)).Float64()
	}
	bound := strconv.Itoa(routing.LowerBound)
	used := suggest.Plural(routing.MiddleUsed, "middle switch", "middle switches")
	page.Finding = fmt.Sprintf("%s routed the calls on %s.", routing.Strategy, used)
	page.ForcedBy, page.Why = routing.ForcedBy, "cannot be packed onto fewer than "+suggest.Plural(bound, "link", "links")
	if !page.Cabling.IsIdeal() {
		page.Why = "needs the cables to at least " + suggest.Plural(routing.LowerBound, "middle switch", "middle switches")
	}
	if fill, isSet := page.Cabling.Fill(); isSet {
		page.Why += ", at a fill of " + fill.Percent()
	}
	if routing.BySearch {
		page.Why = "gives the highest bound of any one switch; a complete search raised that to " + bound
	}
	if r.Overload > 0 {
		bound = units.Format(cmp.Or(routing.PeakShare, fabric.Share{Load: routing.PeakBound, Capacity: r.Calls.Capacity}).Float(), 10)
		given := suggest.Plural(r.Overload, "middle switch", "middle switches")
		page.Finding = fmt.Sprintf("%s placed the calls on %s, and the fullest link carries %s.", routing.Strategy, given, r.fullest(page.Gbps))
		page.ForcedBy, page.Why = routing.PeakForcedBy, "must put at least "+bound+" on some link"
		if page.Gbps > 0 {
			page.Why = "must put at least " + units.Format(r.Calls.InLinks(routing.PeakBound)*page.Gbps, 10) + " Gb/s on some link"
		}
		if !page.Cabling.IsIdeal() {
			page.Why = "must fill some cable to at least " + bound + " of its capacity"
		}
	}
	if page.Cabling.Tiers() > 2 {
		page.Finding = fmt.Sprintf("%s placed the calls on three tiers, and the fullest link carries %s.", routing.Strategy, r.fullest(page.Gbps))
		if r.Overload == 0 && r.Rerouting == nil { // the facts have the bounds
			page.Sized = placesUsed(page.Cabling, page.Paths)
			page.Finding += sizesUsed(page.Cabling, routing.Usage) + r.nameFullest(page.Cabling, page.Gbps)
			return page.Write(w)
		}
	}
	page.Finding += " " + r.whatIsProved(bound) + r.nameFullest(page.Cabling, page.Gbps)
	return page.Write(w)
}

// whatIsProved names the one figure that a routing's proof is about, given its bound on middle switches or on the fullest link.
func (r *RouteReport) whatIsProved(bound string) string {
	switch isOptimal := r.Routing.Optimal; {
	case r.Rerouting != nil:
		rivals := "that fits"
		if r.Overload > 0 {
			rivals = "as light"
		}
		if isOptimal {
			return fmt.Sprintf("It moved %d. It is proved that no routing %s moves fewer.", r.Rerouting.Moved, rivals)
		}
		return fmt.Sprintf("It moved %d. No routing %s moves fewer than %d.", r.Rerouting.Moved, rivals, r.Rerouting.MovedBound)
	case r.Overload > 0 && isOptimal:
		return "It is proved that no routing has a lighter fullest link."
	case r.Overload > 0:
		return "No routing has a fullest link below " + bound + " of its capacity."
	case isOptimal:
		return "It is proved that no routing takes fewer middle switches."
	}
	return "No routing takes fewer middle switches than " + bound + "."
}

// nameFullest is a sentence to append. It gives the load only where the finding has not.
func (r *RouteReport) nameFullest(t *fabric.Topology, gbps float64) string {
	if r.Routing.Fullest.Load == 0 {
		return ""
	}
	text := "\nThe fullest cable is " + t.DescribeHop(r.Calls, r.Routing.FullestHop)
	if r.Overload == 0 && t.Tiers() == 2 {
		text += ", which carries " + r.fullest(gbps)
	}
	return text + "."
}

// fullest words the load of the fullest link, given the Gb/s in a link or 0.
func (r *RouteReport) fullest(gbps float64) string {
	link := r.Calls.Share(r.Routing.Fullest)
	text := units.Format(link.Float(), 10) + " of its capacity"
	if gbps == 0 {
		return text
	}
	speed := func(load int64) string { return units.Format(r.Calls.InLinks(load)*gbps, 10) }
	return fmt.Sprintf("%s (%s of %s Gb/s)", text, speed(link.Load), speed(link.Capacity))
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

// sizesUsed is a sentence to append, which answers what a routing on pods was asked.
func sizesUsed(t *fabric.Topology, used fabric.Usage) string {
	if _, isPods := t.Pods(); !isPods {
		return ""
	}
	middle := suggest.Plural(used.MiddleUsed, "middle switch", "middle switches")
	top := suggest.Plural(used.TopUsed, "top switch", "top switches")
	return fmt.Sprintf(" They use %s in a pod, and %s in a plane.", middle, top)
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
	page := &report.Listing{Title: r.Title, Finding: r.Finding, Caption: r.Caption, Table: &table.Table{}, Command: r.Command, Program: Version()}
	if len(r.Rows) > 0 {
		page.Table = &table.Table{Columns: r.Rows[0], Rows: r.Rows[1:], Keys: 1}
	}
	if len(r.Details) > 0 {
		page.Details = &table.Table{Columns: r.Details[0], Rows: r.Details[1:], Keys: 1}
	}
	return page.Write(w)
}
