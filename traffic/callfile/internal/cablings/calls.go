package cablings

import (
	"cmp"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// For returns the links as they are for calls between some ends. The hosts are left out unless
// one is named, so that their cables have no say in what a link is. If one with several cables is, each of those
// becomes a host of its own. The links may be nil.
func (l *Links) For(ends ...[]string) *Links {
	if l == nil || l.withoutHosts == nil && l.otherwise == nil || l.ports != nil {
		return l
	}
	named := map[string]bool{}
	for _, name := range slices.Concat(ends...) {
		named[name] = true
	}
	names := func(l *Links, tier fabric.Tier) bool {
		return slices.ContainsFunc(l.names[tier], func(name string) bool { return named[name] })
	}
	if l.otherwise != nil && !names(l, fabric.EdgeTier) && names(l, fabric.MiddleTier) {
		l = l.otherwise
	}
	if l.names[fabric.HostTier] == nil {
		return l
	}
	ported := l.byPorts()
	for host, ports := range ported.ports {
		if named[host] || slices.ContainsFunc(ports, func(port string) bool { return named[port] }) {
			return ported
		}
	}
	if names(l, fabric.HostTier) {
		return l
	}
	return l.WithoutHosts()
}

// NumberedHosts returns the hosts by the numbers that a connection matrix gives them, or nil if there are none.
// Names such as h0 and h1 count as numbers, but not if they start at 1, which may be host 0 or host 1.
func (l *Links) NumberedHosts() map[int]ledger.Host {
	if l == nil || l.names[fabric.HostTier] == nil {
		return nil
	}
	hosts := map[int]ledger.Host{}
	common, lowest, _ := cutNumber(l.names[fabric.HostTier][0])
	for _, c := range l.cables {
		if c.Lower.Tier != fabric.HostTier {
			continue
		}
		name := l.name(c.Lower)
		stem, number, ok := cutNumber(name)
		other, taken := hosts[number]
		if !ok || stem != common || stem != "" && lowest != 0 || taken && other.Name != name {
			return map[int]ledger.Host{}
		}
		share := l.shareOf(c)
		if share.Sign() == 0 { // its flows must stay, to be found to have no path
			share = big.NewRat(1, 1)
		}
		hosts[number] = ledger.Host{Name: name, Share: share}
	}
	return hosts
}

// CheckEnds refuses calls between ends that the links lack. The reporter and the lines are those of the calls' file.
func (l *Links) CheckEnds(calls *fabric.CallSet, v msg.Reporter, lineOf func(call int) int) error {
	if calls.General {
		return v.Errorf(0, "a general graph has no cables")
	}
	if err := l.faultOfHosts(slices.Concat(calls.IngressNames, calls.EgressNames)); err != nil {
		return err
	}
	faults, err := l.faultsOfEnds(calls)
	if err != nil {
		return err
	}
	for i, c := range calls.Calls {
		fault := cmp.Or(faults[fabric.Ingress][c.Ingress], faults[fabric.Egress][c.Egress])
		if _, isPlaced := errors.AsType[*msg.Error](fault); isPlaced {
			return fault
		} else if fault != nil {
			return v.Errorf(lineOf(i), "%v (the cables are in %s)", fault, l.Path)
		}
	}
	return nil
}

// CablingFor returns the topology as some calls number it. Each of their ends is one device.
func (l *Links) CablingFor(calls *fabric.CallSet) (t *fabric.Topology, err error) {
	if l.names[fabric.HostTier] == nil && l.names[fabric.TopTier] == nil {
		t, err = l.twoSided(calls.Capacity, l.numberAs(calls))
	} else {
		t, err = l.topology(calls.Capacity)
	}
	if err != nil {
		return nil, err
	}
	return t.For(calls), nil
}

// faultOfHosts returns the first fault in the cables of some hosts.
func (l *Links) faultOfHosts(names []string) error {
	slices.Sort(names)
	for _, fault := range l.hostFaults {
		for _, name := range append([]string{fault.host}, l.ports[fault.host]...) {
			if _, named := slices.BinarySearch(names, name); named {
				return fault.err
			}
		}
	}
	return nil
}

// faultsOfEnds says, for each ingress and each egress, why no call can end there.
func (l *Links) faultsOfEnds(calls *fabric.CallSet) (faults [2][]error, err error) {
	isEdge := map[string]bool{}
	for _, name := range l.names[fabric.EdgeTier] {
		isEdge[name] = true
	}
	var find func(string) (fabric.Device, error) // made only if some end is no edge switch
	for side, names := range [][]string{calls.IngressNames, calls.EgressNames} {
		faults[side] = make([]error, len(names))
		for index, name := range names {
			if isEdge[name] || l.racks[name] != nil || l.ports[name] != nil {
				faults[side][index] = l.faultOfRack(name)
				continue
			}
			if find == nil {
				whole, err := cmp.Or(l.withHosts, l).topology(1)
				if err != nil {
					return faults, err
				}
				find = whole.EndFinder()
			}
			if _, err := find(name); err != nil {
				faults[side][index] = l.Unknown(name, err)
			}
		}
	}
	return faults, nil
}

// Unknown looks for the nearest name among the racks and the hosts with several cables too, of which a topology's error knows nothing.
func (l *Links) Unknown(name string, plain error) error {
	racks, isUpper := l.RackNames(), slices.Contains(l.names[fabric.MiddleTier], name) || slices.Contains(l.names[fabric.TopTier], name)
	if isUpper || racks == nil && l.ports == nil {
		return plain
	}
	what := "switch or host"
	if racks != nil {
		what = "rack, switch or host"
	}
	hosts := slices.Concat(slices.Sorted(maps.Keys(l.ports)), cmp.Or(l.withHosts, l).names[fabric.HostTier])
	return suggest.Unknown(what, name, slices.Concat(racks, l.names[fabric.EdgeTier], hosts))
}

// numberAs numbers the edge switches as some calls do, and adds to the calls the names of those that have none.
func (l *Links) numberAs(calls *fabric.CallSet) (numbers [2][]int32) {
	for side, names := range []*[]string{&calls.IngressNames, &calls.EgressNames} {
		indexes := make(map[string]int32, len(*names))
		for index, name := range *names {
			indexes[name] = int32(index)
		}
		*names = slices.Clip(*names) // other snapshots share them
		for _, name := range l.names[fabric.EdgeTier] {
			index, hasCalls := indexes[name]
			if !hasCalls {
				index, *names = int32(len(*names)), append(*names, name)
			}
			numbers[side] = append(numbers[side], index)
		}
	}
	return numbers
}

// WithHost settles a doubt about the lowest devices, if a name that must be a host's is among them.
func (l *Links) WithHost(name string) *Links {
	if l.otherwise != nil && slices.Contains(l.otherwise.names[fabric.HostTier], name) {
		return l.otherwise
	}
	return l
}
