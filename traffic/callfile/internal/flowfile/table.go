package flowfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// The roles of a table's columns. It must have the first three.
const (
	srcColumn = iota
	dstColumn
	bytesColumn
	idColumn
	startColumn
	afterColumn
	delayColumn
	jobColumn
	phaseColumn
	unitColumn
	roles
)

func roleNames() [roles][]string {
	return [roles][]string{
		ledger.CallWords[ledger.Ingress], ledger.CallWords[ledger.Egress], {"bytes", "size"},
		{"id"}, {"start"}, {"after"}, {"delay"}, {"job"}, {"phase"}, {"unit", "units", "size_unit", "size unit", "bytes_unit", "uom"},
	}
}

// aboutTime finds a column that would change the answer, were it meant as start or after.
var aboutTime = regexp.MustCompile(`^(start|after|delay|dep(s|end)|pred|parent|trigger|wait|arriv|release|begin|time|ts?$)`)

// A table is a file's layout. The text is kept, to write each row back with its other columns.
type table struct {
	rows    scan.Scanner // just after the header
	header  []string
	columns [roles]int // -1 for a role that has none
}

func (f *File) readTable(text []byte) error {
	if err := f.readHeader(text); err != nil {
		return err
	}
	var afters []string
	rows, names := f.table.rows, map[string]string{}
	for rows.NextData() {
		if len(rows.Fields) <= slices.Max(f.table.columns[:idColumn]) || rows.Width() > len(f.table.header) {
			return f.Errorf(rows.Line, "the row has %s, and the header has %d", msg.Count(rows.Width(), "cell"), len(f.table.header))
		}
		flow, err := f.flowOf(rows.Fields)
		if err != nil {
			return f.Errorf(rows.Line, "%v", err)
		}
		flow.Job = shared(names, f.table.cell(rows.Fields, jobColumn))
		flow.Phase = shared(names, f.table.cell(rows.Fields, phaseColumn))
		if err := f.add(flow, string(f.table.cell(rows.Fields, idColumn)), rows.Line); err != nil {
			return err
		}
		afters = append(afters, string(f.table.cell(rows.Fields, afterColumn)))
	}
	if rows.Err != nil {
		return f.Errorf(rows.Line, "%v", rows.Err)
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

func (t *table) cell(fields [][]byte, role int) []byte {
	if column := t.columns[role]; column >= 0 && column < len(fields) {
		return fields[column]
	}
	return nil
}

func (f *File) readHeader(text []byte) error {
	line := 0
	for _, delimiter := range []byte{',', '\t', scan.Whitespace} {
		t := &table{rows: scan.Scanner{Rest: text, Delimiter: delimiter}}
		if !t.rows.NextData() {
			continue
		}
		line = t.rows.Line
		for _, field := range t.rows.Fields {
			t.header = append(t.header, string(field))
		}
		for role, names := range roleNames() {
			t.columns[role] = slices.IndexFunc(t.header, func(name string) bool { return slices.Contains(names, strings.ToLower(name)) })
		}
		if slices.Min(t.columns[:idColumn]) >= 0 {
			f.table = t
			return f.checkOtherColumns(line)
		}
	}
	return f.Errorf(line, "expected a header with src,dst,bytes and any of id, start and after, or an htsim connection matrix")
}

func (f *File) checkOtherColumns(line int) error {
	var unused []string
	all := roleNames()
	for column, name := range f.table.header {
		lower := strings.ToLower(name)
		role := slices.IndexFunc(all[:], func(names []string) bool { return slices.Contains(names, lower) })
		switch {
		case slices.Contains(f.table.columns[:], column) || name == "":
		case role >= 0:
			return f.Errorf(line, "the columns %q and %q mean the same; rename one", f.table.header[f.table.columns[role]], name)
		case aboutTime.MatchString(lower):
			return f.Errorf(line, "the column %q may say when a flow begins; call it start, in seconds, or after, or else %s%s to pass over it",
				name, ledger.Displaced, name)
		default:
			unused = append(unused, name)
		}
	}
	if unused != nil {
		f.Notes = append(f.Notes, f.Note("these columns have no say in the times: %s", strings.Join(unused, ", ")))
	}
	return nil
}

func (f *File) flowOf(fields [][]byte) (flow traffic.Flow, err error) {
	src, dst := f.table.cell(fields, srcColumn), f.table.cell(fields, dstColumn)
	if len(src) == 0 || len(dst) == 0 {
		return flow, fmt.Errorf("a flow needs both of its hosts")
	}
	flow.Src, flow.Dst = f.host(src), f.host(dst)
	size, unit := string(f.table.cell(fields, bytesColumn)), string(f.table.cell(fields, unitColumn))
	if _, own, _ := cutUnit(size); own == "" {
		size = strings.TrimSpace(size + " " + unit)
	} else if unit != "" && own != unit {
		return flow, fmt.Errorf("the size is %q, but the column of units says %q", msg.Excerpt(size), msg.Excerpt(unit))
	}
	if flow.Bytes, err = ParseBytes(size); err != nil {
		return flow, err
	}
	if text := f.table.cell(fields, startColumn); len(text) > 0 {
		if flow.Start, err = ParseSeconds(string(text)); err != nil {
			return flow, fmt.Errorf("start: %w", err)
		}
	}
	if text := f.table.cell(fields, delayColumn); len(text) > 0 {
		if flow.Delay, err = ParseSeconds(string(text)); err != nil {
			return flow, fmt.Errorf("delay: %w", err)
		}
	}
	return flow, nil
}

// resolve comes last, since a flow may wait for one further down.
func (f *File) resolve(afters []string) error {
	for i, after := range afters {
		for id := range strings.FieldsSeq(after) {
			other, isKnown := f.idPlaces[id]
			if !isKnown {
				return f.Errorf(f.Lines[i], "after: no flow has the id %q", msg.Excerpt(id))
			}
			f.Flows[i].After = append(f.Flows[i].After, other)
		}
	}
	return nil
}
