package timing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/internal/paths"
	"github.com/closfab/closfab/rearrange"
)

// Units is the capacity to build a topology with: what its fastest cable holds.
const Units = fabric.MaxCapacity

// A Fabric is a topology with speeds and hosts.
type Fabric struct {
	Topology *fabric.Topology // with its failures
	Speed    float64          // in bit/s, of a cable that holds [Units]

	// Ports is for a topology with no hosts. Host h then hangs from edge switch h ÷ Ports, by a cable of that speed.
	Ports int

	// Racks are hosts of the topology that stand for their edge switches. Their cables never fill, and take no time.
	// On the ideal switch, a rack has those switches' cables upward.
	Racks []int32

	// Latency, unless nil, gives a cable's seconds. A flow waits for those of its path before it sends.
	Latency func(fabric.CableID) float64
}

// The strategies.
const (
	ECMP  = "ecmp"    // each switch picks a cable by a hash of the two hosts and the queue pair
	DModK = "d-mod-k" // the destination's number picks the path
	Spray = "spray"   // each switch splits a flow equally among its cables that lead on
	Best  = "best"    // paths are planned among the connections that are busy together
)

// Strategies lists them.
func Strategies() []string { return []string{ECMP, DModK, Spray, Best} }

// MaxQueuePairs limits [Options.QueuePairs].
const MaxQueuePairs = 1024

// Options say how to route. The zero value is [Best].
type Options struct {
	Strategy string
	Planner  *rearrange.Strategy // unless nil, a congestion strategy that plans in place of Best

	// QueuePairs cuts each flow into equal parts, each routed alone. That changes nothing under DModK and Spray.
	QueuePairs int
	Seed       uint64
}

// A Simulation is traffic on a fabric, ready for any number of runs. It is safe for concurrent use.
type Simulation struct {
	fabric   Fabric
	net      *paths.Network
	capacity []float64 // of each link, in bytes a second
	offered  []float64 // likewise, of all a host's cables together, in the places of its first
	latency  []float64 // of each cable, or nil

	workload    workload
	connections []connection
	phases      []Phase // with only their names
	flows       int
	ideal       *engine // the finished run on one switch
}

// A connection is what gets a route: one flow of a list, or the sends between two ranks that a phase repeats.
// It has one flow in flight at most.
type connection struct{ src, dst, phase int32 }

// A workload says which flows there are, as a run goes.
type workload interface {
	// script returns a fresh script for an engine.
	script(*engine) script
	// blame says which flow or job an error about a connection is of.
	blame(connection int32, err error) error
}

func newSimulation(f Fabric, hosts int) (*Simulation, error) {
	t := f.Topology
	switch {
	case t == nil || t.Middle() == 0:
		return nil, errors.New("the fabric needs a topology with a number of middle switches")
	case !(f.Speed > 0) || math.IsInf(f.Speed, 1):
		return nil, fmt.Errorf("a speed of %v bit/s is not above 0", f.Speed)
	case t.Count(fabric.HostTier) == 0 && f.Ports < 1:
		return nil, errors.New("the topology has no hosts, so the fabric needs its number of ports")
	}
	if edges := t.Count(fabric.EdgeTier); t.Count(fabric.HostTier) == 0 {
		if edges > 0 {
			hosts = min(hosts, edges*f.Ports)
		}
		if hosts > fabric.MaxPorts || (hosts/f.Ports)*t.Parallel() > fabric.MaxLinks/t.Middle() && !t.Listed() {
			return nil, fmt.Errorf("a fabric for %d hosts is past the limit of %d cables", hosts, fabric.MaxLinks)
		}
	}
	s := &Simulation{fabric: f, net: paths.New(t, hosts, f.Ports, Units)}
	if err := s.measureHosts(); err != nil {
		return nil, err
	}
	for _, units := range s.net.Units {
		if units > 0 && units < Units/1_000_000 {
			return nil, errors.New("a cable has under a millionth of the fabric's speed; build the topology with the capacity timing.Units")
		}
		s.capacity = append(s.capacity, s.inBytes(float64(units)))
	}
	return s, s.readLatency()
}

// inBytes converts units to bytes a second.
func (s *Simulation) inBytes(units float64) float64 { return units / Units * s.fabric.Speed / 8 }

