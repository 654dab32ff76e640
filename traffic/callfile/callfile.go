// Package callfile reads traffic as users have it, and writes calls and routes.
//
// Reading has four steps. The bytes become text. A sniffer settles the text's
// [Layout], once. A strict reader for that layout turns every line into demands,
// with their amounts kept exact, or accounts for it. Last, the options turn the
// demands into calls. Bad input gives an [*Error], which reads "file:line: cause".
package callfile

import (
	"io"
	"math/big"

	"github.com/closfab/closfab/fabric"
)

// Limits on input. Past one, reading stops at once.
const (
	MaxBytes    = 1 << 30  // in a file, after decompression
	MaxLine     = 32 << 20 // bytes in a line
	MaxColumns  = 1 << 22
	MaxName     = 1024 // bytes in a switch's name
	MaxDigits   = 100  // in a number
	MaxExponent = 400  // of a number, either way
)

// Options say how to read a file. The zero value reads rates as fractions of a
// link, and works out the layout from the content. What is stated is never guessed.
type Options struct {
	Format    string   // one of [Formats]
	Sheet     string   // of a workbook: its name, or its number from 1
	Delimiter string   // one of [Delimiters]
	Header    string   // the header's line, from 1, or "none"
	Labels    string   // of a matrix or a series: "none", "rows", "columns" or "both"
	Totals    string   // "skip" a row or column that sums the others, or "keep" it as a switch
	Columns   []string // of ingress, egress and rate: names, or numbers from 1
	Decimal   string   // the decimal mark, "point" or "comma"
	Unit      string   // of the rates that have none, such as "Mbps"

	Capacity string   // of a link, such as "1000" or "400G"
	Load     *big.Rat // scale so that the busiest switch carries so many links
	Split    bool     // cut a demand above one link into link-sized calls
	Piece    string   // cut demands into calls of at most this size, written as a rate is
	Folded   bool     // drop demands whose two ends have one name
	Ports    int      // hosts on each edge switch, for htsim
	General  bool     // both ends name one set of vertices

	// Links, unless nil, is the fabric that the calls are for. Its fastest cable is then a link.
	Links *Links

	SnapshotColumn string // makes a table a series, with a snapshot for each value in this column
	Snapshot       int    // for [Read], which of a series, counted from 1

	// ID is the column that identifies a call, by name or by number from 1, or "none". [File.Carry] and plans go by it.
	ID string
	// Status, for [ReadLinks], is the columns that say whether a cable is up, or "none".
	Status []string

	// Spell, unless nil, words a setting in errors and notes the way that the
	// caller's user would give it, such as a flag or a key.
	Spell func(Setting) string
}

// A File is one set of calls, with what it takes to write them back.
type File struct {
	// Calls may be sorted, filtered or edited: each keeps its row of the file.
	Calls *fabric.CallSet

	// Cabling is that of [Options.Links], in the calls' units and numbering.
	Cabling *fabric.Topology

	// LinkSpeed is the bit/s in a link, or nil if nothing gives it.
	LinkSpeed *big.Rat

	// Notes tell the user what was assumed, skipped or rounded.
	Notes []string

	source   *snapshot
	demandOf []int32  // of each call as it was read; nil if they correspond one to one
	linkSize *big.Rat // what to write for a whole link
	id       string   // as in the options
	plain    bool     // the rates' text in the file is fit to write back

	fingerprint uint64 // of the calls as they were read
	reread      func() (*File, error)
	refine      func(step *big.Rat) (*File, error) // reads them in units of which a step is whole too
}

// Read reads one set of calls. The name is for messages.
func Read(name string, r io.Reader, opts Options) (*File, error) {
	return readOne(name, r, opts, callRoles)
}

// ReadEdges reads the edges of a graph, as calls of rate 1. In a table they are
// the columns with the usual names or else the first two, and need no rates.
func ReadEdges(name string, r io.Reader, opts Options) (*File, error) {
	return readOne(name, r, withoutRates(opts), edgeRoles)
}

func withoutRates(opts Options) Options {
	opts.Capacity, opts.Unit, opts.Load, opts.Split, opts.Piece, opts.Links = "", "", nil, false, "", nil
	return opts
}

func readOne(name string, r io.Reader, opts Options, roles int) (*File, error) {
	series := &Series{opts: opts}
	if _, err := series.add(name, r, roles); err != nil {
		return nil, err
	}
	return series.only(name)
}

func (s *Series) only(name string) (*File, error) {
	chosen, whole := s.opts.Snapshot, voice{name, s.opts.Spell}
	switch {
	case chosen == 0 && s.Len() > 1:
		return nil, whole.errorf(0, "this is a series of %d snapshots; pick one, as in %s, or run them all as an experiment", s.Len(), Snapshot.set("1"))
	case chosen < 0 || chosen > s.Len():
		return nil, whole.errorf(0, "%s is %d, which is not between 1 and %d", Snapshot, chosen, s.Len())
	}
	if err := s.prepare(); err != nil {
		return nil, err
	}
	return s.At(max(chosen, 1) - 1)
}
