package site

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/closfab/closfab/experiments/timing"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// What [ReadFlows] may find missing from its options, or not wanted there.
var (
	ErrNeedsPorts  = errors.New("nothing says which edge switch each host hangs from")
	ErrHasHosts    = errors.New("the cables say where each host is")
	ErrNeedsMiddle = errors.New("nothing says how many middle switches there are")
	ErrNeedsTop    = errors.New("nothing says how many top switches a plane has")
	ErrNeedsSpeed  = errors.New("nothing says how fast the cables are")
)

// A FlowSite is flows, and the fabric that they are for.
type FlowSite struct {
	site   *Site // with no calls, to name what fails
	file   *callfile.Flows
	flows  []traffic.Flow
	fabric timing.Fabric
}

// ReadFlows reads the flows in files.Calls, and any links. Of the options for calls it takes
// Ports, Capacity, Unit, and those of [callfile.ReadFlowsWith].
func ReadFlows(files Files, opts Options) (*FlowSite, error) {
	s := &FlowSite{site: &Site{File: &callfile.File{Calls: &fabric.CallSet{}}, listener: opts.Note}}
	name, content, err := files.open(files.Calls)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	if s.file, err = callfile.ReadFlowsWith(name, content, opts.Calls); err != nil {
		return nil, err
	}
	s.site.note(s.file.Notes...)
	if files.Links != "" {
		s.fabric, err = s.listed(files, opts)
	} else {
		s.fabric, err = opts.regular(s.file.Hosts())
	}
	if err != nil {
		return nil, err
	}
	s.site.unfailed = s.fabric.Topology
	if s.flows, s.site.Cabling, err = s.file.On(s.fabric.Topology); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *FlowSite) listed(files Files, opts Options) (f timing.Fabric, err error) {
	opts.Links.Unit, opts.Links.Capacity = opts.Calls.Unit, opts.Calls.Capacity
	links, err := read(files, files.Links, opts.Links, callfile.ReadLinks)
	if err != nil {
		return f, err
	}
	s.site.note(links.Notes...)
	if f, err = FabricOf(s.file.Match(links)); err != nil {
		return f, err
	}
	f.Ports = opts.Calls.Ports
	switch hasHosts := f.Topology.Count(fabric.HostTier) > 0; {
	case hasHosts && f.Ports > 0:
		return f, ErrHasHosts
	case !hasHosts && f.Ports == 0:
		return f, ErrNeedsPorts
	case !hasHosts:
		first := f.Topology.Name(fabric.Device{Tier: fabric.EdgeTier})
		s.site.note(fmt.Sprintf("%s has no hosts, so hosts 0 to %d hang from %s, and so on, by cables as fast as its fastest",
			files.Links, f.Ports-1, first))
	}
	return f, nil
}

// FabricOf returns a cabling file's topology, with its speeds and any latencies.
func FabricOf(links *callfile.Links) (f timing.Fabric, err error) {
	if f.Topology, err = links.Cabling(timing.Units); err != nil {
		return f, err
	}
	if links.Speed() == nil {
		return f, ErrNeedsSpeed
	}
	f.Speed, _ = links.Speed().Float64()
	f.Racks = links.Racks()
	f.Latency = func(cable fabric.CableID) float64 {
		seconds, _ := links.Latency(cable)
		return seconds
	}
	return f, nil
}

func (o Options) regular(hosts int) (f timing.Fabric, err error) {
	switch f.Ports = o.Calls.Ports; {
	case f.Ports < 1:
		return f, ErrNeedsPorts
	case o.Middle < 1:
		return f, ErrNeedsMiddle
	case o.Pod > 0 && o.Top < 1:
		return f, ErrNeedsTop
	case o.Calls.Capacity == "":
		return f, ErrNeedsSpeed
	}
	if f.Speed, err = callfile.ParseSpeed(o.Calls.Capacity); err != nil {
		f.Speed, err = callfile.ParseSpeed(o.Calls.Capacity + o.Calls.Unit)
	}
	if err != nil {
		return f, fmt.Errorf("the capacity %w", err)
	}
	parallel := max(1, o.Parallel)
	if o.Pod == 0 {
		f.Topology, err = fabric.Uniform(o.Middle, parallel, timing.Units)
		return f, err
	}
	edges := (max(1, hosts)-1)/f.Ports + 1
	f.Topology, err = fabric.Pods{Edges: edges, Pod: o.Pod, Middle: o.Middle, Top: o.Top, Parallel: parallel}.Topology(timing.Units)
	return f, err
}

// FailSwitch is as [Site.FailSwitch].
func (s *FlowSite) FailSwitch(name string) error { return s.site.FailSwitch(name) }

// FailAnySwitch is as [Site.FailAnySwitch].
func (s *FlowSite) FailAnySwitch(name string) error { return s.checkEdges(s.site.FailAnySwitch(name)) }

// FailCable is as [Site.FailCable].
func (s *FlowSite) FailCable(name string) error { return s.checkEdges(s.site.FailCable(name)) }

// checkEdges takes the error of a failure.
func (s *FlowSite) checkEdges(err error) error {
	if err != nil || s.site.Cabling.Listed() {
		return err
	}
	// Two regular tiers have no end to their edge switches, so a mistyped one would fail and change nothing.
	last := (s.file.Hosts() - 1) / s.fabric.Ports
	if _, cables := s.site.Cabling.Failed(); cables != nil && int(cables[len(cables)-1].Lower.Index) > last {
		return fmt.Errorf("the flows' hosts hang from edge switches 0 to %d", last)
	}
	return nil
}

// SetLatency gives every cable so many seconds, whatever a links file says.
func (s *FlowSite) SetLatency(seconds float64) {
	s.fabric.Latency = func(fabric.CableID) float64 { return seconds }
}

// Fabric returns the fabric as its failures leave it.
func (s *FlowSite) Fabric() timing.Fabric {
	f := s.fabric
	f.Topology = s.site.Cabling
	return f
}

// Simulation prepares the flows for timing. An error about one of them has its line.
func (s *FlowSite) Simulation(ctx context.Context) (*timing.Simulation, error) {
	simulation, err := timing.OfFlows(ctx, s.Fabric(), s.flows)
	fault, isOfFlow := errors.AsType[*timing.FlowError](err)
	if !isOfFlow {
		return simulation, err
	}
	if cycle, isCycle := errors.AsType[*timing.CycleError](err); isCycle {
		return nil, s.file.Locate(fault.Flow, fmt.Errorf("the flow waits for itself: line %s", s.describeCycle(cycle.Flows)))
	}
	return nil, s.file.Locate(fault.Flow, fault.Err)
}

func (s *FlowSite) describeCycle(flows []int) string {
	const mostListed = 8
	var lines []string
	for _, flow := range flows[:min(len(flows), mostListed)] {
		lines = append(lines, strconv.Itoa(s.file.Line(flow)))
	}
	if len(flows) > mostListed {
		lines = append(lines, "…")
	}
	return strings.Join(append(lines, lines[0]), " after ")
}

// WriteTimes writes the flows back as CSV, with their paths and times.
func (s *FlowSite) WriteTimes(w io.Writer, r *timing.Result) error {
	return s.file.WriteTimesAt(w, s.site.Cabling, r.Paths, r.Edges, func(flow int) (began, finish float64) {
		span := r.Span(flow)
		return span.Began, span.Finish
	})
}
