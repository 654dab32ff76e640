package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange"
)

// WorstFirst sorts the routings of several strategies. ECMP goes by its mean.
func WorstFirst(summaries []*Routing) (routings []*rearrange.Routing) {
	badness := func(j *Routing) float64 {
		switch {
		case j.Overloaded == nil:
			return float64(j.MiddleUsed)
		case j.Strategy == rearrange.ECMP:
			return *j.ECMPMean
		}
		return j.Congestion
	}
	slices.SortStableFunc(summaries, func(a, b *Routing) int { return cmp.Compare(badness(b), badness(a)) })
	for _, j := range summaries {
		routings = append(routings, j.found)
	}
	return routings
}

// Compare returns a heading, and a row for each strategy. Overloaded routings had so many middle switches.
func Compare(summaries []*Routing, middle int) (heading string, rows [][]string) {
	j := summaries[0]
	if heading, rows = sizingRows(summaries); j.Overloaded != nil {
		heading, rows = congestionRows(summaries, middle)
	}
	return fmt.Sprintf("%d calls, load %s%s%s, %s", j.Calls, Links(j.Load), aside(j.LoadGbps), j.site.AtFill(), heading), rows
}

func sizingRows(summaries []*Routing) (heading string, rows [][]string) {
	rows = [][]string{{"strategy", "middle switches", "fullest link"}}
	for _, j := range summaries {
		rows = append(rows, []string{j.Strategy, strconv.Itoa(j.MiddleUsed) + j.ifOptimal(), j.fullest()})
	}
	for row := 0; summaries[0].TopUsed != nil && row < len(rows); row++ {
		cell := "top switches"
		if row > 0 {
			cell = strconv.Itoa(*summaries[row-1].TopUsed)
		}
		rows[row] = slices.Insert(rows[row], 2, cell)
	}
	j := slices.MaxFunc(summaries, func(x, y *Routing) int { return cmp.Compare(x.LowerBound, y.LowerBound) })
	heading = fmt.Sprint("lower bound ", j.LowerBound)
	if j.Guarantee != nil {
		heading += fmt.Sprint(", feige-singh's guarantee ", *j.Guarantee)
	}
	return heading, rows
}

func congestionRows(summaries []*Routing, middle int) (heading string, rows [][]string) {
	rows = [][]string{{"strategy", "overloaded links", "fullest link"}}
	for _, j := range summaries {
		row := []string{j.Strategy, strconv.Itoa(*j.Overloaded), j.fullest() + j.ifOptimal()}
		if j.Strategy == rearrange.ECMP {
			row[1], row[2] = row[1]+" in one draw", j.describe("")
		}
		rows = append(rows, row)
	}
	switches := suggest.Plural(middle, "middle switch", "middle switches")
	return fmt.Sprintf("on %s, lower bound %s", switches, Links(*summaries[0].CongestionBound)), rows
}
