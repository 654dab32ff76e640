package callfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// The roles of a table's columns, beside those of the two hosts.
const (
	bytesColumn = iota
	flowIDColumn
	startColumn
	afterColumn
	delayColumn
	jobColumn
	phaseColumn
	sizeUnitColumn
	roles
)

func roleNames() [roles][]string {
	return [roles][]string{
		{"bytes", "size"}, {"id"}, {"start"}, {"after"}, {"delay"}, {"job"}, {"phase"},
		{"unit", "units", "size_unit", "size unit", "bytes_unit", "uom"},
	}
}

var (
	// aboutTime finds a column that would change the answer, were it meant as start or after.
	aboutTime = regexp.MustCompile(`^(start|after|delay|dep(s|end)|pred|parent|trigger|wait|arriv|release|begin|time|ts?$)`)

	// hpccStart finds the list of flows of HPCC's ns-3: a count, and then rows of src, dst, priority, port, size and start.
	hpccStart = regexp.MustCompile(`\A\s*\d+[ \t]*\n\s*(\d+[ \t]+){5}[\d.]+[ \t]*(\n|\z)`)
)

// A flowTable is a file's rows, which are kept to be written back with their other columns.
type flowTable struct {
	*ledger.Snapshot
	header  []string
	columns [roles]int    // -1 for a role that has none
	units   [roles]string // that a column's name gives
	numbers numeric.Reader
}

// readTable has the reader of calls find the rows and the hosts, and reads the other cells itself.
func (f *Flows) readTable(data []byte, opts ledger.Options, isHPCC bool) error {
	given := ledger.Options{
		Format: ledger.TableFormat, Totals: "keep", Sheet: opts.Sheet, Delimiter: opts.Delimiter, Header: opts.Header,
		Columns: opts.Columns, Decimal: opts.Decimal, Spell: opts.Spell,
	}
	if isHPCC && given.Columns == nil {
		given.Columns = []string{"1", "2", "5"}
	}
	flows := ledger.Subject{Words: ledger.CallWords, Roles: ledger.EdgeRoles, Inventory: true, Ragged: true}
	if given.Columns == nil && given.Header == "" && given.Sheet == "" && !formats.HasHeader(data, []ledger.Subject{flows}) {
		return f.needsHeader(0)
	}
	p, err := formats.ReadAmong(f.reporter.Path, data, given, []ledger.Subject{flows}, fabric.MaxCalls)
	if err != nil || p.Demands == 0 {
		return err
	}
	t := &flowTable{Snapshot: p.Snapshots[0], header: p.Header}
	if t.Rows == nil {
		return f.reporter.Errorf(0, "flows are not read from JSON; export them as CSV")
	}
	f.table, f.Notes = t, slices.Clone(t.Notes)
	if isHPCC {
		copy(t.header, []string{"src", "dst", "priority", "port", "bytes", "start"})
	} else if len(given.Columns) > ledger.Rate {
		t.nameSizes(given.Columns[ledger.Rate])
	}
	if err := f.findColumns(p.Layout.HeaderLine); err != nil {
		return err
	}
	t.numbers.Mark = t.Mark
	if err := f.readRows(); err != nil {
		return err
	}
	again, err := t.numbers.Settle(f.reporter, p.Layout.Delimiter == "semicolon")
	if err == nil && again != 0 {
		t.numbers = numeric.Reader{Mark: again}
		return f.readRows()
	}
	return err
}

func (f *Flows) needsHeader(line int) error {
	return f.reporter.Errorf(line, "expected a header with src,dst,bytes and any of id, start and after, or an htsim connection matrix; "+
		"%s names the first three", msg.Columns)
}

// nameSizes gives the column that the user chose the usual name, and keeps its unit.
func (t *flowTable) nameSizes(name string) {
	for _, column := range ledger.FindColumn(t.header, name) {
		_, unit := splitUnit(t.header[column])
		t.header[column] = "bytes"
		if unit != "" {
			t.header[column] += " (" + unit + ")"
		}
	}
}

// splitUnit cuts "start (ms)" or "Size_MB" into a name in lower case and a unit.
func splitUnit(header string) (name, unit string) {
	name, unit = ledger.SplitName(header)
	if _, isSize := units.InBytes(1, unit); isSize && unit != "" {
		return strings.ToLower(name), unit
	}
	return ledger.SplitTimeName(header)
}

func (f *Flows) findColumns(line int) error {
	t, all := f.table, roleNames()
	for role := range t.columns {
		t.columns[role] = -1
	}
	var unused []string
	for column, text := range t.header {
		name, unit := splitUnit(text)
		role := slices.IndexFunc(all[:], func(names []string) bool { return slices.Contains(names, name) })
		switch {
		case slices.Contains(t.Rows.Columns, column) || text == "":
		case role >= 0 && t.columns[role] >= 0:
			return f.reporter.Errorf(line, "the columns %q and %q mean the same; rename one", t.header[t.columns[role]], text)
		case role >= 0:
			t.columns[role], t.units[role] = column, unit
		case aboutTime.MatchString(strings.ToLower(text)):
			return f.reporter.Errorf(line, "the column %q may say when a flow begins; call it start, in seconds, or after, or else %s%s to pass over it",
				text, ledger.Displaced, text)
		default:
			unused = append(unused, text)
		}
	}
	if t.columns[bytesColumn] < 0 {
		return f.needsHeader(line)
	}
	if unused != nil {
		f.Notes = append(f.Notes, f.reporter.Note("these columns have no say in the times: %s", strings.Join(unused, ", ")))
	}
	return nil
}

