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

// A LineKind is what a line of a file was taken for.
type LineKind int

// Every line is one of these.
const (
	DataLine    = LineKind(ledger.DataLine)
	HeaderLine  = LineKind(ledger.HeaderLine)
	CommentLine = LineKind(ledger.CommentLine)
	TitleLine   = LineKind(ledger.TitleLine)
	BlankLine   = LineKind(ledger.BlankLine)
	OtherLine   = LineKind(ledger.OtherLine) // belongs to the format, but holds no demand
)

// String returns the kind as a word.
func (k LineKind) String() string { return ledger.LineKind(k).String() }

// A SkippedLine is a line with some text that gave no demand.
type SkippedLine struct {
	Number int
	Kind   LineKind
	Text   string // shortened
}

// Inspect reads a file as [Read] does, and says how it understood it.
func Inspect(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, opts, ledger.Calls)
}

// InspectEdges is [Inspect] for [ReadEdges].
func InspectEdges(name string, r io.Reader, opts Options) (*Inspection, error) {
	return inspect(name, r, opts.withoutRates(), ledger.Edges)
}

func inspect(name string, r io.Reader, opts Options, about ledger.Subject) (_ *Inspection, err error) {
	defer publish(&err)
	opts.Snapshot = cmp.Or(opts.Snapshot, 1)
	series := newSeries(opts)
	p, err := series.add(name, r, about)
	if err != nil {
		return nil, err
	}
	in := &Inspection{Layout: publicLayout(p.Layout), Lines: p.Lines.Counts, Snapshots: series.Len(), Notes: p.Snapshots[0].Notes}
	for _, line := range p.Lines.Skipped {
		in.Skipped = append(in.Skipped, SkippedLine{line.Number, LineKind(line.Kind), line.Text})
	}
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
