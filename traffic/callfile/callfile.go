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

	"github.com/closfab/closfab/traffic/callfile/internal/convert"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// Read reads one set of calls. The name is for messages.
func Read(name string, r io.Reader, opts Options) (*File, error) {
	return readOne(name, r, opts, ledger.Calls)
}

// ReadEdges reads the edges of a graph, as calls of rate 1. In a table they are
// the columns with the usual names or else the first two, and need no rates.
func ReadEdges(name string, r io.Reader, opts Options) (*File, error) {
	return readOne(name, r, opts.withoutRates(), ledger.Edges)
}

func readOne(name string, r io.Reader, opts Options, about ledger.Subject) (*File, error) {
	series := convert.NewSeries(opts.forCalls())
	if _, err := series.Add(name, r, about); err != nil {
		return nil, public(err)
	}
	return publicFile(series.Only(name))
}

// ReadRoutes reads an older routing of calls that are read with some options. A routes file is
// already scaled, cut and laid out, so of those it takes only the size of a link.
func ReadRoutes(name string, r io.Reader, opts Options) (*File, error) {
	return publicFile(convert.ReadRoutes(name, r, opts.forCalls()))
}

// A Series is snapshots of traffic in order of time. [Options.Load] scales them
// all alike, so that the busiest switch of the busiest snapshot carries it.
type Series struct{ inner convert.Series }

func publicSeries(s *convert.Series, err error) (*Series, error) {
	if s == nil {
		return nil, public(err)
	}
	return &Series{*s}, public(err)
}

// ReadSeries reads the snapshots in some files, each of which holds one or more.
func ReadSeries(paths []string, opts Options) (*Series, error) {
	return publicSeries(convert.ReadSeries(paths, opts.forCalls()))
}

// Len returns the number of snapshots.
func (s *Series) Len() int { return s.inner.Len() }

// Digests returns, for each file, the SHA-256 of the very bytes that were parsed.
func (s *Series) Digests() []string { return s.inner.Digests() }

// WithLoad returns the same snapshots under another [Options.Load].
func (s *Series) WithLoad(load *big.Rat) (*Series, error) {
	return publicSeries(s.inner.WithLoad(load))
}

// At turns snapshot i, counted from 0, into calls. It is safe for concurrent use.
func (s *Series) At(i int) (*File, error) { return publicFile(s.inner.At(i)) }

// Alike returns the calls of every snapshot in one unit, and with one numbering
// of the switches. [Series.At] gives each snapshot its own.
func (s *Series) Alike() ([]*File, error) {
	alike, err := s.inner.Alike()
	if err != nil {
		return nil, public(err)
	}
	files := make([]*File, len(alike))
	for i, f := range alike {
		files[i], _ = publicFile(f, nil)
	}
	return files, nil
}

// ParseNumber reads a decimal, a fraction or a percentage exactly: 0.25, 1e-3,
// 1/3 or 25%.
func ParseNumber(text string) (*big.Rat, error) { return numeric.Parse(text) }

// DecodeText turns text as editors and spreadsheets save it into UTF-8 with
// plain line feeds. It knows UTF-8, UTF-16 and UTF-32, and takes anything else
// for Windows-1252, which it reports as guessed.
func DecodeText(data []byte) (text []byte, guessed bool, err error) { return scan.Decode(data) }
