package callfile

import (
	"errors"
	"io"
	"math/big"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// ReadRoutes reads an older routing of calls that are read with some options. A routes file is
// already scaled, cut and laid out, so of those it takes only the size of a link.
func ReadRoutes(name string, r io.Reader, opts Options) (_ *File, err error) {
	defer publish(&err)
	series := newSeries(Options{Spell: opts.Spell, Capacity: opts.Capacity})
	if _, err := series.add(name, r, ledger.Calls); err != nil {
		return nil, err
	}
	if opts.Links != nil && !opts.Links.list.Unsized {
		series.opts.Capacity, series.capacity = "", &opts.Links.list.For(series.ends()...).Fastest
	} else if given, err := numeric.ParseOption(opts.Capacity); err == nil && given.Measure == numeric.Bare &&
		units.ParseUnit(opts.Unit) != nil {
		series.opts.Capacity += opts.Unit
	}
	f, err := series.only(name)
	if refusal, ok := errors.AsType[*Error](err); ok && strings.Contains(refusal.Cause, "above one link") {
		refusal.Cause = `the rate is above one link; ` +
			`if the rates here are in another unit than the link's, name it in the header, as in "rate (Gbps)"`
	}
	if err == nil && !f.HasColumn("middle") {
		err = f.lacksMiddle()
	}
	return f, err
}

// InUnitsFor returns the file with its calls in units in which an older file's rates are whole too, if there are any.
func (f *File) InUnitsFor(old *File) (_ *File, err error) {
	defer publish(&err)
	if f.refine == nil || f.Calls.Capacity%old.Calls.Capacity == 0 {
		return f, nil
	}
	if _, rounded := fabric.CommonUnit(big.NewRat(1, f.Calls.Capacity), big.NewRat(1, old.Calls.Capacity)); rounded {
		return f, nil
	}
	return f.refine(big.NewRat(1, old.Calls.Capacity))
}
