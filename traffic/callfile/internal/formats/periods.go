package formats

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// periods sorts a long table's rows into snapshots, by the value in one column.
type periods struct {
	column int
	index  map[string]*ledger.Snapshot // by each spelling of a value, and by a number's exact value
	values []period
}

type period struct {
	*ledger.Snapshot
	text   string
	number *big.Rat // nil if the text is none
}

func (ps *periods) of(p *ledger.Pass, cells [][]byte, line int) (*ledger.Snapshot, error) {
	text := cells[ps.column]
	if s := ps.index[string(text)]; s != nil {
		return s, nil
	}
	if len(text) == 0 || scan.IsMissing(text) {
		return nil, p.Errorf(line, "the snapshot's %q is missing", p.Layout.SnapshotColumn)
	}
	value, key := period{text: string(text)}, string(text)
	if n, err := (&numeric.Reader{Mark: p.Numbers.Mark}).Read(text, line); err == nil && n.Measure == numeric.Bare {
		value.number = n.Rat()
		key = "\x00" + value.number.String() // so that 1 and 1.0 are one time
	} else if numeric.ClockPattern.Match(text) {
		value.number, _ = numeric.ParseMoment(text)
	}
	if ps.index[key] == nil {
		if len(ps.values) == MostSnapshots {
			return nil, tooManySnapshots(p, line)
		}
		value.Snapshot = p.Begin()
		ps.index[key], ps.values = value.Snapshot, append(ps.values, value)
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
func (ps *periods) order(p *ledger.Pass) {
	switch {
	case len(ps.values) == 0:
		p.Begin()
	case !slices.ContainsFunc(ps.values, func(v period) bool { return v.number == nil }):
		slices.SortFunc(ps.values, func(a, b period) int { return a.number.Cmp(b.number) })
	case !slices.ContainsFunc(ps.values, func(v period) bool { return !isoDate.MatchString(v.text) }):
		slices.SortFunc(ps.values, func(a, b period) int { return strings.Compare(a.padded(), b.padded()) })
	default:
		p.Assumef("snapshots in the order in which each %q first appears", p.Layout.SnapshotColumn)
	}
	for i, value := range ps.values {
		p.Snapshots[i] = value.Snapshot
	}
}
