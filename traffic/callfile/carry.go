package callfile

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// ReadRoutes reads an older routing of calls that are read with some options. A routes file is
// already scaled, cut and laid out, so of those it takes only the size of a link.
func ReadRoutes(name string, r io.Reader, opts Options) (*File, error) {
	series := &Series{opts: Options{Capacity: opts.Capacity, Spell: opts.Spell}}
	if opts.Links != nil {
		series.opts.Capacity, series.capacity = "", &opts.Links.fastest
	} else if capacity, err := parseOption(opts.Capacity); err == nil && capacity.measure == bare && parseUnit(opts.Unit) != nil {
		series.opts.Capacity += opts.Unit
	}
	if _, err := series.add(name, r, callRoles); err != nil {
		return nil, err
	}
	f, err := series.only(name)
	if refusal, ok := errors.AsType[*Error](err); ok && strings.Contains(refusal.Cause, "above one link") {
		refusal.Cause = `the rate is above one link; if the rates here are in another unit than the link's, name it in the header, as in "rate (Gbps)"`
	}
	if err == nil && !f.HasColumn("middle") {
		err = f.voice().errorf(1, `there is no "middle" column`)
	}
	return f, err
}

// Fabric returns the middle switches that a routes file uses, with 9 before 10, and the cables of a pair that it implies.
func (f *File) Fabric() (middle []string, parallel int, err error) {
	if !f.HasColumn("middle") {
		return nil, 0, f.voice().errorf(1, `there is no "middle" column`)
	}
	rows, seen, parallel := f.source.rows, newNames(), 1
	column, cables := rows.column("middle"), slices.DeleteFunc([]int{rows.column("uplink"), rows.column("downlink")}, func(c int) bool { return c < 0 })
	err = f.eachRow(func(_, _ int, cells [][]byte) error {
		if len(cells[column]) == 0 {
			return errors.New("the middle switch is missing")
		}
		seen.intern(cells[column])
		for _, c := range cables {
			if number, ok := smallNumber(cells[c]); ok {
				parallel = max(parallel, number+1)
			}
		}
		return nil
	})
	slices.SortFunc(seen.list, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	return seen.list, parallel, err
}

// InUnitsFor returns the file with its calls in units in which an older file's rates are whole too, if there are any.
func (f *File) InUnitsFor(old *File) (*File, error) {
	if f.refine == nil || f.Calls.Capacity%old.Calls.Capacity == 0 {
		return f, nil
	}
	if _, rounded := fabric.CommonUnit(big.NewRat(1, f.Calls.Capacity), big.NewRat(1, old.Calls.Capacity)); rounded {
		return f, nil
	}
	return f.refine(big.NewRat(1, old.Calls.Capacity))
}

// Carry says where the calls were in an older routing, on the file's Cabling. They match by [Options.ID],
// or by a column such as "id" or "Demand ID" that both files have, and otherwise as [fabric.Match] pairs them.
// Where some other column could be an id, and would match them differently, the error is an [*Error] with remedies.
func (f *File) Carry(old *File) (*fabric.Previous, error) {
	if f.LinkSpeed != nil && old.LinkSpeed != nil && f.LinkSpeed.Cmp(old.LinkSpeed) != 0 {
		return nil, old.voice().errorf(0, "its rates are in another unit than the calls', so a link's size needs its own, as in %s", Capacity.set("400G"))
	}
	paths, err := old.pathsOn(f.topology())
	if _, unknown := errors.AsType[*UnknownMiddleError](err); err != nil && !unknown {
		return nil, err
	}
	for call, middle := range paths.Middle {
		if middle < 0 {
			paths.Middle[call] = fabric.Gone
		}
	}
	from, err := f.CarryPaths(old, paths)
	if err == nil && grewAThousandfold(f.Calls, from) {
		return nil, old.voice().errorf(0, "most calls are now at least 500 times their rate here, so this file's bare rates seem to be in a larger unit than the link's; "+
			"name theirs in its header, as in \"rate (Gbps)\"")
	}
	return from, err
}

// grewAThousandfold is the sign of old rates that were read in the wrong unit. A plan would take the calls to be that light.
func grewAThousandfold(calls *fabric.CallSet, from *fabric.Previous) bool {
	grown := 0
	for call, rate := range from.Rates {
		if from.Middle[call] != fabric.NewCall && calls.Calls[call].Rate >= 500*rate {
			grown++
		}
	}
	return 2*grown > from.Kept()
}

// CarryPaths is [File.Carry] for an older file whose paths are at hand. Switches without names keep their numbers.
func (f *File) CarryPaths(old *File, paths fabric.Paths) (*fabric.Previous, error) {
	if err := (&fabric.Previous{Paths: paths}).Check(len(old.Calls.Calls)); err != nil {
		return nil, err
	}
	before := slices.Clone(old.Calls.Calls)
	in, out := renumbering(old.Calls.IngressNames, f.Calls.IngressNames), renumbering(old.Calls.EgressNames, f.Calls.EgressNames)
	for i, c := range before {
		rest := fabric.Share{Load: old.Calls.Capacity - c.Rate, Capacity: old.Calls.Capacity} // so that the rate is rounded up
		before[i] = fabric.Call{Ingress: in(c.Ingress), Egress: out(c.Egress), Rate: f.Calls.Capacity - rest.Of(f.Calls.Capacity)}
	}
	return f.match(old, before, paths)
}

// renumbering gives each old name its number among the new ones, or else one past them.
func renumbering(old, names []string) func(int32) int32 {
	numbers, known := make([]int32, len(old)), newNames()
	for _, name := range names {
		known.intern([]byte(name))
	}
	for i, name := range old {
		numbers[i] = known.intern([]byte(name))
	}
	return func(index int32) int32 {
		if int(index) < len(numbers) {
			return numbers[index]
		}
		return index
	}
}

// PlanNames returns what a plan calls each call: its id or else its row, from 1. Where ids repeat or
// demands were cut into pieces, those cannot tell calls apart, so it is the row in the routes, and byRoutes is true.
func (f *File) PlanNames(steps []fabric.Step) (name func(call int) string, byRoutes bool, err error) {
	inRoutes := func(call int) string { return strconv.Itoa(call + 1) }
	if f.demandOf != nil {
		return inRoutes, true, nil
	} else if f.idColumn() < 0 {
		return func(call int) string {
			skipped, _ := slices.BinarySearch(f.source.dropped, int32(call)+1)
			return inRoutes(call + skipped)
		}, false, nil
	}
	ids, err := f.cellsIn(f.idColumn())
	owners := map[string]int{}
	for _, s := range steps {
		owners[ids[s.Call]] = s.Call
	}
	for call, id := range ids {
		if owner, moves := owners[id]; moves && (owner != call || id == "") {
			return inRoutes, true, err
		}
	}
	return func(call int) string { return ids[call] }, false, err
}

// WritePlan writes a step a row, under the names from [File.PlanNames]. An empty middle switch interrupts a call.
func (f *File) WritePlan(w io.Writer, steps []fabric.Step, name func(call int) string) error {
	columns := 2
	if f.topology().Parallel() > 1 {
		columns = 4
	}
	out := bufio.NewWriter(w)
	row := func(cells ...string) { _, _ = out.Write(append(AppendRecord(nil, cells[:columns]), '\n')) } // Flush reports any error
	row("id", "middle", "uplink", "downlink")
	for _, s := range steps {
		if s.Middle == fabric.Interrupted {
			row(name(s.Call), "", "", "")
		} else {
			row(name(s.Call), f.Cabling.MiddleName(s.Middle), strconv.Itoa(int(s.Uplink)), strconv.Itoa(int(s.Downlink)))
		}
	}
	return out.Flush()
}
