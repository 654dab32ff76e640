// Package flowfile reads and writes flows that have sizes and times: tables, and htsim's connection matrices.
package flowfile

import (
	"errors"
	"io"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/formats"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// A File is flows whose ends are still names.
type File struct {
	msg.Voice
	Flows []traffic.Flow // whose Src and Dst are places in Hosts
	Hosts []string
	Nodes int // that an htsim file declares
	Notes []string

	IDs   []string // of each flow
	Lines []int    // likewise

	hostPlaces map[string]int32
	idPlaces   map[string]int32
	failures   []failure
	table      *table // nil for htsim
}

// latestStart keeps a float64's steps under a nanosecond.
const latestStart = 1e6

// Options say how to read flows. They are documented in callfile.Options.
type Options struct {
	ledger.Options
	StartUnit string
}

// Read reads either format.
func Read(name string, r io.Reader, opts Options) (*File, error) {
	f := &File{Voice: msg.Voice{Path: name, Spell: opts.Spell}, hostPlaces: map[string]int32{}, idPlaces: map[string]int32{}}
	data, err := scan.ReadBytes(r)
	if err != nil {
		return nil, f.Errorf(0, "%v", err)
	}
	text, _, _ := scan.Decode(data) // what is no text may be a workbook
	head := text[:min(len(text), 1<<12)]
	switch {
	case formats.HtsimStart.Match(head):
		err = f.readHtsim(text, opts.StartUnit)
	case opts.StartUnit != "":
		err = f.Errorf(0, "%s is for an htsim connection matrix; in a table, write each start with its unit, as in 5us", msg.StartUnit)
	default:
		err = f.readTable(data, opts.Options, hpccStart.Match(head))
	}
	if err == nil && len(f.Flows) == 0 {
		err = f.Errorf(0, "there are no flows")
	}
	if err != nil {
		return nil, err
	}
	f.noteLoops()
	return f, nil
}

// at gives an error a line, unless it has a place already.
func (f *File) at(line int, err error) error {
	if _, isPlaced := errors.AsType[*msg.Error](err); isPlaced || err == nil {
		return err
	}
	return f.Errorf(line, "%v", err)
}

func (f *File) host(name string) int32 {
	place, isKnown := f.hostPlaces[name]
	if !isKnown {
		place = int32(len(f.Hosts))
		f.Hosts = append(f.Hosts, name)
		f.hostPlaces[name] = place
	}
	return place
}

// add takes an id of "" for a flow that none may refer to.
func (f *File) add(flow traffic.Flow, id string, line int) error {
	if other, isTaken := f.idPlaces[id]; isTaken {
		return f.Errorf(line, "the id %q is also that of line %d", msg.Excerpt(id), f.Lines[other])
	}
	if flow.Start > latestStart {
		return f.Errorf(line, "a start of %g seconds is past the limit of %g; count seconds from the first flow", flow.Start, latestStart)
	}
	if id != "" {
		f.idPlaces[id] = int32(len(f.Flows))
	}
	f.Flows, f.IDs, f.Lines = append(f.Flows, flow), append(f.IDs, id), append(f.Lines, line)
	return nil
}

func (f *File) noteLoops() {
	count, first := 0, 0
	for i, flow := range f.Flows {
		if flow.Src == flow.Dst && flow.Bytes > 0 {
			if count == 0 {
				first = f.Lines[i]
			}
			count++
		}
	}
	if count > 0 {
		f.Notes = append(f.Notes, f.Note("%s from a host to itself took no time, the first on line %d", msg.Count(count, "flow"), first))
	}
}

// On returns the flows with their hosts as a topology numbers them. If it has no hosts, their names are their numbers.
func (f *File) On(t *fabric.Topology) ([]traffic.Flow, error) {
	names, find := t.Names(fabric.HostTier), t.Finder(fabric.HostTier)
	numbers := make([]int32, len(f.Hosts))
	for place, name := range f.Hosts {
		number, isKnown := find(name)
		switch {
		case isKnown:
			numbers[place] = number
		case names != nil:
			return nil, f.Errorf(f.firstLineOf(place), "%v", suggest.Unknown("host", name, names))
		default:
			return nil, f.Errorf(f.firstLineOf(place), "host %q is not a number from 0, and no cabling file names the hosts", msg.Excerpt(name))
		}
	}
	flows := make([]traffic.Flow, len(f.Flows))
	for i, flow := range f.Flows {
		flow.Src, flow.Dst = numbers[flow.Src], numbers[flow.Dst]
		flows[i] = flow
	}
	return flows, nil
}

func (f *File) firstLineOf(host int) int {
	for i, flow := range f.Flows {
		if int(flow.Src) == host || int(flow.Dst) == host {
			return f.Lines[i]
		}
	}
	return 0
}

// Span returns how many hosts a fabric needs, if their names are their numbers.
func (f *File) Span() int {
	span := f.Nodes
	for _, name := range f.Hosts {
		if number, err := strconv.ParseFloat(name, 64); err == nil && number < fabric.MaxPorts {
			span = max(span, int(number)+1)
		}
	}
	return span
}
