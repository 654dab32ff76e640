// Package ledger holds what all readers share. A [Source] is a file's text and options, a [Layout] how it is read, and
// a [Vocabulary] the names that its columns go by. Each format writes what it finds through a [Pass]: demands with
// exact amounts, the rows that they came from, and an account of every line.
package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A Pass is one reading of a source, under one layout. A format's reader
// begins a snapshot, adds demands to it, and records every line in Lines.
type Pass struct {
	*Source
	Layout    Layout
	Numbers   numeric.Reader
	Snapshots []*Snapshot
	Demands   int // in them all
	Room      int // the most that there may be
	Lines     Account

	Header     []string // of a table
	Total      Total    // to leave out
	TotalLines []int    // that were left out

	assumed  []string // told in one line, with the layout
	warnings []string
	missing  int    // cells such as NaN
	spelling string // about the first rate that was taken for a float64's digits
}

// NewPass starts a reading. The decimal mark is 0 if the numbers are to show it.
func NewPass(src *Source, layout Layout, mark byte, room int) *Pass {
	return &Pass{Source: src, Layout: layout, Numbers: numeric.Reader{Mark: mark}, Room: room}
}

// Finish gives the snapshots what only the whole file can tell: their unit and their notes.
func (p *Pass) Finish() {
	p.Layout.Unit, p.Layout.Sheet = p.BareUnit(), p.Sheet
	p.warnOfLookAlikes()
	unit, notes := units.ParseUnit(p.Layout.Unit), p.notes()
	for _, s := range p.Snapshots {
		s.Unit, s.UnitInTitle, s.Notes = unit, p.Lines.unitInTitle, notes
	}
}

// BareUnit returns the unit of the bare amounts.
func (p *Pass) BareUnit() string {
	if p.Opts.UnitYields {
		return cmp.Or(p.Layout.Unit, p.Opts.Unit)
	}
	return cmp.Or(p.Opts.Unit, p.Layout.Unit)
}

// TakeUnit records the unit that a file gives for all its rates.
func (p *Pass) TakeUnit(unit string) {
	if units.ParseUnit(unit) != nil {
		p.Layout.Unit = unit
	} else if unit != "" && p.Opts.Unit == "" {
		p.Assumef("its unit %q is not a speed, so the rates have none", msg.Excerpt(unit))
	}
}

// Begin starts a snapshot. Those of one file share their switches.
func (p *Pass) Begin() *Snapshot {
	s := &Snapshot{Reporter: p.Reporter, Mark: p.Numbers.Mark, denominationIndex: map[denominationKey]int32{}}
	ourHeader := len(p.Layout.Columns) > 0 && ColumnName(p.Layout.Columns[Ingress].Name) == "ingress"
	s.TwoSided = ourHeader || p.Roles == EdgeRoles
	switch {
	case len(p.Snapshots) > 0:
		s.Ingress, s.Egress = p.Snapshots[0].Ingress, p.Snapshots[0].Egress
	case p.Opts.General:
		s.Ingress = NewNames()
		s.Egress = s.Ingress
	default:
		s.Ingress, s.Egress = NewNames(), NewNames()
	}
	p.Snapshots = append(p.Snapshots, s)
	return s
}

// addCell adds a demand whose amount is still text.
func (p *Pass) addCell(s *Snapshot, from, to, cell []byte, line int) (kept bool, err error) {
	amount, err := p.ReadRate(cell, line)
	if err != nil {
		return false, err
	}
	return p.Add(s, from, to, amount, line)
}

// ReadRate reads an amount, and refuses a cell that is none.
func (p *Pass) ReadRate(cell []byte, line int) (numeric.Number, error) {
	if len(cell) == 0 {
		return numeric.Number{}, p.Errorf(line, "the %s is missing", p.Words[Rate][0])
	}
	amount, err := p.Numbers.Read(cell, line)
	if err == nil && amount.Negative {
		err = errors.New("is negative")
	}
	if err != nil {
		return numeric.Number{}, p.Errorf(line, "%s %q %v", p.Words[Rate][0], msg.Excerpt(cell), err)
	}
	if p.Layout.Unit == "%" && p.Opts.Unit == "" && p.Layout.UnitColumn.Number == 0 && amount.Measure == numeric.Bare {
		amount.Untidy = true
		_ = amount.ApplySuffix("%") // which is a known one
	}
	if len(cell) > 16 {
		if short, ok := amount.Shorten(); ok {
			amount = short
			if p.spelling == "" {
				p.spelling = fmt.Sprintf("%s is float64's spelling of %s, and such rates are read as that",
					msg.Excerpt(cell), fabric.FormatRate(short.Rat()))
			}
		}
	}
	return amount, nil
}

// Add adds a demand, unless it is zero or folded away.
func (p *Pass) Add(s *Snapshot, from, to []byte, amount numeric.Number, line int) (kept bool, err error) {
	switch loop := (p.Opts.Folded || p.Opts.General) && string(from) == string(to); {
	case (len(from) == 0 || len(to) == 0) && !p.Inventory:
		return false, p.Errorf(line, "a switch's name is missing")
	case isSpreadsheetError(from), isSpreadsheetError(to):
		return false, p.Errorf(line, "the call from %q to %q has a spreadsheet's error for a switch; mend the formula",
			msg.Excerpt(from), msg.Excerpt(to))
	case max(len(from), len(to)) > MaxName:
		return false, p.Errorf(line, "a switch's name is past the limit of %d bytes", MaxName)
	case amount.Mantissa == 0 && !p.Inventory: // a dead cable keeps its number
		s.zeros++
		return false, nil
	case loop && p.Opts.Folded:
		s.Folded++
		return false, nil
	case loop:
		return false, p.Errorf(line, "a loop at %q: an edge of a general graph joins two vertices (%s drops loops)",
			from, msg.Folded)
	case p.Demands == p.Room:
		return false, p.Errorf(line, "the input is past the limit of %d calls", fabric.MaxCalls)
	}
	if p.Roles == EdgeRoles {
		amount = numeric.Number{Mantissa: 1}
	}
	p.Demands++
	s.Untidy = s.Untidy || amount.Untidy
	d := Demand{amount.Mantissa, s.Ingress.Intern(from), s.Egress.Intern(to), s.denominationOf(amount), int32(line)}
	s.Demands = append(s.Demands, d)
	return true, nil
}

func isSpreadsheetError(name []byte) bool {
	return len(name) > 0 && name[0] == '#' && scan.SpreadsheetError.Match(name)
}

// AddUnsized adds a thing to an inventory, whose cell holds no size. That is a fault unless the cell is empty.
func (p *Pass) AddUnsized(s *Snapshot, from, to, cell []byte, fault error, line int) (kept bool, err error) {
	if scan.IsBlank(cell) || scan.IsMissing(cell) && !isSpreadsheetError(cell) {
		fault = nil
	}
	if s.Unsized == nil {
		s.Unsized = map[int]error{}
	}
	s.Unsized[len(s.Demands)] = fault
	return p.Add(s, from, to, numeric.ShareOfLink(new(big.Rat)), line)
}

// AddEntry adds one cell of a matrix, where no value means no demand.
func (p *Pass) AddEntry(s *Snapshot, from, to, cell []byte, line int) (err error) {
	if p.Layout.Transposed {
		from, to = to, from
	}
	switch {
	case scan.IsBlank(cell):
		s.zeros++
	case scan.IsMissing(cell):
		p.missing++
	default:
		_, err = p.addCell(s, from, to, cell, line)
	}
	return err
}

// A Total is the names that a table's rows of totals have at either end, or "".
type Total struct{ From, To string }
