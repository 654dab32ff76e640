package callfile

import (
	"fmt"
	"math/big"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// An origin is where a file's calls came from. It never changes, and is zero for calls that the caller made.
type origin struct {
	series   *Series
	source   *ledger.Snapshot
	demandOf []int32  // of each call as it was read; nil if they correspond one to one
	linkSize *big.Rat // what to write for a whole link
	id       string   // as in the options
	isPlain  bool     // the rates' text in the file is fit to write back

	demands            *fabric.Demands // nil unless the calls were cut from them
	piece              int64           // the largest call
	unsplit, wereSplit int             // the calls before any split, and those of them that were split

	fingerprint uint64 // of the calls as they were read
	reread      func() (*File, error)
	refine      func(step *big.Rat) (*File, error) // reads them in units of which a step is whole too
}

// fingerprint tells whether the caller has changed the calls.
func fingerprint(calls *fabric.CallSet) uint64 {
	const odd = 0x9e3779b97f4a7c15
	sum := uint64(calls.Capacity) + uint64(len(calls.Calls))<<40
	for _, c := range calls.Calls {
		sum = (sum ^ uint64(c.Ingress)<<32 ^ uint64(c.Egress)) * odd
		sum = (sum ^ sum>>32 ^ uint64(c.Rate)) * odd
		sum ^= sum >> 32
	}
	return sum
}

// demandList are the demands that calls came from, with -1 for a call that is the
// caller's own. Nil means that they correspond one to one.
type demandList []int32

// Of returns the demand that a call came from.
func (o demandList) Of(call int) int32 {
	if o == nil {
		return int32(call)
	}
	return o[call]
}

// demandList matches the calls to those that were read, if the caller has changed
// them: first to an equal one, and else to one with the same ends.
func (f *File) demandsOfCalls() (o demandList, changed bool, err error) {
	if fingerprint(f.Calls) == f.fingerprint {
		return f.demandOf, false, nil
	}
	first, err := f.reread()
	if err != nil {
		return nil, true, err
	}
	o = make(demandList, len(f.Calls.Calls))
	matched, taken := make([]bool, len(o)), make([]bool, len(first.Calls.Calls))
	for _, rateMask := range []int64{-1, 0} {
		waiting := map[fabric.Call][]int{}
		for i, c := range first.Calls.Calls {
			c.Rate &= rateMask
			if !taken[i] {
				waiting[c] = append(waiting[c], i)
			}
		}
		for i, c := range f.Calls.Calls {
			c.Rate &= rateMask
			if queue := waiting[c]; !matched[i] && len(queue) > 0 {
				o[i], waiting[c] = demandList(first.demandOf).Of(queue[0]), queue[1:]
				matched[i], taken[queue[0]] = true, true
			} else if !matched[i] {
				o[i] = -1
			}
		}
	}
	return o, true, nil
}

// reporter words the messages about the file, if there is one.
func (f *File) reporter() msg.Reporter {
	if f.source == nil {
		return msg.Reporter{}
	}
	return f.source.Reporter
}

// header returns nil unless the calls came from a table.
func (f *File) header() []string {
	if f.source == nil || f.source.Rows == nil || f.Calls == nil {
		return nil
	}
	return f.source.Rows.Header
}

// eachRow shows visit the cells of each call's row. The file has a header.
func (f *File) eachRow(visit func(call, line int, cells [][]byte) error) error {
	origins, _, err := f.demandsOfCalls()
	var splitter scan.Scanner
	for call := 0; err == nil && call < len(f.Calls.Calls); call++ {
		demand := origins.Of(call)
		if demand < 0 {
			return f.reporter().Errorf(0, "call %d is not one of the file's", call)
		}
		line := int(f.source.Demands[demand].Line)
		if err := visit(call, line, splitter.SplitRow(f.source.Rows.At(demand))); err != nil {
			return f.reporter().Errorf(line, "%v", err)
		}
	}
	return err
}

// HasColumn reports whether the calls came from a table with a column of that name.
func (f *File) HasColumn(name string) bool {
	return f.header() != nil && f.source.Rows.Column(name) >= 0
}

// Locate puts the file's name and a call's line before an error about that call.
func (f *File) Locate(call int, err error) error {
	origins, _, failed := f.demandsOfCalls()
	if failed != nil || origins.Of(call) < 0 {
		return err
	}
	return fmt.Errorf("%s:%d: %w", f.source.Path, f.source.Demands[origins.Of(call)].Line, err)
}

// topology returns the file's Cabling, or else the ideal fabric.
func (f *File) topology() *fabric.Topology {
	if f.Calls == nil { // a file that was built by hand, which its user refuses
		return f.Cabling.OrIdeal(1)
	}
	return f.Cabling.OrIdeal(f.Calls.Capacity)
}
