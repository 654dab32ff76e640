package figure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/closfab/closfab/internal/table"
)

// LeadWithoutMiddle returns the cells of a row, or of the header, that tell one curve against m from another.
func LeadWithoutMiddle(t *table.Table, cells []string) []string {
	middle := slices.Index(t.Columns, "middle")
	return slices.Concat(cells[:middle], cells[middle+1:slices.Index(t.Columns, "strategy")+1])
}

// Curves returns the rows that differ only in middle, in order of m: a list for each strategy and each combination of the other keys.
func Curves(t *table.Table) (curves [][]int) {
	place := map[string]int{}
	for row, cells := range t.Rows {
		key := strings.Join(LeadWithoutMiddle(t, cells), "\x00")
		if _, seen := place[key]; !seen {
			place[key], curves = len(curves), append(curves, nil)
		}
		curves[place[key]] = append(curves[place[key]], row)
	}
	for _, rows := range curves {
		slices.SortFunc(rows, func(one, other int) int { return cmp.Compare(t.Number(one, "middle"), t.Number(other, "middle")) })
	}
	return curves
}

// Needs lists, under a lead, the fewest middle switches on each curve from which every row is enough. It adds
// a remark on that row, and returns those rows. It is "" where no curve has two points.
func Needs(t *table.Table, lead string, isEnough func(row int) bool, remark func(row int) string) (text string, answers []int) {
	const mostListed = 16
	curves, names := Curves(t), &table.Table{Columns: LeadWithoutMiddle(t, t.Columns)}
	if len(curves) == len(t.Rows) {
		return "", nil
	}
	for _, rows := range curves {
		names.Rows = append(names.Rows, LeadWithoutMiddle(t, t.Rows[rows[0]]))
	}
	lines := []string{lead}
	for i, rows := range curves[:min(len(curves), mostListed)] {
		first := len(rows)
		for first > 0 && isEnough(rows[first-1]) {
			first--
		}
		need := "more than " + t.Text(rows[len(rows)-1], "middle")
		if first < len(rows) {
			answers, need = append(answers, rows[first]), t.Text(rows[first], "middle")
			if first == 0 && need != "1" {
				need += " or fewer"
			}
			need += remark(rows[first])
		}
		lines = append(lines, "  "+names.Text(i, "strategy")+WhereIs(names, i)+": "+need)
	}
	if len(curves) > mostListed {
		lines = append(lines, "  The table has the rest.")
	}
	return Lines(lines...), answers
}
