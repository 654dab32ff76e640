package callfile

import (
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/closfab/closfab/internal/units"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile/internal/flowfile"
)

// Flows are a file's flows, which have sizes and times where calls have rates.
type Flows struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	file *flowfile.File
}

// ReadFlows reads an htsim connection matrix, or a table of src, dst and bytes with any of id, start, after, delay, job and phase.
func ReadFlows(name string, r io.Reader) (*Flows, error) { return ReadFlowsWith(name, r, Options{}) }

// ReadFlowsWith is [ReadFlows] with options. Of those it takes StartUnit, and those that describe a table.
func ReadFlowsWith(name string, r io.Reader, opts Options) (*Flows, error) {
	file, err := flowfile.Read(name, r, flowfile.Options{Options: opts.forReading(), StartUnit: opts.StartUnit})
	if err != nil {
		return nil, public(err)
	}
	return &Flows{Notes: file.Notes, file: file}, nil
}

// Hosts returns how many a fabric needs, where hosts go by their numbers.
func (f *Flows) Hosts() int { return f.file.Span() }

// Match returns the links as the flows show them to be, since what a flow names is a host.
// Hosts that the flows know only by number take their names from the links, if those count from 0 as h0 and h1 do.
func (f *Flows) Match(l *Links) *Links {
	matched := &Links{Notes: l.Notes, list: *l.list.WithHost(f.file.Hosts[0])}
	numbered := matched.list.NumberedHosts()
	for place, name := range f.file.Hosts {
		if number, err := strconv.Atoi(name); err == nil && numbered[number].Name != "" {
			f.file.Hosts[place] = numbered[number].Name
		}
	}
	return matched
}

// On returns the flows between a topology's hosts, or between numbered hosts if it has none.
// It also returns the topology without the cables that the file takes down.
func (f *Flows) On(t *fabric.Topology) ([]traffic.Flow, *fabric.Topology, error) {
	flows, err := f.file.On(t)
	if err != nil {
		return nil, nil, public(err)
	}
	down, err := f.file.Failures(t)
	if err != nil {
		return nil, nil, public(err)
	}
	return flows, t.Fail(down...), nil
}

// Line returns the line of a flow, by its place from 0.
func (f *Flows) Line(flow int) int { return f.file.Lines[flow] }

// Locate gives an error about a flow that flow's file and line.
func (f *Flows) Locate(flow int, err error) error {
	return fmt.Errorf("%s:%d: %w", f.file.Path, f.Line(flow), err)
}

// WriteTimes writes the flows back with their paths, as a routes file has them, and with began and finish.
// A flow of several paths gets a row for each. One with none takes every path, which is written *.
func (f *Flows) WriteTimes(w io.Writer, t *fabric.Topology, paths func(flow int) []fabric.Path, span func(flow int) (began, finish float64)) error {
	return f.file.WriteTimes(w, t, flowfile.Times{Span: span, Paths: paths})
}

// WriteFlows writes a table that [ReadFlows] reads, with a topology's names for the hosts. No flow may have a Quorum.
func WriteFlows(w io.Writer, flows iter.Seq[traffic.Flow], t *fabric.Topology) error {
	return flowfile.Write(w, flows, func(host int32) string { return t.Name(fabric.Device{Tier: fabric.HostTier, Index: host}) })
}

// ParseBytes reads a number of bytes, or a size such as 64MB or 1GiB.
func ParseBytes(text string) (float64, error) { return units.ParseBytes(text) }

// ParseSeconds reads a number of seconds, or a time such as 20ms or 1.5us.
func ParseSeconds(text string) (float64, error) { return units.ParseSeconds(text) }

// ParseSpeed returns the bit/s of a speed that has a unit, such as 400G.
func ParseSpeed(text string) (float64, error) { return units.ParseSpeed(text) }
