package callfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic"
)

// Flows are a file's flows, which have sizes and times where calls have rates.
type Flows struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	reporter     msg.Reporter
	flows        []traffic.Flow // whose Src and Dst are places in hosts
	hosts        []string
	racks        []string // of the links, to suggest
	racksAsHosts int      // the last hosts of their topology
	nodes        int      // that an htsim file declares
	ids          []string // of each flow
	lines        []int    // likewise

	hostPlaces, idPlaces map[string]int32
	failures             []failure
	table                *flowTable // nil for htsim
}

// ReadFlows reads an htsim connection matrix, or a table of src, dst and bytes with any of id, start, after, delay, job and phase.
func ReadFlows(name string, r io.Reader) (*Flows, error) { return ReadFlowsWith(name, r, Options{}) }

// ReadFlowsWith is [ReadFlows] with options. Of those it takes StartUnit, and those that describe a table.
func ReadFlowsWith(name string, r io.Reader, opts Options) (_ *Flows, err error) {
	defer publish(&err)
	f := &Flows{reporter: msg.Reporter{Path: name, Spell: opts.spell}, hostPlaces: map[string]int32{}, idPlaces: map[string]int32{}}
	data, err := scan.ReadBytes(r)
	if err != nil {
		return nil, f.reporter.Errorf(0, "%v", err)
	}
	text, _, _ := scan.Decode(data) // what is no text may be a workbook
	head := text[:min(len(text), 1<<12)]
	switch {
	case formats.HtsimStart.Match(head):
		err = f.readHtsim(text, opts.StartUnit)
	case opts.StartUnit != "":
		err = f.reporter.Errorf(0, "%s is for an htsim connection matrix; in a table, write each start with its unit, as in 5us", msg.StartUnit)
	default:
		err = f.readTable(data, opts.forReading(), hpccStart.Match(head))
	}
	if err == nil && len(f.flows) == 0 {
		err = f.reporter.Errorf(0, "there are no flows")
	}
	if err != nil {
		return nil, err
	}
	f.noteLoops()
	return f, nil
}

// Hosts returns how many hosts a fabric needs, if their names are their numbers.
func (f *Flows) Hosts() int {
	span := f.nodes
	for _, name := range f.hosts {
		if number, err := strconv.ParseFloat(name, 64); err == nil && number < fabric.MaxPorts {
			span = max(span, int(number)+1)
		}
	}
	return span
}

// Match returns the links as the flows show them to be, since what a flow names is a host. A rack that one names becomes a host too.
// Hosts that the flows know only by number take their names from the links, if those count from 0 as h0 and h1 do.
func (f *Flows) Match(l *Links) *Links {
	matched := &Links{Notes: l.Notes, list: *l.list.WithHost(f.hosts[0])}
	numbered := matched.list.NumberedHosts()
	for place, name := range f.hosts {
		if number, err := strconv.Atoi(name); err == nil && numbered[number].Name != "" {
			f.hosts[place] = numbered[number].Name
		}
	}
	f.racks = matched.list.RackNames()
	matched.list = *matched.list.WithRacks(f.hosts)
	f.racksAsHosts = len(matched.list.AsHosts)
	return matched
}

// On returns the flows between a topology's hosts, or between numbered hosts if it has none.
// It also returns the topology without the cables that the file takes down.
func (f *Flows) On(t *fabric.Topology) (_ []traffic.Flow, _ *fabric.Topology, err error) {
	defer publish(&err)
	flows, err := f.between(t)
	if err != nil {
		return nil, nil, err
	}
	down, err := f.failedCables(t)
	return flows, t.Fail(down...), err
}

// Line returns the line of a flow, by its place from 0.
func (f *Flows) Line(flow int) int { return f.lines[flow] }

// Locate gives an error about a flow that flow's file and line.
func (f *Flows) Locate(flow int, err error) error {
	return fmt.Errorf("%s:%d: %w", f.reporter.Path, f.Line(flow), err)
}

// ParseBytes reads a number of bytes, or a size such as 64MB or 1GiB.
func ParseBytes(text string) (float64, error) { return units.ParseBytes(text) }

// ParseSeconds reads a number of seconds, or a time such as 20ms or 1.5us.
func ParseSeconds(text string) (float64, error) { return units.ParseSeconds(text) }

// ParseSpeed returns the bit/s of a speed that has a unit, such as 400G.
func ParseSpeed(text string) (float64, error) { return units.ParseSpeed(text) }

// latestStart keeps a float64's steps under a nanosecond.
const latestStart = 1e6

// at gives an error a line, unless it has a place already.
func (f *Flows) at(line int, err error) error {
	if _, isPlaced := errors.AsType[*msg.Error](err); isPlaced || err == nil {
		return err
	}
	return f.reporter.Errorf(line, "%v", err)
}

func (f *Flows) host(name string) int32 {
	place, isKnown := f.hostPlaces[name]
	if !isKnown {
		place = int32(len(f.hosts))
		f.hosts = append(f.hosts, name)
		f.hostPlaces[name] = place
	}
	return place
}

// add takes an id of "" for a flow that none may refer to.
func (f *Flows) add(flow traffic.Flow, id string, line int) error {
	if other, isTaken := f.idPlaces[id]; isTaken {
		return f.reporter.Errorf(line, "the id %q is also that of line %d", msg.Excerpt(id), f.lines[other])
	}
	if flow.Start > latestStart {
		return f.reporter.Errorf(line, "a start of %g seconds is past the limit of %g; count seconds from the first flow", flow.Start, latestStart)
	}
	if id != "" {
		f.idPlaces[id] = int32(len(f.flows))
	}
	f.flows, f.ids, f.lines = append(f.flows, flow), append(f.ids, id), append(f.lines, line)
	return nil
}

func (f *Flows) noteLoops() {
	count, first := 0, 0
	for i, flow := range f.flows {
		if flow.Src == flow.Dst && flow.Bytes > 0 {
			if count == 0 {
				first = f.lines[i]
			}
			count++
		}
	}
	if count > 0 {
		f.Notes = append(f.Notes, f.reporter.Note("%s from a host to itself took no time, the first on line %d", msg.Count(count, "flow"), first))
	}
}

// between returns the flows with their hosts as a topology numbers them. If it has no hosts, their names are their numbers.
func (f *Flows) between(t *fabric.Topology) ([]traffic.Flow, error) {
	names, find := t.Names(fabric.HostTier), t.Finder(fabric.HostTier)
	numbers := make([]int32, len(f.hosts))
	for place, name := range f.hosts {
		number, isKnown := find(name)
		switch {
		case isKnown:
			numbers[place] = number
		case f.racks != nil:
			return nil, f.reporter.Errorf(f.firstLineOf(place), "%v", suggest.Unknown("rack or host", name, slices.Concat(f.racks, names[:max(0, len(names)-f.racksAsHosts)])))
		case names != nil:
			return nil, f.reporter.Errorf(f.firstLineOf(place), "%v", suggest.Unknown("host", name, names))
		default:
			return nil, f.reporter.Errorf(f.firstLineOf(place), "host %q is not a number from 0, and no cabling file names the hosts", msg.Excerpt(name))
		}
	}
	flows := make([]traffic.Flow, len(f.flows))
	for i, flow := range f.flows {
		flow.Src, flow.Dst = numbers[flow.Src], numbers[flow.Dst]
		flows[i] = flow
	}
	return flows, nil
}

func (f *Flows) firstLineOf(host int) int {
	for i, flow := range f.flows {
		if int(flow.Src) == host || int(flow.Dst) == host {
			return f.lines[i]
		}
	}
	return 0
}
