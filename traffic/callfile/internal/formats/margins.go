package formats

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// An axis is the rows, or the columns, of a matrix.
type axis struct {
	labels      []string  // nil without them
	sums        []float64 // of each
	first, last []float64 // the values in the first and in the last
	totals      []int     // those that only sum the others, ascending
}

// names returns the switches, less the totals.
func (a *axis) names() [][]byte {
	names := numbered(len(a.sums))
	for i, label := range a.labels {
		names[i] = []byte(label)
	}
	for _, i := range slices.Backward(a.totals) {
		names = slices.Delete(names, i, i+1)
	}
	if a.labels == nil {
		return numbered(len(names))
	}
	return names
}

// margins are what it takes to know totals by their sums. Floats will do, since
// they only raise the question.
type margins struct {
	numbers       numeric.Reader
	rows, columns axis
	lines         []int
}

func (m *margins) add(line int, cells [][]byte) {
	m.lines = append(m.lines, line)
	if m.columns.sums == nil {
		m.columns.sums = make([]float64, len(cells))
	}
	values, sum := m.rows.last[:0], 0.0
	for column, text := range cells {
		n, _ := m.numbers.Read(text, line) // zero for a bad cell, which the second pass refuses
		value := n.Approximate()
		values, sum = append(values, value), sum+value
		m.columns.sums[column] += value
	}
	m.rows.sums, m.rows.last = append(m.rows.sums, sum), values
	if m.rows.first == nil {
		m.rows.first = slices.Clone(values)
	}
	m.columns.first, m.columns.last = append(m.columns.first, values[0]), append(m.columns.last, values[len(values)-1])
}

// isSum allows for totals that were worked out before the figures were rounded.
func isSum(total, parts float64) bool { return math.Abs(total-parts) <= 0.02*total }

// sumsTheRest reports whether the first or the last along an axis is the sum of the others.
func (a *axis) sumsTheRest(across *axis, last bool) bool {
	values, corner := a.first, 0
	if last {
		values, corner = a.last, len(a.last)-1
	}
	if nonzeros(values) < 2 {
		return false
	}
	for i, value := range values {
		leftOut := i == corner && value == 0 && min(len(values), len(a.sums)) > 3 // the grand total
		if !leftOut && !isSum(value, across.sums[i]-value) {
			return false
		}
	}
	return true
}

func nonzeros(values []float64) int {
	return len(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x == 0 }))
}

var totalPattern = regexp.MustCompile(`(?i)^(all|sum|(grand|row|column) totals?|totals?([ _-]?(in|out))?):?$`)

// findTotals takes a row or a column for totals by its label, or by its sums if
// its opposite has them too or it has no opposite.
func (a *axis) findTotals(across *axis) (found []int) {
	for i, label := range a.labels {
		if totalPattern.MatchString(label) {
			found = append(found, i)
		}
	}
	for _, last := range []bool{true, false} {
		i := 0
		if last {
			i = len(a.sums) - 1
		}
		alone := len(a.sums) != len(across.sums)
		if a.labels != nil && across.labels != nil {
			alone = !slices.Contains(across.labels, a.labels[i]) && (alone || !onlyCount(a.names()) && !onlyCount(across.names()))
		}
		// Two that are equal are no sign of a total.
		own, other := nonzeros(a.sums) > 2, nonzeros(across.sums) > 2
		if found == nil && a.sumsTheRest(across, last) && (alone && own || (own || other) && across.sumsTheRest(a, last)) {
			found = []int{i}
		}
	}
	return found
}

// settleTotals marks the totals to leave out. A true matrix can have such sums, so it asks first.
func settleTotals(p *ledger.Pass, m *margins) error {
	if p.Stated.Totals == "keep" || m.lines == nil {
		return nil
	}
	m.rows.totals, m.columns.totals = m.rows.findTotals(&m.columns), m.columns.findTotals(&m.rows)
	var found []string
	for i, a := range []*axis{&m.rows, &m.columns} {
		for _, place := range a.totals {
			name := strconv.Itoa(place + 1)
			if a.labels != nil {
				name = strconv.Quote(msg.Excerpt(a.labels[place]))
			}
			found = append(found, [...]string{"row ", "column "}[i]+name)
		}
	}
	if found == nil {
		return nil
	}
	line := max(p.Layout.HeaderLine, 1)
	if m.rows.totals != nil {
		line = m.lines[m.rows.totals[0]]
	}
	return skipOrAsk(p, line, strings.Join(found, " and "))
}

func skipOrAsk(p *ledger.Pass, line int, where string) error {
	if p.Stated.Totals == "" {
		return p.Advise(p.Errorf(line, "there seem to be totals in %s", where),
			msg.Suggest("totals", msg.Set(msg.Totals, "skip")), msg.Suggest("a switch's own demands", msg.Set(msg.Totals, "keep")))
	}
	p.Assumef("left out the totals in %s", where)
	return nil
}
