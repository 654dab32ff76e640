package callfile

import (
	"cmp"
	"fmt"
	"io"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// A links file is a table whose "ingress" is an edge switch, whose "egress" is a middle switch, and whose "rate" is a capacity.
var linkNames = &vocabulary{
	{"switch", "leaf", "tor", "edge", "leaf_name", "switch_name"},
	{"middle", "spine", "core", "agg", "aggregation", "spine_name"},
	{"capacity", "speed", "bandwidth", "bw", "rate", "link_speed", "link speed"},
}

// Links are a list of cables, as a file gives them.
type Links struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	path             string
	switches, middle []string
	cables           []listedCable
	speeds           []*big.Rat // as shares of the fastest

	fastest               number
	fastestText, unitText string   // as the file writes that, and the cable whose unit bare rates take
	largestUnit           *big.Rat // of those that single cables are written in
	inBytes               string   // a capacity such as 400GB, or ""
	tookUnit              bool     // of the options
	ends                  []Column
}

type listedCable struct {
	edge, middle, speed int32
	serves              [2]bool // by side
}

// ReadLinks reads a table with a row for each cable. Of the options it takes those
// that describe a table. Bare capacities are in the header's unit, in the Unit, or else in that of the Capacity.
func ReadLinks(name string, r io.Reader, opts Options) (*Links, error) {
	series := &Series{opts: Options{
		Format: tableFormat, Totals: "keep", Sheet: opts.Sheet, Delimiter: opts.Delimiter, Header: opts.Header,
		Columns: opts.Columns, Decimal: opts.Decimal, Unit: opts.Unit, Status: opts.Status, Spell: opts.Spell,
	}}
	p, err := series.addIn(linkNames, name, r, callRoles)
	if err != nil {
		return nil, err
	}
	source := p.snapshots[0]
	if len(source.demands) == 0 {
		return nil, p.errorf(0, "there is no cable in it")
	}
	if capacity, err := parseOption(opts.Capacity); err == nil && source.unit == nil {
		source.unit = capacity.unit
	}
	l := &Links{tookUnit: opts.Unit != "" && p.layout.Unit == opts.Unit && source.has(bare), Notes: source.notes, path: name, switches: source.ingress.list, middle: source.egress.list, ends: p.layout.Columns, cables: make([]listedCable, len(source.demands))}
	if err := l.takeSpeeds(source); err != nil {
		return nil, err
	}
	if err := l.checkTiers(p); err != nil {
		return nil, err
	}
	if p.layout.Unit != "" && looksNumeric([]byte(l.unitText)) && !strings.ContainsFunc(l.unitText, unicode.IsLetter) {
		l.unitText += " " + p.layout.Unit
	}
	if bytesAlone.MatchString(p.layout.Unit) {
		l.inBytes = l.fastestText + p.layout.Unit
	}
	if l.inBytes != "" {
		l.Notes = append(l.Notes, source.note("%s is read as bytes a second, which is 8 times %s", l.inBytes, strings.TrimSuffix(l.inBytes, "B")))
	}
	return l, l.takeOtherColumns(source, opts.Status)
}

var hostName = regexp.MustCompile(`(?i)(^|[^a-z])(server|srv|host|esxi?|gpu|compute|storage|mgmt|oob|console|pdu)([^a-z]|$)`)
var spineName = regexp.MustCompile(`(?i)spine|core|agg`)

