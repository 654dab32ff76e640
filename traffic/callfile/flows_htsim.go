package callfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A trigger starts some flows when others finish.
type trigger struct {
	id, kind string // kind is "" until its own line is read
	count    int
	line     int // its own, or else that of its first mention
	firers   []int32
	waiters  []int32
}

// A failure is a cable up from an aggregation switch.
type failure struct{ middle, link, line int }

// A declaration is a header's count of one kind of line.
type declaration struct {
	word        string
	count, line int
}

type htsimMatrix struct {
	*Flows
	line         int
	triggers     []*trigger
	byID         map[string]*trigger
	declarations []declaration
	hasPriority  bool
	startUnit    string
}

func (f *Flows) readHtsim(text []byte, startUnit string) (err error) {
	m := &htsimMatrix{Flows: f, byID: map[string]*trigger{}, startUnit: cmp.Or(startUnit, "ps")}
	if m.startUnit != "ps" && m.startUnit != "us" {
		return f.reporter.Errorf(0, "%s is neither ps, as htsim's NDP reads a start, nor us, as its UEC does", msg.Set(msg.StartUnit, startUnit))
	}
	f.nodes, err = formats.ScanHtsim(&ledger.Pass{Source: &ledger.Source{Reporter: f.reporter, Text: text}}, func(l formats.HtsimLine) error {
		m.line = l.Line
		return f.at(l.Line, m.readLine(l))
	})
	if err != nil {
		return err
	}
	for _, t := range m.triggers {
		if err := m.wire(t); err != nil {
			return err
		}
	}
	if m.hasPriority {
		f.Notes = append(f.Notes, f.reporter.Note("passed over prio, so all flows share the cables equally"))
	}
	if late := slices.IndexFunc(f.flows, func(flow traffic.Flow) bool { return flow.Start > 0 }); late >= 0 && startUnit == "" {
		f.Notes = append(f.Notes, f.reporter.Note("took each start, as on line %d, for picoseconds, as htsim's NDP does; "+
			"for microseconds, as uet-htsim's UEC reads them, use %s", f.lines[late], msg.Set(msg.StartUnit, "us")))
	}
	found := map[string]int{"triggers": len(m.triggers), "failures": len(f.failures)}
	for _, d := range m.declarations {
		if d.count != found[d.word] {
			return f.reporter.Errorf(d.line, "%d %s are declared, but the file holds %d", d.count, d.word, found[d.word])
		}
	}
	return m.checkSizes()
}

// checkSizes tells of the flows of size 0, which are empty here and endless in htsim's NDP.
func (m *htsimMatrix) checkSizes() error {
	var lines []int
	for i, flow := range m.flows {
		if flow.Bytes == 0 {
			lines = append(lines, m.lines[i])
		}
	}
	switch len(lines) {
	case 0:
		return nil
	case len(m.flows):
		return m.reporter.Errorf(lines[0], "every flow has size 0, which htsim's NDP takes for endless, so there is no finish to find; give them sizes")
	}
	m.Notes = append(m.Notes, m.reporter.Note("took %s of size 0 for empty, the first on line %d; in htsim's NDP such a flow never ends, and slows the others",
		msg.Count(len(lines), "flow"), lines[0]))
	return nil
}

func (m *htsimMatrix) readLine(l formats.HtsimLine) error {
	switch l.Kind {
	case formats.HtsimFlow:
		return m.readFlow(strconv.Itoa(l.Src), strconv.Itoa(l.Dst), l.Words)
	case "trigger":
		return m.readTrigger(l.Words)
	case "failure":
		return m.readFailure(l.Words)
	}
	count, ok := formats.WholeNumber(strings.Join(l.Words, " "))
	if !ok {
		return fmt.Errorf("expected the number of %s", l.Kind)
	}
	m.declarations = append(m.declarations, declaration{l.Kind, count, l.Line})
	return nil
}

// values returns the word after each of some keys, or "" for a key that is absent.
func values(words []string, keys ...string) ([]string, error) {
	found := make([]string, len(keys))
	for pair := range slices.Chunk(words, 2) {
		i := slices.Index(keys, pair[0])
		switch {
		case i < 0:
			return nil, suggest.Unknown("word", pair[0], keys)
		case len(pair) < 2 || found[i] != "":
			return nil, fmt.Errorf("%s takes exactly one value", pair[0])
		}
		found[i] = pair[1]
	}
	return found, nil
}

