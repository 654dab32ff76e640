package callfile

import (
	"slices"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// Carry says where the calls were in an older routing, on the file's Cabling. They match by [Options.ID],
// or by a column such as "id" or "Demand ID" that both files have, and otherwise as [fabric.Match] pairs them.
// Where some other column could be an id, and would match them differently, the error is an [*Error] with remedies.
func (f *File) Carry(old *File) (_ *fabric.Previous, err error) {
	defer publish(&err)
	if f.LinkSpeed != nil && old.LinkSpeed != nil && f.LinkSpeed.Cmp(old.LinkSpeed) != 0 {
		return nil, old.reporter().Errorf(0, "its rates are in another unit than the calls', so a link's size needs its own, "+
			"as in %s", msg.Set(msg.Capacity, "400G"))
	}
	paths, _, err := pathsOn(old, f.topology())
	if err != nil {
		return nil, err
	}
	for call, middle := range paths.Middle {
		if middle == -1 {
			paths.Middle[call] = fabric.Gone
		}
	}
	from, err := f.CarryPaths(old, paths)
	if err == nil && grewAThousandfold(f.Calls, from) {
		return nil, old.reporter().Errorf(0, "most calls are now at least 500 times their rate here, "+
			"so this file's bare rates seem to be in a larger unit than the link's; "+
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
func (f *File) CarryPaths(old *File, paths fabric.Paths) (_ *fabric.Previous, err error) {
	defer publish(&err)
	if err := (&fabric.Previous{Paths: paths}).Check(len(old.Calls.Calls)); err != nil {
		return nil, err
	}
	before := slices.Clone(old.Calls.Calls)
	in, out := renumbering(old.Calls.IngressNames, f.Calls.IngressNames), renumbering(old.Calls.EgressNames, f.Calls.EgressNames)
	for i, c := range before {
		rest := fabric.Share{Load: old.Calls.Capacity - c.Rate, Capacity: old.Calls.Capacity} // so that the rate is rounded up
		before[i] = fabric.Call{Ingress: in(c.Ingress), Egress: out(c.Egress), Rate: f.Calls.Capacity - rest.Of(f.Calls.Capacity)}
	}
	return match(f, old, before, paths)
}

// renumbering gives each old name its number among the new ones, or else one past them.
func renumbering(old, names []string) func(int32) int32 {
	numbers, known := make([]int32, len(old)), ledger.NewNames()
	for _, name := range names {
		known.Intern([]byte(name))
	}
	for i, name := range old {
		numbers[i] = known.Intern([]byte(name))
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
	defer publish(&err)
	inRoutes := func(call int) string { return strconv.Itoa(call + 1) }
	if f.demandOf != nil {
		return inRoutes, true, nil
	} else if idColumn(f) < 0 {
		return func(call int) string {
			skipped, _ := slices.BinarySearch(f.source.Dropped, int32(call)+1)
			return inRoutes(call + skipped)
		}, false, nil
	}
	ids, err := cellsIn(f, idColumn(f))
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
