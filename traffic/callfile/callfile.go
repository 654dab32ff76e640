package callfile

import (
	"io"
	"math/big"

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

func readOne(name string, r io.Reader, opts Options, about ledger.Subject) (_ *File, err error) {
	defer publish(&err)
	series := newSeries(opts)
	if _, err := series.add(name, r, about); err != nil {
		return nil, err
	}
	return series.only(name)
}

// ParseNumber reads a decimal, a fraction or a percentage exactly: 0.25, 1e-3,
// 1/3 or 25%.
func ParseNumber(text string) (*big.Rat, error) { return numeric.Parse(text) }

// DecodeText turns text as editors and spreadsheets save it into UTF-8 with
// plain line feeds. It knows UTF-8, UTF-16 and UTF-32, and takes anything else
// for Windows-1252, which it reports as guessed.
func DecodeText(data []byte) (text []byte, guessed bool, err error) { return scan.Decode(data) }
