package cablings

import (
	"io"
	"regexp"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/input"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/vocab"
)

// aboutCables makes the readers of traffic read a list of cables.
var aboutCables = input.Subject{Words: vocab.Links, Roles: vocab.CallRoles, Inventory: true, Matters: hintsAtFault}

// Options say how to read a list of cables. They are documented in callfile.Options.
type Options struct {
	input.Options
	Capacity string // lends its unit to bare capacities
	Status   []string
}

// ReadTable reads a table with a row for each cable. Of the options it takes those that describe a table.
func ReadTable(name string, r io.Reader, opts Options) (*Links, error) {
	asTable := input.Options{
		Format: input.Table, Totals: "keep", Sheet: opts.Sheet, Delimiter: opts.Delimiter, Header: opts.Header,
		Columns: opts.Columns, Decimal: opts.Decimal, Unit: opts.Unit, UnitYields: true, Spell: opts.Spell,
	}
	p, err := formats.Read(name, r, asTable, aboutCables, fabric.MaxCalls)
	if err != nil {
		return nil, err
	}
	source := p.Snapshots[0]
	if len(source.Demands) == 0 {
		return nil, p.Errorf(0, "there is no cable in it")
	}
	if capacity, err := numeric.ParseOption(opts.Capacity); err == nil && source.Unit == nil {
		source.Unit = capacity.Unit
	}
	l := &Links{Notes: source.Notes, Path: name, switches: source.Ingress.List, middle: source.Egress.List}
	l.TookUnit = opts.Unit != "" && p.Layout.Unit == opts.Unit && source.Has(numeric.Bare)
	if err := l.takeSpeeds(source); err != nil {
		return nil, err
	}
	if err := l.checkTiers(source, p.Layout.Columns[vocab.Egress]); err != nil {
		return nil, err
	}
	l.takeHeaderUnit(source.Voice, p.Layout.Unit)
	return l, l.takeOtherColumns(source, p.Layout.Columns, opts.Status)
}

var hostName = regexp.MustCompile(`(?i)(^|[^a-z])(server|srv|host|esxi?|gpu|compute|storage|mgmt|oob|console|pdu)([^a-z]|$)`)

var spineName = regexp.MustCompile(`(?i)spine|core|agg`)

// checkTiers refuses a list whose second column seems to hold more than middle switches.
func (l *Links) checkTiers(source *ledger.Snapshot, column input.Column) error {
	named := vocab.Links.Names(column.Name, vocab.Egress)
	// A switch has no cable to itself, so such a row shows that each tier has names of its own.
	separate := slices.ContainsFunc(source.Demands, func(d ledger.Demand) bool { return l.switches[d.From] == l.middle[d.To] })
	someSpine := slices.ContainsFunc(l.middle, spineName.MatchString)
	allHosts := !slices.ContainsFunc(l.middle, func(name string) bool { return !hostName.MatchString(name) })
	for middle, name := range l.middle {
		var cause string
		switch {
		case !separate && source.Ingress.Has(name) && (!numeric.IsNumber([]byte(name)) || !named && column.Name != ""):
			cause = "is in both columns of switches; " +
				"list each cable once, with its edge switch first, and leave out those within a tier"
		case vocab.ColumnName(column.Name) == "middle" || spineName.MatchString(name):
		case hostName.MatchString(name) && (!named || !allHosts), someSpine && !named:
			cause = `does not look like a middle switch, and would carry calls as one; ` +
				`leave its cables out or, if it is one, name that column "middle"`
		}
		if cause != "" {
			first := slices.IndexFunc(source.Demands, func(d ledger.Demand) bool { return int(d.To) == middle })
			return source.Errorf(int(source.Demands[first].Line), "%q %s", msg.Excerpt(name), cause)
		}
	}
	return nil
}