func (f *Flows) readRows() error {
	t, names := f.table, map[string]string{}
	f.flows, f.ids, f.lines, f.idPlaces = nil, nil, nil, map[string]int32{}
	var afters []string
	var sum float64
	var splitter scan.Scanner
	for i, d := range t.Demands {
		cells, line := t.RowOf(i, &splitter), int(d.Line)
		flow, err := t.flowOf(cells, line)
		src, dst := t.Ingress.List[d.From], t.Egress.List[d.To]
		if src == "" || dst == "" {
			err = errors.New("a flow needs both of its hosts")
		} else if i > 1 && flow.Bytes == sum && bytes.EqualFold(t.cell(cells, flowIDColumn), []byte("total")) {
			err = errors.New("this row seems to be the total of those above it; take it out")
		}
		if err != nil {
			return f.at(line, err)
		}
		sum += flow.Bytes
		flow.Src, flow.Dst = f.host(src), f.host(dst)
		flow.Job, flow.Phase = shared(names, t.cell(cells, jobColumn)), shared(names, t.cell(cells, phaseColumn))
		if err := f.add(flow, string(t.cell(cells, flowIDColumn)), line); err != nil {
			return err
		}
		afters = append(afters, string(t.cell(cells, afterColumn)))
	}
	return f.resolve(afters)
}

// shared keeps one copy of a name that many rows have.
func shared(names map[string]string, text []byte) string {
	name, isKnown := names[string(text)]
	if !isKnown {
		name = string(text)
		names[name] = name
	}
	return name
}

func (t *flowTable) cell(cells [][]byte, role int) []byte {
	if column := t.columns[role]; column >= 0 {
		return cells[column]
	}
	return nil
}

// flowOf reads a row's size and times.
func (t *flowTable) flowOf(cells [][]byte, line int) (flow traffic.Flow, err error) {
	size, unit := t.cell(cells, bytesColumn), string(t.cell(cells, sizeUnitColumn))
	number, own, isNumber := t.quantity(size, line)
	if own != "" && unit != "" && own != unit {
		return flow, fmt.Errorf("the size is %q, but the column of units says %q", msg.Excerpt(size), msg.Excerpt(unit))
	}
	var isSize bool
	if flow.Bytes, isSize = units.InBytes(number, cmp.Or(own, unit, t.units[bytesColumn])); !isNumber || !isSize {
		return flow, fmt.Errorf("%q is not %s", msg.Excerpt(strings.TrimSpace(string(size)+" "+unit)), units.ASize)
	}
	if flow.Start, err = t.seconds(cells, startColumn, line); err != nil {
		return flow, err
	}
	flow.Delay, err = t.seconds(cells, delayColumn, line)
	return flow, err
}

func (t *flowTable) seconds(cells [][]byte, role, line int) (float64, error) {
	text := t.cell(cells, role)
	if len(text) == 0 {
		return 0, nil
	}
	number, unit, isNumber := t.quantity(text, line)
	if seconds, isTime := units.InSeconds(number, cmp.Or(unit, t.units[role], "s")); isNumber && isTime {
		return seconds, nil
	}
	return 0, fmt.Errorf("%s: %q is not %s", roleNames()[role][0], msg.Excerpt(text), units.ATime)
}

// quantity reads a number of 0 or more, with the file's decimal mark, and any unit after it.
func (t *flowTable) quantity(cell []byte, line int) (number float64, unit string, ok bool) {
	const largest = 1e30
	digits := bytes.TrimRightFunc(cell, unicode.IsLetter)
	unit, digits = string(cell[len(digits):]), bytes.TrimSpace(digits)
	n, err := t.numbers.Read(digits, line)
	if err != nil || n.Negative || n.Measure != numeric.Bare {
		return 0, "", false
	}
	if number, err = strconv.ParseFloat(string(digits), 64); err != nil || t.numbers.Mark == ',' { // which is far quicker
		number, _ = n.Rat().Float64()
	}
	return number, unit, number <= largest
}

// resolve comes last, since a flow may wait for one further down.
func (f *Flows) resolve(afters []string) error {
	for i, after := range afters {
		for id := range strings.FieldsSeq(after) {
			other, isKnown := f.idPlaces[id]
			if !isKnown { // pandas writes whole numbers so, in a column that has gaps
				other, isKnown = f.idPlaces[strings.TrimSuffix(id, ".0")]
			}
			if !isKnown {
				return f.reporter.Errorf(f.lines[i], "after: no flow has the id %q", msg.Excerpt(id))
			}
			f.flows[i].After = append(f.flows[i].After, other)
		}
	}
	return nil
}