// checkTiers refuses a list whose second column seems to hold more than middle switches.
func (l *Links) checkTiers(p *parser) error {
	source, column := p.snapshots[0], p.layout.Columns[egressRole]
	named := linkNames.names(column.Name, egressRole)
	// A switch has no cable to itself, so such a row shows that each tier has names of its own.
	separate := slices.ContainsFunc(source.demands, func(d demand) bool { return l.switches[d.from] == l.middle[d.to] })
	someSpine := slices.ContainsFunc(l.middle, spineName.MatchString)
	allHosts := !slices.ContainsFunc(l.middle, func(name string) bool { return !hostName.MatchString(name) })
	for middle, name := range l.middle {
		var cause string
		switch {
		case !separate && source.ingress.has(name) && (!looksNumeric([]byte(name)) || !named && column.Name != ""):
			cause = "is in both columns of switches; list each cable once, with its edge switch first, and leave out those within a tier"
		case columnName(column.Name) == "middle" || spineName.MatchString(name):
		case hostName.MatchString(name) && (!named || !allHosts), someSpine && !named:
			cause = `does not look like a middle switch, and would carry calls as one; leave its cables out or, if it is one, name that column "middle"`
		}
		if cause != "" {
			first := slices.IndexFunc(source.demands, func(d demand) bool { return int(d.to) == middle })
			return source.errorf(int(source.demands[first].line), "%q %s", excerpt(name), cause)
		}
	}
	return nil
}

// rowOf returns the cells of a demand's row, or nil if they were not kept.
func (s *snapshot) rowOf(demand int, splitter *scanner) [][]byte {
	if s.rows == nil {
		return nil
	}
	return splitter.splitRow(s.rows.at(int32(demand)))
}

func (l *Links) takeSpeeds(source *snapshot) error {
	type written struct {
		mantissa uint64
		grain    int32
	}
	index, fastest := map[written]int32{}, new(big.Rat)
	l.fastest.unit = source.unit
	for i, d := range source.demands {
		speed, known := index[written{d.mantissa, d.grain}]
		if !known {
			g := source.grains[d.grain]
			if g.measure == ofLink || g.measure == bare && source.unit == nil && source.has(bitsPerSecond) && d.mantissa > 0 {
				return source.errorf(int(d.line), "this capacity has no unit, so it cannot be compared with the others; write it as in 400G, or give %s", Unit)
			}
			size := new(big.Rat).Mul(new(big.Rat).SetUint64(d.mantissa), g.size)
			if g.measure == bare && source.unit != nil {
				size.Mul(size, source.unit)
			}
			text := fabric.FormatRate(size)
			if cells := source.rowOf(i, &scanner{}); cells != nil {
				text = string(cells[source.rows.columns[rateRole]])
			}
			if size.Cmp(fastest) > 0 {
				fastest, l.fastestText = size, text
			}
			if g.unit != nil && source.unit == nil {
				l.noteUnit(g.unit, text)
			}
			if bytesAlone.MatchString(text) {
				l.inBytes = text
			}
			speed = int32(len(l.speeds))
			index[written{d.mantissa, d.grain}], l.speeds = speed, append(l.speeds, size)
		}
		l.cables[i] = listedCable{edge: d.from, middle: d.to, speed: speed, serves: [2]bool{true, true}}
	}
	if fastest.Sign() == 0 {
		return source.errorf(0, "every capacity is 0")
	}
	if l.inBytes != "" && source.hasBits() {
		return source.errorf(0, "%s is in bytes, and other capacities are in bits; write %s for bits, or %[1]s/s for bytes", l.inBytes, strings.TrimSuffix(l.inBytes, "B"))
	}
	l.unitText = cmp.Or(l.unitText, l.fastestText)
	l.fastest.mantissa, l.fastest.factor = 1, fastest
	for i, size := range l.speeds {
		l.speeds[i] = new(big.Rat).Quo(size, fastest)
	}
	return nil
}

// noteUnit keeps the smallest unit that a cable is written in, and the largest.
func (l *Links) noteUnit(unit *big.Rat, text string) {
	if l.fastest.unit == nil || unit.Cmp(l.fastest.unit) < 0 {
		l.fastest.unit, l.unitText = unit, text
	}
	if l.largestUnit == nil || unit.Cmp(l.largestUnit) > 0 {
		l.largestUnit = unit
	}
}

