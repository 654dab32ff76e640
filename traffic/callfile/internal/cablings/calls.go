package cablings

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// For returns the links as they are for calls between some ends. The hosts are left out unless
// one is named, so that their cables have no say in what a link is. The links may be nil.
func (l *Links) For(ends ...[]string) *Links {
	if l == nil || l.withoutHosts == nil && l.otherwise == nil {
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

// CablingFor returns the topology as some calls number it. The reporter and the lines are those of the calls' file.
func (l *Links) CablingFor(calls *fabric.CallSet, v msg.Reporter, lineOf func(call int) int) (*fabric.Topology, error) {
	if calls.General {
		return nil, v.Errorf(0, "a general graph has no cables")
	}
	if err := l.faultOfHosts(slices.Concat(calls.IngressNames, calls.EgressNames)); err != nil {
		return nil, err
	}
	faults, err := l.faultsOfEnds(calls)
	if err != nil {
		return nil, err
	}
	for i, c := range calls.Calls {
		if fault := cmp.Or(faults[fabric.Ingress][c.Ingress], faults[fabric.Egress][c.Egress]); fault != nil {
			return nil, v.Errorf(lineOf(i), "%v (the cables are in %s)", fault, l.Path)
		}
	}
	var t *fabric.Topology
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
		if _, named := slices.BinarySearch(names, l.names[fabric.HostTier][fault.host]); named {
			return fault.err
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
			if isEdge[name] {
				continue
			}
			if find == nil {
				whole, err := cmp.Or(l.withHosts, l).topology(1)
				if err != nil {
					return faults, err
				}
				find = whole.EndFinder()
			}
			_, faults[side][index] = find(name)
		}
	}
	return faults, nil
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
