package callfile

import (
	"io"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/cablings"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// Links are the devices and cables of a cabling file, in their tiers.
type Links struct {
	// Notes tell the user what was assumed or skipped.
	Notes []string

	list cablings.Links
}

// ReadLinks reads a cabling file: a table with a row for each cable, htsim's .topo, an ns-3 link list, ibnetdiscover's
// output, a DOT graph or a containerlab topology. Of the options it takes Tiers, and those that describe a table.
// Bare capacities are in the header's unit, in the Unit, or else in that of the Capacity. A cable with no speed has the Capacity.
func ReadLinks(name string, r io.Reader, opts Options) (_ *Links, err error) {
	defer publish(&err)
	given := wiring.Options{Options: opts.forReading(), Capacity: opts.Capacity, Status: opts.Status, Tiers: opts.Tiers}
	list, err := cablings.Read(name, r, given)
	if err != nil {
		return nil, err
	}
	return &Links{Notes: list.Notes, list: *list}, nil
}

// Switches returns the names of the edge switches, in the order of [Links.Cabling].
func (l *Links) Switches() []string { return l.list.Switches() }

// WithoutHosts returns the switches and the cables between them, for calls between edge switches.
// The fastest of those cables is then the link, even if a host's is faster.
func (l *Links) WithoutHosts() *Links {
	bare := l.list.WithoutHosts()
	return &Links{Notes: bare.Notes, list: *bare}
}

// Unit returns the coarsest capacity for a link that is a multiple of the given one, and
// makes every cable a whole number of units. It is false if that passes [fabric.MaxCapacity].
func (l *Links) Unit(capacity int64) (finer int64, ok bool) { return l.list.Unit(capacity) }

// Cabling returns the hosts, switches and cables when the fastest cable holds so many units, each rounded down.
// Both sides' switches are numbered as in [Links.Switches]. Hosts whose names differ only in a number are in its order.
// It asks for [Options.Tiers] if only calls could show whether the lowest devices are hosts.
func (l *Links) Cabling(capacity int64) (_ *fabric.Topology, err error) {
	defer publish(&err)
	return l.list.Cabling(capacity)
}

// Speed returns the bit/s of the cable that holds the whole capacity in [Links.Cabling], or nil if the capacities have no unit.
// Under lower,upper,capacity with hosts, bare ones are Gb/s if the fastest is above 1 and below 1000, and a note says so.
func (l *Links) Speed() *big.Rat { return l.list.Speed() }

// Latency returns the time that a cable of [Links.Cabling] takes to cross. It is false if the file gives none.
func (l *Links) Latency(cable fabric.CableID) (seconds float64, ok bool) {
	return l.list.Latency(cable)
}

// Racks returns the hosts of [Links.Cabling] that stand for racks. Only [Flows.Match] adds any.
func (l *Links) Racks() []int32 { return slices.Clone(l.list.AsHosts) }

// IsCabling reports whether a file is plainly one for [ReadLinks]: by its format, or by a header that calls do not have.
func IsCabling(r io.Reader) bool { return wiring.IsCabling(r) }

// A LinksInspection is how a cabling file was understood.
type LinksInspection struct {
	Format string // in words
	Hosts  int
	Pods   int              // the groups of edge and middle switches that reach each other without a top switch
	Tiers  []TierInspection // from the edge up
	Notes  []string
}

// A TierInspection is one tier of switches, and the cables that lead down from it: its Switches, the working cables'
// Speeds, the pairs that are Down or Missing, its LeastOversub and MostOversub, and the switches that are Stranded.
type TierInspection cablings.TierSurvey

// Inspect says what the cabling has, and what it lacks.
func (l *Links) Inspect() *LinksInspection {
	s := l.list.Survey()
	in := &LinksInspection{Format: s.Format, Hosts: s.Hosts, Pods: s.Pods, Notes: s.Notes}
	for _, tier := range s.Tiers {
		in.Tiers = append(in.Tiers, TierInspection(tier))
	}
	return in
}