// takeLinks makes the fastest cable the link.
func (s *Series) takeLinks(v voice) error {
	l := s.opts.Links
	if l == nil {
		return nil
	}
	link := l.fastest
	if given := s.capacity; given != nil {
		size := link.rat()
		if given.unit == nil && link.unit != nil {
			size.Quo(size, link.unit)
		}
		if given.rat().Cmp(size) != 0 {
			return v.errorf(0, "%s is not the fastest cable in %s, which is %s; the cables give their own capacities, so leave it out", Capacity.set(s.opts.Capacity), l.path, l.fastestText)
		}
	}
	s.capacity = &link
	return nil
}

// steps returns the capacities in links. The links may be nil.
func (l *Links) steps() []*big.Rat {
	if l == nil {
		return nil
	}
	return slices.Clone(l.speeds)
}

// Switches returns the names of the edge switches, in order of appearance.
func (l *Links) Switches() []string { return slices.Clone(l.switches) }

// Unit returns the coarsest capacity for a link that is a multiple of the given one, and
// makes every cable a whole number of units. It is false if that passes [fabric.MaxCapacity].
func (l *Links) Unit(capacity int64) (finer int64, ok bool) {
	finer, rounded := fabric.CommonUnit(append(l.steps(), big.NewRat(1, capacity))...)
	return finer, !rounded
}

// Cabling returns the cables when the fastest holds so many units, each rounded down. Both
// sides' switches are numbered as in [Links.Switches].
func (l *Links) Cabling(capacity int64) (*fabric.Topology, error) {
	numbers := make([]int32, len(l.switches))
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return l.cabling(capacity, [2][]int32{numbers, numbers})
}

func (l *Links) cabling(capacity int64, numbers [2][]int32) (*fabric.Topology, error) {
	units := make([]int64, len(l.speeds))
	for i, speed := range l.speeds {
		units[i] = capacity - fabric.Units(new(big.Rat).Sub(big.NewRat(1, 1), speed), capacity)
	}
	cabling, err := fabric.NewCabling(l.middle, func(yield func(fabric.Cable) bool) {
		for _, c := range l.cables {
			for side, serves := range c.serves {
				sw := fabric.Switch{Side: fabric.Side(side), Index: numbers[side][c.edge]}
				if serves && !yield(fabric.Cable{Switch: sw, Middle: c.middle, Capacity: units[c.speed]}) {
					return
				}
			}
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.path, err)
	}
	return cabling, nil
}

// cablingOfFile numbers the switches as the calls do, and adds the names of those that have no call.
func (l *Links) cablingOfFile(f *File) (*fabric.Topology, error) {
	if f.Calls.General {
		return nil, f.source.errorf(0, "a general graph has no cables")
	}
	listed := map[string]int{}
	for i, name := range l.switches {
		listed[name] = i
	}
	var numbers [2][]int32
	var unknown [2][]bool
	for side, names := range []*[]string{&f.Calls.IngressNames, &f.Calls.EgressNames} {
		numbers[side], unknown[side] = slices.Repeat([]int32{-1}, len(l.switches)), make([]bool, len(*names))
		for index, name := range *names {
			if i, known := listed[name]; known {
				numbers[side][i] = int32(index)
			} else {
				unknown[side][index] = true
			}
		}
		*names = slices.Clip(*names) // other snapshots share them
		for i, name := range l.switches {
			if numbers[side][i] < 0 {
				numbers[side][i], *names = int32(len(*names)), append(*names, name)
			}
		}
	}
	for i, call := range f.Calls.Calls {
		for side, index := range [...]int32{call.Ingress, call.Egress} {
			if unknown[side][index] {
				name := f.Calls.Name(fabric.Switch{Side: fabric.Side(side), Index: index})
				return nil, f.source.errorf(int(f.source.demands[origins(f.demandOf).of(i)].line), "%v (the cables are in %s)", suggest.Unknown("switch", name, l.switches), l.path)
			}
		}
	}
	cabling, err := l.cabling(f.Calls.Capacity, numbers)
	if err != nil {
		return nil, err
	}
	return cabling.For(f.Calls), nil
}
