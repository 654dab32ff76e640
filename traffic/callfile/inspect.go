package callfile

import (
	"cmp"
	"io"
	"math/big"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// An Inspection is how a file was understood.
type Inspection struct {
	Layout    Layout
	Lines     [ledger.LineKinds]int // how many there are of each [LineKind]
	Skipped   []SkippedLine         // the first few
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

// A Layout is everything that decides how a file is read: its Format, its Delimiter, its HeaderLine, its Columns, and so on.
type Layout = ledger.Layout

// A Column is one of a table's, by its Number from 1 and its Name. The zero Column is none.
type Column = ledger.Column

// A SkippedLine is a line with some text that gave no demand: its Number, its Kind and its Text, shortened.
type SkippedLine = ledger.SkippedLine

// A LineKind is what a line of a file was taken for.
type LineKind = ledger.LineKind

// Every line is one of these.
const (
	DataLine    = ledger.DataLine
	HeaderLine  = ledger.HeaderLine
	CommentLine = ledger.CommentLine
	TitleLine   = ledger.TitleLine
	BlankLine   = ledger.BlankLine
	OtherLine   = ledger.OtherLine // belongs to the format, but holds no demand
)

// Inspect reads a file as [Read] does, and says how it understood it.
func Inspect(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, opts, ledger.Calls)
}

// InspectEdges is [Inspect] for [ReadEdges].
func InspectEdges(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, opts.withoutRates(), ledger.Edges)
}

func inspect(name string, r io.Reader, opts Options, about ledger.Subject) (*Inspection, error) {
	opts.Snapshot = cmp.Or(opts.Snapshot, 1)
	series := newSeries(opts)
	p, err := series.add(name, r, about)
	if err != nil {
		return nil, err
	}
	in := &Inspection{Layout: p.Layout, Lines: p.Lines.Counts, Skipped: p.Lines.Skipped, Snapshots: series.Len(), Notes: p.Snapshots[0].Notes}
	in.File, in.Obstacle = series.only(name)
	if in.File != nil {
		in.Notes = in.File.Notes
	} else if opts.Snapshot < 0 || opts.Snapshot > series.Len() {
		return nil, in.Obstacle
	}
	s := p.Snapshots[opts.Snapshot-1]
	in.Demands = len(s.Demands)
	for _, d := range s.Demands[:min(len(s.Demands), ledger.MostListed)] {
		amount, of := s.AmountOf(d)
		unit := [numeric.Measures]string{numeric.BitsPerSecond: "bit/s", numeric.OfLink: "links"}[of]
		in.First = append(in.First, Demand{int(d.Line), s.Ingress.List[d.From], s.Egress.List[d.To], amount, unit})
	}
	return in, nil
}