func (m *htsimMatrix) readFlow(src, dst string, words []string) error {
	found, err := values(words, "id", "size", "start", "trigger", "prio", "send_done_trigger", "recv_done_trigger")
	if err != nil {
		return err
	}
	id, size, start, awaited, priority, fired := found[0], found[1], found[2], found[3], found[4], found[5:]
	if size == "" || (start == "") == (awaited == "") {
		return errors.New("a flow needs a size, and either a start or a trigger")
	}
	flow, place := traffic.Flow{Src: m.host(src), Dst: m.host(dst)}, int32(len(m.flows))
	if flow.Bytes, err = units.ParseBytes(size); err != nil {
		return err
	}
	if start == "" {
		t := m.trigger(awaited)
		t.waiters = append(t.waiters, place)
	} else if flow.Start, err = units.ParseSeconds(start + m.startUnit); err != nil {
		return fmt.Errorf("start %q is not a number", msg.Excerpt(start))
	}
	for _, id := range fired {
		if id != "" {
			t := m.trigger(id)
			t.firers = append(t.firers, place)
		}
	}
	m.hasPriority = m.hasPriority || priority != ""
	return m.add(flow, id, m.line)
}

func (m *htsimMatrix) trigger(id string) *trigger {
	if m.byID[id] == nil {
		m.byID[id] = &trigger{id: id, line: m.line}
		m.triggers = append(m.triggers, m.byID[id])
	}
	return m.byID[id]
}

func (m *htsimMatrix) readTrigger(words []string) error {
	at := slices.IndexFunc(words, func(word string) bool { return word == "oneshot" || word == "multishot" || word == "barrier" })
	if at < 0 {
		return errors.New("a trigger is oneshot, multishot or barrier")
	}
	kind := words[at]
	found, err := values(slices.Delete(words, at, at+1), "id", "count")
	if err != nil {
		return err
	}
	if found[0] == "" {
		return errors.New("a trigger needs an id")
	}
	t := m.trigger(found[0])
	if t.kind != "" {
		return fmt.Errorf("trigger %s is also on line %d", t.id, t.line)
	}
	t.kind, t.line, t.count = kind, m.line, 1
	if kind != "barrier" {
		return nil
	}
	if t.count, _ = formats.WholeNumber(found[1]); t.count == 0 {
		return errors.New("a barrier needs a count above 0")
	}
	return nil
}

// wire makes a trigger's flows wait for enough of those that fire it.
func (m *htsimMatrix) wire(t *trigger) error {
	if t.kind == "" {
		return m.reporter.Errorf(t.line, "no line declares trigger %s", t.id)
	}
	for i, waiter := range t.waiters {
		firings := t.count
		if t.kind == "multishot" {
			firings = i + 1
		}
		if firings > len(t.firers) {
			return m.reporter.Errorf(m.lines[waiter], "the flow never starts: it needs %s of trigger %s, which gets %d",
				msg.Count(firings, "firing"), t.id, len(t.firers))
		}
		m.flows[waiter].After, m.flows[waiter].Quorum = t.firers, firings
	}
	return nil
}

func (m *htsimMatrix) readFailure(words []string) error {
	found, err := values(words, "switch_type", "switch_id", "link_id")
	if err != nil {
		return err
	}
	middle, hasMiddle := formats.WholeNumber(found[1])
	link, hasLink := formats.WholeNumber(found[2])
	if found[0] != "agg" || !hasMiddle || !hasLink {
		return errors.New("expected failure switch_type AGG switch_id N link_id N, the only failure that htsim carries out")
	}
	m.failures = append(m.failures, failure{middle, link, m.line})
	return nil
}

// failedCables returns the cables that the file takes down. Each is the first from a middle switch to one of its top switches.
func (f *Flows) failedCables(t *fabric.Topology) (parts []fabric.Part, err error) {
	for _, failed := range f.failures {
		var cables []fabric.CableID
		for hop := range t.HopsAbove(fabric.Device{Tier: fabric.MiddleTier, Index: int32(failed.middle)}, fabric.Up) {
			if hop.Number == 0 {
				cables = append(cables, hop.CableID)
			}
		}
		if failed.link >= len(cables) {
			return nil, f.reporter.Errorf(failed.line, "the fabric has no cable %d up from middle switch %d, counting both from 0", failed.link, failed.middle)
		}
		parts = append(parts, cables[failed.link])
	}
	return parts, nil
}
