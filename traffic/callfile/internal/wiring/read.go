package wiring

import (
	"bytes"
	"fmt"
	"io"
	"regexp"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Options say how to read a list of cables. They are documented in callfile.Options.
type Options struct {
	ledger.Options
	Capacity      string // of cables that have no speed; it also lends its unit to bare capacities
	Status, Tiers []string
}

// A format is a kind of cabling file that shows what it is near its top.
type format struct {
	title     string
	signature *regexp.Regexp
	mostBytes int
	read      func(l *List, text []byte) error
}

// notTables is the table of formats. What is none of these is a table.
var notTables = []format{
	{"a DOT graph", dotStart, MaxTreeBytes, (*List).readDOT},
	{"an ns-3 link list", ns3Start, scan.MaxBytes, (*List).readNS3},
	{"ibnetdiscover's output", ibnetStart, scan.MaxBytes, (*List).readIbnet},
	{"a containerlab topology", containerlabStart, MaxTreeBytes, (*List).readContainerlab},
	{"htsim's description of a fat tree", topoStart, scan.MaxBytes, (*List).readTopo},
}

// MaxTreeBytes limits the files that a library parses whole, into a tree many times their size.
const MaxTreeBytes = 16 << 20

// formatOf returns nil for a table.
func formatOf(data []byte) (*format, []byte) {
	const headBytes = 1 << 14
	text, _, err := scan.Decode(data)
	if err != nil { // it may be a workbook
		return nil, nil
	}
	for i, f := range notTables {
		if f.signature.Match(text[:min(len(text), headBytes)]) {
			return &notTables[i], text
		}
	}
	return nil, nil
}

// IsCabling reports whether a file is plainly a list of cables: by its format, or by a header that calls do not have.
func IsCabling(r io.Reader) bool {
	data, err := scan.ReadBytes(r)
	if err != nil {
		return false
	}
	f, _ := formatOf(data)
	return f != nil || formats.HasHeader(data, subjects(nil, ledger.LinkWords, lowerAndUpper, twoDevices, twoSides, deviceAndPeer))
}

// Read reads a cabling file of any format. The name is for messages.
func Read(name string, r io.Reader, opts Options) (*List, error) {
	data, err := scan.ReadBytes(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	l := &List{Reporter: msg.Reporter{Path: name, Spell: opts.Spell}, Format: "a table", UnitName: opts.Unit}
	l.Unit = units.ParseUnit(opts.Unit)
	if capacity, err := numeric.ParseOption(opts.Capacity); err == nil && l.Unit == nil {
		l.Unit = capacity.Unit
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, l.Errorf(1, "the file is empty; a list of cables starts with a header such as lower,upper,capacity")
	}
	statesTable := len(opts.Columns) > 0 || opts.Header != "" || opts.Delimiter != "" || opts.Sheet != ""
	switch f, text := formatOf(data); {
	case f == nil || statesTable:
		err = l.readTable(data, opts)
	case len(text) > f.mostBytes:
		err = l.Errorf(0, "%s is past the limit of %d MiB; export its cables as a table", f.title, f.mostBytes>>20)
	default:
		l.Format = f.title
		err = f.read(l, text)
	}
	if err != nil {
		return nil, err
	}
	if len(l.Cables) == 0 {
		return nil, l.Errorf(0, "there is no cable in it")
	}
	return l, l.dropRepeats()
}
