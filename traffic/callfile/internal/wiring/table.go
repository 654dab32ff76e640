package wiring

import (
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// The names that a table's two columns of devices go by, beside [ledger.Links].
var (
	lowerAndUpper = &ledger.Vocabulary{{"lower"}, {"upper"}, ledger.LinkWords[ledger.Rate]}
	twoDevices    = &ledger.Vocabulary{endNames("a 1 local"), endNames("b z 2 remote peer neighbor"), ledger.LinkWords[ledger.Rate]}
	twoSides      = &ledger.Vocabulary{{"side a", "side_a"}, {"side b", "side_b", "side z", "side_z"}, ledger.LinkWords[ledger.Rate]}
	deviceAndPeer = &ledger.Vocabulary{
		{"node", "device", "hostname", "switch"}, endNames("remote peer neighbor"), ledger.LinkWords[ledger.Rate],
	}
	fromAndTo = &ledger.Vocabulary{endNames("src source from"), endNames("dst dest destination target to"), ledger.LinkWords[ledger.Rate]}
)

// endNames spells out "a" as "Device A", "a_device", "side_a_device" and the like.
func endNames(ends string) (names []string) {
	for end := range strings.FieldsSeq(ends) {
		if !numeric.IsNumber([]byte(end)) {
			names = append(names, end)
		}
		for _, form := range []string{"device %", "node %", "switch %", "% device", "% hostname", "side % device", "% end", "% side"} {
			for _, space := range []string{" ", "_", "-", ""} {
				names = append(names, strings.ReplaceAll(strings.ReplaceAll(form, " ", space), "%", end))
			}
		}
	}
	return names
}

// subjects makes the readers of traffic read a list of cables: under each of some
// vocabularies, with speeds and then without. The first that the header fits is taken.
func subjects(columns []string, vocabularies ...*ledger.Vocabulary) (list []ledger.Subject) {
	for _, roles := range []int{ledger.CallRoles, ledger.EdgeRoles} {
		for _, words := range vocabularies {
			if len(columns) == 0 || roles == max(ledger.EdgeRoles, min(len(columns), ledger.CallRoles)) {
				list = append(list, ledger.Subject{Words: words, Roles: roles, Inventory: true, Matters: hintsAtFault})
			}
		}
	}
	return list
}

// readTable reads a table with a row for each cable.
func (l *List) readTable(data []byte, opts Options) error {
	asTable := ledger.Options{
		Format: ledger.TableFormat, Totals: "keep", Sheet: opts.Sheet, Delimiter: opts.Delimiter, Header: opts.Header,
		Columns: opts.Columns, Decimal: opts.Decimal, Unit: opts.Unit, UnitYields: true, Spell: opts.Spell,
	}
	among := subjects(opts.Columns, ledger.LinkWords, lowerAndUpper, twoDevices, twoSides, deviceAndPeer, fromAndTo)
	p, err := formats.ReadAmong(l.Path, data, asTable, among, fabric.MaxCalls)
	if err != nil {
		return err
	}
	source, columns := p.Snapshots[0], p.Layout.Columns
	if source.Unit != nil {
		l.Unit = source.Unit
	}
	l.Notes, l.UnitName = source.Notes, p.Layout.Unit
	if l.Order, err = orderOf(p, opts); err != nil {
		return err
	}
	l.takeEnds(source)
	if len(columns) > ledger.Rate {
		l.TookUnit = opts.Unit != "" && p.Layout.Unit == opts.Unit && source.Has(numeric.Bare)
		if err := l.takeSpeeds(source); err != nil {
			return err
		}
	}
	if err := l.takeOtherColumns(source, columns, opts); err != nil {
		return err
	}
	l.setAsideOpenEnds()
	l.splitBreakouts()
	return nil
}

// takeEnds lists a cable for each row.
func (l *List) takeEnds(source *ledger.Snapshot) {
	l.Cables = make([]Cable, len(source.Demands))
	for i, d := range source.Demands {
		c := Cable{Speed: NoSpeed, Line: int(d.Line)}
		if l.Order == EdgeFirst {
			c.Ends = [2]int32{d.From, int32(len(source.Ingress.List)) + d.To}
		} else {
			c.Ends = [2]int32{l.device(source.Ingress.List[d.From], c.Line), l.device(source.Egress.List[d.To], c.Line)}
		}
		l.Cables[i] = c
	}
	if l.Order != EdgeFirst {
		return
	}
	for _, name := range source.Ingress.List { // each tier may have names of its own, such as 0 and 1
		l.Devices = append(l.Devices, Device{Name: name, Role: Leaf})
	}
	for _, name := range source.Egress.List {
		l.Devices = append(l.Devices, Device{Name: name, Role: Spine})
	}
}

// orderOf says what the order of a table's columns means. Those that the user
// picks are an edge switch's and a middle switch's, unless the rows show otherwise.
func orderOf(p *ledger.Pass, opts Options) (Order, error) {
	source, first, second := p.Snapshots[0], p.Layout.Columns[ledger.Ingress], p.Layout.Columns[ledger.Egress]
	switch {
	case lowerAndUpper.Names(first.Name, ledger.Ingress) && lowerAndUpper.Names(second.Name, ledger.Egress):
		return LowerFirst, nil
	case len(opts.Tiers) > 0 || p.Words != ledger.LinkWords:
		return MayMirror, nil
	case ledger.LinkWords.Names(second.Name, ledger.Egress):
		return EdgeFirst, checkTwoTiers(source, second)
	}
	leadsDown := func(d ledger.Demand) bool {
		from, to := RoleIn(source.Ingress.List[d.From]), RoleIn(source.Egress.List[d.To])
		return to.IsRank() && from > to
	}
	twoTiers := checkTwoTiers(source, second) == nil
	if twoTiers && !slices.ContainsFunc(source.Demands, leadsDown) && !slices.ContainsFunc(p.Header, namesARole) {
		return EdgeFirst, nil
	}
	return MayMirror, nil
}

var hostName = regexp.MustCompile(`(?i)(^|[^a-z])(server|srv|host|esxi?|gpu|compute|storage|mgmt|oob|console|pdu)([^a-z]|$)`)

var spineName = regexp.MustCompile(`(?i)spine|core|agg`)

// checkTwoTiers refuses a list whose second column seems to hold more than middle switches.
func checkTwoTiers(source *ledger.Snapshot, column ledger.Column) error {
	edges, middles := source.Ingress.List, source.Egress.List
	named := ledger.LinkWords.Names(column.Name, ledger.Egress)
	// A switch has no cable to itself, so such a row shows that each tier has names of its own.
	separate := slices.ContainsFunc(source.Demands, func(d ledger.Demand) bool { return edges[d.From] == middles[d.To] })
	someSpine := slices.ContainsFunc(middles, spineName.MatchString)
	allHosts := !slices.ContainsFunc(middles, func(name string) bool { return !hostName.MatchString(name) })
	for middle, name := range middles {
		var cause string
		switch {
		case name == "":
		case !separate && source.Ingress.Has(name) && (!numeric.IsNumber([]byte(name)) || !named && column.Name != ""):
			cause = "is in both columns of switches; list each cable once, with its edge switch first"
		case ledger.ColumnName(column.Name) == "middle" || spineName.MatchString(name):
		case hostName.MatchString(name) && (!named || !allHosts), someSpine && !named:
			cause = `does not look like a middle switch, and would carry calls as one; if it is one, name that column "middle"`
		}
		if cause != "" {
			first := slices.IndexFunc(source.Demands, func(d ledger.Demand) bool { return int(d.To) == middle })
			return source.Errorf(int(source.Demands[first].Line), "%q %s, or else name each tier's switches with %s",
				msg.Excerpt(name), cause, msg.Tiers)
		}
	}
	return nil
}
