package callfile

import (
	"io"
	"math/big"
)

// An Inspection is how a file was understood.
type Inspection struct {
	Layout    Layout
	Lines     [lineKinds]int // how many there are of each [LineKind]
	Skipped   []SkippedLine  // the first few
	Snapshots int

	// The rest is about [Options.Snapshot], or else the first.
	Demands int
	First   []Demand // the first few
	Notes   []string

	// File is nil if the options do not make calls of the demands, and Obstacle says why.
	File     *File
	Obstacle error
}

// A Demand is an amount between two switches, before any scaling or splitting.
type Demand struct {
	Line            int
	Ingress, Egress string
	Amount          *big.Rat
	Unit            string // "bit/s", "links", or "" for that of [Options.Capacity]
}

// Inspect reads a file as [Read] does, and says how it understood it.
func Inspect(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, opts, callRoles)
}

// InspectEdges is [Inspect] for [ReadEdges].
func InspectEdges(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, withoutRates(opts), edgeRoles)
}

func inspect(name string, r io.Reader, opts Options, roles int) (*Inspection, error) {
	if opts.Snapshot == 0 {
		opts.Snapshot = 1
	}
	series := &Series{opts: opts}
	p, err := series.add(name, r, roles)
	if err != nil {
		return nil, err
	}
	in := &Inspection{Layout: p.layout, Lines: p.lines.counts, Skipped: p.lines.skipped, Snapshots: series.Len(), Notes: p.notes()}
	in.File, in.Obstacle = series.only(name)
	if in.File != nil {
		in.Notes = in.File.Notes
	} else if opts.Snapshot < 0 || opts.Snapshot > series.Len() {
		return nil, in.Obstacle
	}
	s := series.snapshots[opts.Snapshot-1]
	in.Demands = len(s.demands)
	for _, d := range s.demands[:min(len(s.demands), mostListed)] {
		g := s.grains[d.grain]
		amount := new(big.Rat).SetUint64(d.mantissa)
		amount.Mul(amount, g.size)
		if g.measure == bare && s.unit != nil {
			amount, g.measure = amount.Mul(amount, s.unit), bitsPerSecond
		}
		unit := [measures]string{bitsPerSecond: "bit/s", ofLink: "links"}[g.measure]
		in.First = append(in.First, Demand{int(d.line), s.ingress.list[d.from], s.egress.list[d.to], amount, unit})
	}
	return in, nil
}
