package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/report"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/rearrange"
)

// Page returns one that a planner can send on. Its title and its foot are the caller's to add.
func (v *Survival) Page() *report.Listing {
	routings := report.Section{Heading: "The routings", Table: report.TableOf(v.Routings())}
	routings.Caption = "A figure is the fullest cable's load as a share of its capacity. ECMP divides traffic equally among the cables on a " +
		"shortest way, and weighted ECMP by their capacities. “Traffic can” is how far all demands can change together, and survive every failure."
	if v.Planned != nil {
		routings.Caption += " Planned paths give each call one path, which a controller moves after a failure."
	}
	page := &report.Listing{Finding: strings.Join(append([]string{v.Verdict()}, v.CutOff()...), "\n")}
	page.Sections = []report.Section{routings, {Heading: "What this assumes", Points: v.assumptions()}}
	if len(v.Even.Strains) > 0 {
		page.Sections = append(page.Sections, v.upgrades(), v.eachFailure())
	}
	if finding := v.PlannedFinding(); finding != nil {
		page.Sections = append(page.Sections, report.Section{
			Heading: "With planned paths", Points: finding, Caption: plannedCaption, Details: report.TableOf(v.plannedDetails()),
		})
	}
	return page
}

func (v *Survival) assumptions() []string {
	fill, _ := v.site.Cabling.Fill()
	working, down := v.traffic.Cables()
	points := []string{
		fmt.Sprintf("The fabric has %s. Cables between switches: %d working, and %d down or only planned.", v.site.Describe(false), working, down),
		fmt.Sprintf("The traffic is %s, all present at once.", suggest.Plural(len(v.traffic.List), "demand", "demands")),
		fmt.Sprintf("A cable may carry %s of its capacity in each direction. Traffic goes up and then down, and takes no cable within a tier.", fill.Percent()),
		"One part fails at a time: a switch above the edge, or a cable between switches. The figures are for after the routing has settled.",
	}
	if v.site.IsCut {
		points = append(points, "A rack, or a host with several cables, sends in equal parts over those that work. A rack's own cables never fill. "+
			"An edge switch fails too, unless some end depends on it alone.")
	}
	points = append(points, strings.Join(v.Caveats(), " "), "Vendors weigh differently, so check weighted ECMP against your switches' own rule.")
	if v.Planned != nil && v.Planned.Err != nil {
		points = append(points, fmt.Sprintf("Planned paths were not tried after failures: %v", v.Planned.Err))
	}
	return points
}

// upgrades lists each cable that passes the limit, or else the few that come nearest.
func (v *Survival) upgrades() report.Section {
	const nearest = 5
	scheme, o := v.hashing()
	section := report.Section{Heading: "What to upgrade first"}
	if v.CutOff() != nil {
		section.Points = []string{"An end that is cut off needs a further cable first. No speed helps it."}
	}
	above := slices.IndexFunc(o.Strains, func(s demands.Strain) bool { return v.holds(s.Worst) })
	if above < 0 {
		above = len(o.Strains)
	}
	_, rows := v.FillFirst(max(above, nearest))
	if above == 0 {
		section.Caption, section.Table = fmt.Sprintf("Under %v no cable passes the limit. These come nearest.", scheme), report.TableOf(rows)
		return section
	}
	rows = rows[:1+above]
	rows[0] = append(rows[0], "needs")
	for i, s := range o.Strains[:above] {
		rows[1+i] = append(rows[1+i], v.amount(s.Worst*float64(s.Capacity)/v.limit()))
	}
	section.Caption = fmt.Sprintf("Under %v, %s the limit, the fullest first. “Needs” is the speed at which that load is within it. ",
		scheme, suggest.Plural(above, "cable passes", "cables pass"))
	if scheme == EvenECMP {
		section.Caption += "A faster cable draws no more traffic under ECMP, so with these speeds none passes. A further cable would change the loads."
	} else {
		section.Caption += "A faster cable draws more traffic under weighted ECMP, so try the new speeds before you order."
	}
	section.Table, section.Details = firstAndAll(rows)
	return section
}

// firstAndAll returns the first rows, and all of them if they are more.
func firstAndAll(rows [][]string) (first, all *table.Table) {
	const most = 10
	if len(rows) <= 1+most {
		return report.TableOf(rows), nil
	}
	return report.TableOf(rows[:1+most]), report.TableOf(rows)
}

func (v *Survival) eachFailure() report.Section {
	scheme, o := v.hashing()
	even, weighted, planned := byPart(v.Even), byPart(v.Weighted), map[fabric.Part]string{}
	rows := [][]string{{"failure", EvenECMP.String(), WeightedECMP.String(), "fullest cable under " + scheme.String()}}
	if v.Planned != nil && v.Planned.Err == nil {
		rows[0] = slices.Insert(rows[0], 3, PlannedPaths.String())
		for _, f := range v.Planned.Failures {
			planned[f.Failed] = v.percent(lightestOf(f))
		}
	}
	for _, s := range worstFirst(o.Failures) {
		row := []string{v.partName(s.Failed), v.percent(even[s.Failed].Fullest), v.percent(weighted[s.Failed].Fullest)}
		if len(rows[0]) > 4 {
			row = append(row, cmp.Or(planned[s.Failed], "unused"))
		}
		if s.CutOff != nil {
			rows = append(rows, append(row, "cuts off "+someOf(s.CutOff)))
		} else {
			rows = append(rows, append(row, v.hopName(s.Hop)))
		}
	}
	section := report.Section{Heading: "Each failure's fullest cable", Caption: fmt.Sprintf("The worst under %v come first.", scheme)}
	section.Table, section.Details = firstAndAll(rows)
	return section
}

// plannedDetails has a row for each failure.
func (v *Survival) plannedDetails() [][]string {
	rows := [][]string{{"failure", "calls fit", "moved", "fullest link", "with any moves", "lower bound", "that cable"}}
	for _, f := range tightestFirst(v.Planned.Failures) {
		bound, cable := "", ""
		if outcomeOf(f) != cutOff {
			bound, cable = Links(f.LightestBound.Float()), v.hopName(f.LightestHop)
		}
		rows = append(rows, append(v.site.groupCells([]rearrange.Failure{f}), bound, cable))
	}
	return rows
}
