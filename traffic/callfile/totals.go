package callfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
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
	numbers       numberReader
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
		n, _ := m.numbers.read(text, line) // zero for a bad cell, which the second pass refuses
		value := n.approximate()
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
func (p *parser) settleTotals(m *margins) error {
	if p.stated.totals == "keep" || m.lines == nil {
		return nil
	}
	m.rows.totals, m.columns.totals = m.rows.findTotals(&m.columns), m.columns.findTotals(&m.rows)
	var found []string
	for i, a := range []*axis{&m.rows, &m.columns} {
		for _, place := range a.totals {
			name := strconv.Itoa(place + 1)
			if a.labels != nil {
				name = strconv.Quote(excerpt(a.labels[place]))
			}
			found = append(found, [...]string{"row ", "column "}[i]+name)
		}
	}
	if found == nil {
		return nil
	}
	line := max(p.layout.HeaderLine, 1)
	if m.rows.totals != nil {
		line = m.lines[m.rows.totals[0]]
	}
	return p.skipOrAsk(line, strings.Join(found, " and "))
}

func (p *parser) skipOrAsk(line int, where string) error {
	if p.stated.totals == "" {
		return p.advise(p.errorf(line, "there seem to be totals in %s", where),
			remedy("totals", Totals.set("skip")), remedy("a switch's own demands", Totals.set("keep")))
	}
	p.assumef("left out the totals in %s", where)
	return nil
}

// A tableTotal is the names that a table's rows of totals have at either end, or "".
type tableTotal struct{ from, to string }

// findTableTotal looks for a switch whose demands are the sum of all the others.
// That is common enough by chance, so it must also be called a total, or stand
// at both ends of only the last row.
func (s *snapshot) findTableTotal() (found tableTotal, line int) {
	if len(s.demands) < 2 {
		return found, 0
	}
	suspects := []string{"Total", "total", "TOTAL", "Totals", "Subtotal", "subtotal", "Grand Total", "Sum", "sum", "SUM", "All", "all", "ALL"}
	last := s.demands[len(s.demands)-1]
	if name := s.ingress.list[last.from]; name == s.egress.list[last.to] && len(s.demands) > 2 && !strings.ContainsAny(name, "0123456789") &&
		!slices.ContainsFunc(s.demands[:len(s.demands)-1], func(d demand) bool { return d.from == last.from || d.to == last.to }) {
		suspects = append(suspects, name)
	}
	for _, name := range suspects {
		if index, ok := s.ingress.index[name]; ok {
			if at := s.sumsTheRest(func(d demand) bool { return d.from == index }); at > 0 {
				found.from, line = name, at
			}
		}
		if index, ok := s.egress.index[name]; ok {
			if at := s.sumsTheRest(func(d demand) bool { return d.to == index }); at > 0 {
				found.to, line = name, at
			}
		}
	}
	return found, line
}

// sumsTheRest returns the line of the first of some demands if they weigh what all the others do, and else 0.
func (s *snapshot) sumsTheRest(among func(demand) bool) (line int) {
	sizes := make([]float64, len(s.grains))
	for i, g := range s.grains {
		sizes[i], _ = g.size.Float64()
	}
	var theirs, others float64
	for _, d := range s.demands {
		if amount := float64(d.mantissa) * sizes[d.grain]; among(d) {
			theirs, line = theirs+amount, cmp.Or(line, int(d.line))
		} else {
			others += amount
		}
	}
	if !isSum(theirs, others) || len(s.demands) < 3 {
		return 0
	}
	return line
}

// withoutTableTotals reads a table again, without its rows of totals, if it has any and the user says to.
func (p *parser) withoutTableTotals() (*parser, error) {
	if p.layout.Format != tableFormat || p.roles == edgeRoles || p.stated.totals == "keep" {
		return p, nil
	}
	for _, s := range p.snapshots {
		if total, line := s.findTableTotal(); line > 0 {
			again := &parser{source: p.source, layout: p.layout, numbers: numberReader{mark: p.numbers.mark}, total: total}
			if err := again.skipOrAsk(line, "the rows of "+strconv.Quote(cmp.Or(total.from, total.to))); err != nil {
				return nil, err
			}
			return again, p.syntax.read(again)
		}
	}
	return p, nil
}

var totalLabel = regexp.MustCompile(`(?i)(^|\s)((sub-?)?totals?|sum|summe|gesamt|all)(\s|:|$)`)

// mayBeTotal reports whether a cell in a column of switches is none: it is empty, a dash, or "Subtotal".
func mayBeTotal(name []byte) bool {
	return len(name) == 0 || name[0] == '-' && len(name) == 1 || len(name) == len("subtotal") && name[0]|' ' == 's' && strings.EqualFold(string(name), "subtotal")
}

// isTotal reports whether a row that lacks a switch is a spreadsheet's total: it is called one, or it sums the rows above.
func (t *table) isTotal(cells [][]byte, line int) bool {
	if t.stated.totals == "keep" || t.roles == edgeRoles {
		return false
	} else if slices.ContainsFunc(cells[:t.columns[rateRole]], totalLabel.Match) || slices.ContainsFunc(t.columns[:edgeRoles], func(c int) bool { return totalLabel.Match(cells[c]) }) {
		return true
	}
	if len(cells[t.columns[ingressRole]]) > 0 && len(cells[t.columns[egressRole]]) > 0 { // a dash may be a name
		return false
	}
	numbers := t.numbers
	amount, err := numbers.read(cells[t.columns[rateRole]], line)
	var sum float64
	for _, d := range t.current.demands {
		size, _ := t.current.grains[d.grain].size.Float64()
		sum += float64(float64(d.mantissa) * size)
	}
	return err == nil && len(t.current.demands) > 1 && isSum(amount.approximate(), sum)
}

func (t *table) skipTotal(line int) error {
	if t.stated.totals == "" {
		return t.advise(t.errorf(line, "this row lacks a switch, and seems to be a total"), remedy("totals", Totals.set("skip")))
	}
	t.totalLines = append(t.totalLines, line)
	return nil
}
