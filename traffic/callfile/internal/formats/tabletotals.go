package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// findTableTotal looks for a switch whose demands are the sum of all the others.
// That is common enough by chance, so it must also be called a total, or stand
// at both ends of only the last row.
func findTableTotal(s *ledger.Snapshot) (found ledger.Total, line int) {
	if len(s.Demands) < 2 {
		return found, 0
	}
	suspects := slices.Clip(totalNames)
	last := s.Demands[len(s.Demands)-1]
	name := s.Ingress.List[last.From]
	if name == s.Egress.List[last.To] && !strings.ContainsAny(name, "0123456789") && onlyLastHas(s.Demands) {
		suspects = append(suspects, name)
	}
	for _, name := range suspects {
		if index, ok := s.Ingress.Index[name]; ok {
			if at := lineOfSum(s, func(d ledger.Demand) bool { return d.From == index }); at > 0 {
				found.From, line = name, at
			}
		}
		if index, ok := s.Egress.Index[name]; ok {
			if at := lineOfSum(s, func(d ledger.Demand) bool { return d.To == index }); at > 0 {
				found.To, line = name, at
			}
		}
	}
	return found, line
}

// lineOfSum returns the line of the first of some demands if they weigh what all the others do, and else 0.
func lineOfSum(s *ledger.Snapshot, among func(ledger.Demand) bool) (line int) {
	sizes := make([]float64, len(s.Denominations))
	for i, g := range s.Denominations {
		sizes[i], _ = g.Size.Float64()
	}
	var theirs, others float64
	for _, d := range s.Demands {
		if amount := float64(d.Mantissa) * sizes[d.Denomination]; among(d) {
			theirs, line = theirs+amount, cmp.Or(line, int(d.Line))
		} else {
			others += amount
		}
	}
	if !isSum(theirs, others) || len(s.Demands) < 3 {
		return 0
	}
	return line
}

// withoutTableTotals reads a table again, without its rows of totals, if it has any and the user says to.
func withoutTableTotals(p *ledger.Pass, read func(*ledger.Pass) error) (*ledger.Pass, error) {
	if p.Layout.Format != ledger.TableFormat || p.Roles == ledger.EdgeRoles || p.Stated.Totals == "keep" {
		return p, nil
	}
	for _, s := range p.Snapshots {
		if total, line := findTableTotal(s); line > 0 {
			again := ledger.NewPass(p.Source, p.Layout, p.Numbers.Mark, p.Room)
			again.Total = total
			if err := skipOrAsk(again, line, "the rows of "+strconv.Quote(cmp.Or(total.From, total.To))); err != nil {
				return nil, err
			}
			return again, read(again)
		}
	}
	return p, nil
}

var totalLabel = regexp.MustCompile(`(?i)(^|\s)((sub-?)?totals?|sum|summe|gesamt|all)(\s|:|$)`)

// mayBeTotal reports whether a cell in a column of switches is none: it is empty, a dash, or "Subtotal".
func mayBeTotal(name []byte) bool {
	if len(name) == len("subtotal") {
		return name[0]|' ' == 's' && strings.EqualFold(string(name), "subtotal")
	}
	return len(name) == 0 || len(name) == 1 && name[0] == '-'
}

// isTotal reports whether a row that lacks a switch is a spreadsheet's total: it is called one, or it sums the rows above.
func (t *Table) isTotal(cells [][]byte, line int) bool {
	if t.Stated.Totals == "keep" || t.Roles == ledger.EdgeRoles {
		return false
	}
	labeledAtEnd := totalLabel.Match(cells[t.columns[ledger.Ingress]]) || totalLabel.Match(cells[t.columns[ledger.Egress]])
	if labeledAtEnd || slices.ContainsFunc(cells[:t.columns[ledger.Rate]], totalLabel.Match) {
		return true
	}
	if len(cells[t.columns[ledger.Ingress]]) > 0 && len(cells[t.columns[ledger.Egress]]) > 0 { // a dash may be a name
		return false
	}
	numbers := t.Numbers
	amount, err := numbers.Read(cells[t.columns[ledger.Rate]], line)
	var sum float64
	for _, d := range t.current.Demands {
		size, _ := t.current.Denominations[d.Denomination].Size.Float64()
		sum += float64(float64(d.Mantissa) * size)
	}
	return err == nil && len(t.current.Demands) > 1 && isSum(amount.Approximate(), sum)
}

func (t *Table) skipTotal(line int) error {
	if t.Stated.Totals == "" {
		doubt := t.Errorf(line, "this row lacks a switch, and seems to be a total")
		return t.Advise(doubt, msg.Suggest("totals", msg.Set(msg.Totals, "skip")))
	}
	t.TotalLines = append(t.TotalLines, line)
	return nil
}

// totalNames are what spreadsheets and pandas call a row of totals.
var totalNames = []string{
	"Total", "total", "TOTAL", "Totals", "Subtotal", "subtotal", "Grand Total", "Sum", "sum", "SUM", "All", "all", "ALL",
}

// onlyLastHas reports whether no demand before the last shares a switch with it.
func onlyLastHas(demands []ledger.Demand) bool {
	last := demands[len(demands)-1]
	shares := func(d ledger.Demand) bool { return d.From == last.From || d.To == last.To }
	return len(demands) > 2 && !slices.ContainsFunc(demands[:len(demands)-1], shares)
}
