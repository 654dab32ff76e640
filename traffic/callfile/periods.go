package callfile

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// periods sorts a long table's rows into snapshots, by the value in one column.
type periods struct {
	column int
	index  map[string]*snapshot // by each spelling of a value, and by a number's exact value
	values []period
}

type period struct {
	*snapshot
	text   string
	number *big.Rat // nil if the text is none
}

func (ps *periods) of(p *parser, cells [][]byte, line int) (*snapshot, error) {
	text := cells[ps.column]
	if s := ps.index[string(text)]; s != nil {
		return s, nil
	}
	if len(text) == 0 || isMissing(text) {
		return nil, p.errorf(line, "the snapshot's %q is missing", p.layout.SnapshotColumn)
	}
	value, key := period{text: string(text)}, string(text)
	if n, err := (&numberReader{mark: p.numbers.mark}).read(text, line); err == nil && n.measure == bare {
		value.number = n.rat()
		key = "\x00" + value.number.String() // so that 1 and 1.0 are one time
	} else if clockPattern.Match(text) {
		value.number, _ = parseMoment(text)
	}
	if ps.index[key] == nil {
		if len(ps.values) == mostSnapshots {
			return nil, p.tooManySnapshots(line)
		}
		value.snapshot = p.begin()
		ps.index[key], ps.values = value.snapshot, append(ps.values, value)
	}
	ps.index[value.text] = ps.index[key]
	return ps.index[key], nil
}

var (
	isoDate   = regexp.MustCompile(`^\d{4}-\d\d`)
	shortHour = regexp.MustCompile(`[ T](\d:)`)
)

// padded puts 9:00 before 10:00.
func (v period) padded() string {
	return shortHour.ReplaceAllString(strings.Replace(v.text, "T", " ", 1), " 0$1")
}

// order puts numbers and ISO dates in order of time, and leaves other values as they came.
func (ps *periods) order(p *parser) {
	switch {
	case len(ps.values) == 0:
		p.begin()
	case !slices.ContainsFunc(ps.values, func(v period) bool { return v.number == nil }):
		slices.SortFunc(ps.values, func(a, b period) int { return a.number.Cmp(b.number) })
	case !slices.ContainsFunc(ps.values, func(v period) bool { return !isoDate.MatchString(v.text) }):
		slices.SortFunc(ps.values, func(a, b period) int { return strings.Compare(a.padded(), b.padded()) })
	default:
		p.assumef("snapshots in the order in which each %q first appears", p.layout.SnapshotColumn)
	}
	for i, value := range ps.values {
		p.snapshots[i] = value.snapshot
	}
}
