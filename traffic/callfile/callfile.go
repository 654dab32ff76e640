// Package callfile reads traffic as users have it, and writes calls and routes.
//
// Reading has three steps. The bytes become text; a parser for the format turns
// the text into demands, with their amounts kept exact; and the options turn the
// demands into calls. Errors read "file:line: cause".
package callfile

import (
	"fmt"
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
// link, and recognizes the format from the content.
type Options struct {
	Format  string   // one of [Formats]
	Columns []string // of ingress, egress and rate: names, or numbers from 1
	Decimal string   // the decimal mark, "point" or "comma"

	Capacity string   // of a link, such as "1000" or "400G"
	Load     *big.Rat // scale so that the busiest switch carries so many links
	Split    bool     // cut a demand above one link into link-sized calls
	Folded   bool     // drop demands whose two ends have one name
	Ports    int      // hosts on each edge switch, for htsim
	General  bool     // both ends name one set of vertices

	Snapshot int // for [Read], which of a series, counted from 1
}

// A File is one set of calls, with what it takes to write them back.
type File struct {
	Calls *fabric.CallSet

	// Notes tell the user what was assumed, skipped or rounded.
	Notes []string

	source   *snapshot
	demandOf []int32  // of each call; nil if they correspond one to one
	linkSize *big.Rat // what to write for a whole link; nil to keep the rates' text
}

// Read reads one set of calls. The name is for messages.
func Read(name string, r io.Reader, opts Options) (*File, error) {
	series := &Series{opts: opts}
	if err := series.add(name, r, false); err != nil {
		return nil, err
	}
	return series.only(name)
}

// ReadEdges reads the edges of a graph, as calls of rate 1. In a table they are
// the columns with the usual names or else the first two, and need no rates.
func ReadEdges(name string, r io.Reader, opts Options) (*File, error) {
	opts.Capacity, opts.Load, opts.Split = "", nil, false
	series := &Series{opts: opts}
	if err := series.add(name, r, true); err != nil {
		return nil, err
	}
	return series.only(name)
}

func (s *Series) only(name string) (*File, error) {
	chosen := s.opts.Snapshot
	switch {
	case chosen == 0 && s.Len() > 1:
		return nil, fmt.Errorf("%s: this is a series of %d snapshots; pick one with --snapshot, or run them all as an experiment with traffic.file", name, s.Len())
	case chosen < 0 || chosen > s.Len():
		return nil, fmt.Errorf("%s: --snapshot %d is not between 1 and %d", name, chosen, s.Len())
	}
	if err := s.prepare(); err != nil {
		return nil, err
	}
	return s.At(max(chosen, 1) - 1)
}

// errorAt places an error at a line of a file.
func errorAt(path string, line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", path, line, fmt.Errorf(format, args...))
}

// excerpt shortens a cell for a message.
func excerpt(text []byte) string {
	const longest = 40
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}
