package ledger

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// Assumef tells of a guess, in the one line that describes the layout.
func (p *Pass) Assumef(format string, args ...any) {
	p.assumed = append(p.assumed, p.Sprintf(format, args...))
}

// Warnf tells of something that deserves a line of its own.
func (p *Pass) Warnf(format string, args ...any) {
	p.warnings = append(p.warnings, p.Note(format, args...))
}

// isClean reports whether the layout is the one that needs no remark.
func isClean(l Layout, words *Vocabulary) bool {
	clean := l.Format == TableFormat && l.Delimiter == "comma" && l.Sheet == "" && l.HeaderLine == 1 && l.Decimal != "comma"
	for role, column := range l.Columns {
		clean = clean && (words.Names(column.Name, role) || len(l.Columns) == EdgeRoles && column.Number == role+1)
	}
	return clean
}

// notes puts all that the reading assumed and skipped in one line, ahead of any warnings.
func (p *Pass) notes() []string {
	var said []string
	sayf := func(when bool, format string, args ...any) {
		if when {
			said = append(said, p.Sprintf(format, args...))
		}
	}
	l, zeros, empty := p.Layout, 0, 0
	for _, s := range p.Snapshots {
		zeros += s.zeros
		if len(s.Demands) == 0 {
			empty++
		}
	}
	sayf(!isClean(l, p.Words), "read as %v", l)
	sayf(l.Sheet != "", "sheet %q", l.Sheet)
	sayf(l.Sheet == "" && l.Delimiter != "" && l.Delimiter != "comma", "%ss between cells", l.Delimiter)
	sayf(l.HeaderLine > 1, "header on line %d", l.HeaderLine)
	sayf(l.Decimal == "comma", "decimal commas")
	ourUnits := l.UnitColumn == Column{Number: l.Width, Name: "unit"} && slices.Contains(p.Header, "middle")
	sayf(l.UnitColumn.Number > 0 && !ourUnits, "units from column %v", l.UnitColumn)
	sayf(l.Unit != "" && l.Unit != p.Opts.Unit && !ourUnits, "rates in %s", l.Unit)
	said = append(said, p.assumed...)
	sayf(p.spelling != "", "%s", p.spelling)
	sayf(p.missing > 0, "%s such as NaN counted as no demand", msg.Count(p.missing, "missing value"))
	sayf(empty > 0 && len(p.Snapshots) > 1, "no demand in %d of the %d snapshots", empty, len(p.Snapshots))
	sayf(empty > 0 && len(p.Snapshots) == 1, "there is no demand in it")
	skipped := p.Lines.passedOver()
	if zeros > 0 {
		skipped = append(skipped, msg.Count(zeros, "zero demand"))
	}
	sayf(skipped != nil, "skipped %s", strings.Join(skipped, ", "))
	if len(p.TotalLines) > 0 && l.Format == TableFormat {
		said = append(said, "left out "+msg.Count(len(p.TotalLines), "row")+" of totals")
	}
	if said != nil {
		said = []string{p.Note("%s", strings.Join(said, "; "))}
	}
	return slices.Concat(said, p.Remarks, p.warnings)
}

func (p *Pass) warnOfLookAlikes() {
	s := p.Snapshots[0]
	groups := [][]*Names{{s.Ingress}, {s.Egress}}
	if p.Opts.Folded || p.Inventory { // where a name may be on both sides
		groups = [][]*Names{{s.Ingress, s.Egress}}
	}
	for _, sides := range groups {
		if one, other := lookAlikes(sides...); one != "" {
			difference := "in case or spelling"
			if one == shortName(other) {
				difference = "by a domain"
			}
			p.Warnf("%q and %q count as different switches, though they differ only %s", one, other, difference)
			return
		}
	}
}
