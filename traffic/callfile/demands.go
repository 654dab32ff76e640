package callfile

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// A demand asks for mantissa × its grain's size between two switches. A file
// has few grains (tenths, thousandths, thirds), so exact arithmetic on them is
// done once and not for each demand.
type demand struct {
	mantissa    uint64
	from, to    int32
	grain, line int32
}

type grain struct {
	size    *big.Rat
	unit    *big.Rat // that it was written in, if any
	measure measure
}

// A snapshot is the demands that are present at one time.
type snapshot struct {
	voice
	demands         []demand
	grains          []grain
	ingress, egress *names
	unit            *big.Rat // bit/s in a bare number, if the file says
	rows            *rows    // nil unless the file is a table
	mark            byte     // the decimal mark, if the user named it
	untidy          bool     // some rate is not written plainly
	unitInTitle     string   // that words around the rates speak of
	twoSided        bool     // its header says ingress and egress
	zeros, folded   int
	dropped         []int32 // for each row of a table that gave no demand, the demands before it
	notes           []string

	grainIndex map[grainKey]int32
	recent     [32]int32 // 1 + the grain of a bare decimal with so many places
}

type grainKey struct {
	exponent int
	factor   string
	measure  measure
}

func (s *snapshot) grainOf(n number) int32 {
	if n.factor != nil || n.measure != bare || n.exponent > 0 || -n.exponent >= len(s.recent) {
		return s.lookUpGrain(n)
	}
	if s.recent[-n.exponent] == 0 {
		s.recent[-n.exponent] = 1 + s.lookUpGrain(n)
	}
	return s.recent[-n.exponent] - 1
}

func (s *snapshot) lookUpGrain(n number) int32 {
	key := grainKey{exponent: n.exponent, measure: n.measure}
	if n.factor != nil {
		key.factor = n.factor.String()
	}
	index, known := s.grainIndex[key]
	if !known {
		index, n.mantissa = int32(len(s.grains)), 1
		s.grainIndex[key], s.grains = index, append(s.grains, grain{n.rat(), n.unit, n.measure})
	}
	return index
}

// begin starts a snapshot. Those of one file share their switches.
func (p *parser) begin() *snapshot {
	s := &snapshot{voice: p.voice, mark: p.numbers.mark, grainIndex: map[grainKey]int32{}}
	s.twoSided = len(p.layout.Columns) > 0 && columnName(p.layout.Columns[ingressRole].Name) == "ingress" || p.roles == edgeRoles
	switch {
	case len(p.snapshots) > 0:
		s.ingress, s.egress = p.snapshots[0].ingress, p.snapshots[0].egress
	case p.opts.General:
		s.ingress = newNames()
		s.egress = s.ingress
	default:
		s.ingress, s.egress = newNames(), newNames()
	}
	p.snapshots = append(p.snapshots, s)
	return s
}

// addCell adds a demand whose amount is still text.
func (p *parser) addCell(s *snapshot, from, to, cell []byte, line int) (kept bool, err error) {
	amount, err := p.readRate(cell, line)
	if err != nil {
		return false, err
	}
	return p.add(s, from, to, amount, line)
}

func (p *parser) readRate(cell []byte, line int) (number, error) {
	if len(cell) == 0 {
		return number{}, p.errorf(line, "the %s is missing", p.words[rateRole][0])
	}
	amount, err := p.numbers.read(cell, line)
	if err == nil && amount.negative {
		err = errors.New("is negative")
	}
	if err != nil {
		return number{}, p.errorf(line, "%s %q %v", p.words[rateRole][0], excerpt(cell), err)
	}
	if p.layout.Unit == "%" && p.opts.Unit == "" && p.layout.UnitColumn.Number == 0 && amount.measure == bare {
		amount.untidy = true
		_ = amount.applySuffix("%") // which is a known one
	}
	if len(cell) > 16 {
		if short, ok := amount.shorten(); ok {
			amount = short
			if p.spelling == "" {
				p.spelling = fmt.Sprintf("%s is float64's spelling of %s, and such rates are read as that", excerpt(cell), fabric.FormatRate(short.rat()))
			}
		}
	}
	return amount, nil
}

// add adds a demand, unless it is zero or folded away.
func (p *parser) add(s *snapshot, from, to []byte, amount number, line int) (kept bool, err error) {
	switch loop := (p.opts.Folded || p.opts.General) && string(from) == string(to); {
	case len(from) == 0 || len(to) == 0:
		return false, p.errorf(line, "a switch's name is missing")
	case from[0] == '#' && spreadsheetError.Match(from), to[0] == '#' && spreadsheetError.Match(to):
		return false, p.errorf(line, "the call from %q to %q has a spreadsheet's error for a switch; mend the formula", excerpt(from), excerpt(to))
	case max(len(from), len(to)) > MaxName:
		return false, p.errorf(line, "a switch's name is past the limit of %d bytes", MaxName)
	case amount.mantissa == 0 && p.words != linkNames: // a dead cable keeps its number
		s.zeros++
		return false, nil
	case loop && p.opts.Folded:
		s.folded++
		return false, nil
	case loop:
		return false, p.errorf(line, "a loop at %q: an edge of a general graph joins two vertices (%s drops loops)", from, Folded)
	case p.demands == p.room:
		return false, p.errorf(line, "the input is past the limit of %d calls", fabric.MaxCalls)
	}
	if p.roles == edgeRoles {
		amount = number{mantissa: 1}
	}
	p.demands++
	s.untidy = s.untidy || amount.untidy
	s.demands = append(s.demands, demand{amount.mantissa, s.ingress.intern(from), s.egress.intern(to), s.grainOf(amount), int32(line)})
	return true, nil
}