// measureHosts finds what each host has on the ideal switch, and then makes the racks' cables endless.
func (s *Simulation) measureHosts() error {
	s.offered = make([]float64, 2*len(s.net.EdgeOf))
	for link, units := range s.net.Units {
		if hop := s.net.Hop(int32(link)); hop.Lower.Tier == fabric.HostTier {
			s.offered[2*int(hop.Lower.Index)+link%2] += s.inBytes(float64(units))
		}
	}
	for _, rack := range s.fabric.Racks {
		if rack < 0 || int(rack) >= s.fabric.Topology.Count(fabric.HostTier) {
			return fmt.Errorf("the rack %d is no host of the topology", rack)
		}
		for _, direction := range []fabric.Direction{fabric.Up, fabric.Down} {
			uplinks := 0.0
			for _, link := range s.net.Host(rack).Links(direction) {
				if s.net.Units[link] > 0 {
					s.net.Units[link] = fabric.MaxLoad
					uplinks += s.net.Uplinks(s.net.Hop(link).Upper, direction)
				}
			}
			s.offered[2*rack+int32(direction)] = s.inBytes(cmp.Or(uplinks, fabric.MaxLoad))
		}
	}
	return nil
}

func (s *Simulation) readLatency() error {
	if s.fabric.Latency == nil {
		return nil
	}
	for i, cable := range s.net.Cables {
		seconds := s.fabric.Latency(cable)
		if s.net.Units[2*i] == fabric.MaxLoad { // a rack's
			seconds = 0
		}
		if !isAmount(seconds) {
			return fmt.Errorf("a latency of %v seconds is not 0 or more", seconds)
		}
		s.latency = append(s.latency, seconds)
	}
	return nil
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

// A NoPathError says that no working path joins two hosts.
type NoPathError struct{ Src, Dst string }

func (e *NoPathError) Error() string {
	return fmt.Sprintf("no working path leads from host %s to host %s", e.Src, e.Dst)
}

// prepare checks the connections, and runs them on one switch that never blocks.
func (s *Simulation) prepare(ctx context.Context) error {
	router := s.net.NewRouter()
	for i, c := range s.connections {
		if err := s.check(router, c); err != nil {
			return s.workload.blame(int32(i), err)
		}
	}
	s.ideal = newEngine(s, &routing{parts: 1}, s.offered)
	return s.ideal.run(ctx)
}

func (s *Simulation) check(router *paths.Router, c connection) error {
	name := func(host int32) string { return s.fabric.Topology.Name(fabric.Device{Index: host}) }
	for _, host := range [...]int32{c.src, c.dst} {
		if host < 0 || int(host) >= len(s.net.EdgeOf) {
			return fmt.Errorf("the fabric has no host %d", host)
		}
	}
	var room [4]paths.Way
	if c.src != c.dst && len(router.Ways(room[:0], s.net.Host(c.src), s.net.Host(c.dst))) == 0 {
		return &NoPathError{name(c.src), name(c.dst)}
	}
	return nil
}

// isLocal reports whether a connection can only turn at an edge switch, if it needs the fabric at all.
func (s *Simulation) isLocal(c connection) bool {
	from, to := s.net.EdgeOf[c.src], s.net.EdgeOf[c.dst]
	return c.src == c.dst || from == to && from != paths.None
}

// Run routes the traffic and times it.
func (s *Simulation) Run(ctx context.Context, opts Options) (*Result, error) {
	opts.Strategy, opts.QueuePairs = cmp.Or(opts.Strategy, Best), cmp.Or(opts.QueuePairs, 1)
	switch {
	case !slices.Contains(Strategies(), opts.Strategy):
		return nil, suggest.Unknown("strategy", opts.Strategy, Strategies())
	case opts.Planner != nil && opts.Strategy != Best:
		return nil, fmt.Errorf("a planner takes the place of %s, and not of %s", Best, opts.Strategy)
	case opts.QueuePairs < 1 || opts.QueuePairs > MaxQueuePairs:
		return nil, fmt.Errorf("%d queue pairs are not between 1 and %d", opts.QueuePairs, MaxQueuePairs)
	}
	routes, err := s.route(meter.Muted(ctx), opts)
	if err != nil {
		return nil, err
	}
	e := newEngine(s, routes, s.capacity)
	if err := e.run(ctx); err != nil {
		return nil, err
	}
	return s.resultOf(e), nil
}
