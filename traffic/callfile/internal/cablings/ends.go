package cablings

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// This file is about the ends that have several cables: racks, and hosts.

// A rack stands for its edge switches.
type rack struct {
	edges []string
	room  string
	fault error // why traffic cannot name it
}

func (s *sorting) racks() map[string]*rack {
	racks := map[string]*rack{}
	var inDoubt error
	for device, d := range s.Devices {
		if d.Rack != "" && racks[d.Rack] == nil {
			racks[d.Rack] = &rack{}
		}
		if d.Rack == "" || s.tiers[device] != fabric.EdgeTier {
			continue
		}
		r := racks[d.Rack]
		if d.OtherRack > 0 {
			inDoubt = cmp.Or(inDoubt, error(s.Errorf(d.OtherRack, "%q is in the rack %q on another line; keep the one that is true",
				msg.Excerpt(d.Name), msg.Excerpt(d.Rack))))
		}
		if r.edges != nil && r.room != d.Room {
			r.fault = s.Errorf(d.Line, "there is a rack %q in %q and one in %q; give each a name of its own",
				msg.Excerpt(d.Rack), msg.Excerpt(r.room), msg.Excerpt(d.Room))
		}
		r.edges, r.room = append(r.edges, d.Name), d.Room
	}
	for _, r := range racks {
		r.fault = cmp.Or(inDoubt, r.fault)
	}
	for device, d := range s.Devices { // a name that calls could always use keeps its meaning
		if s.tiers[device] == fabric.HostTier || s.tiers[device] == fabric.EdgeTier {
			delete(racks, d.Name)
		}
	}
	return racks
}

// Members returns the hosts or edge switches that a name stands for, or nil if it is no rack and no host with several cables.
// The links are those from [Links.For], and may be nil.
func (l *Links) Members(name string) []string {
	if l == nil {
		return nil
	} else if r := l.racks[name]; r != nil {
		return r.edges
	}
	return l.ports[name]
}

// RackNames returns those of the racks that have an edge switch, in order.
func (l *Links) RackNames() (names []string) {
	for name, r := range l.racks {
		if r.edges != nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// faultOfRack is nil unless the name is that of a rack that traffic cannot name.
func (l *Links) faultOfRack(name string) error {
	r := l.racks[name]
	if r == nil {
		return nil
	} else if r.fault == nil && r.edges == nil {
		return fmt.Errorf("the rack %q holds no edge switch; name its hosts, or the switches that they hang from", msg.Excerpt(name))
	}
	return r.fault
}

// byPorts makes a host of each cable of a host that has several, such as "web1@leaf2", and "web1@leaf2#1" for a second to that switch.
func (l *Links) byPorts() *Links {
	counts := make([]int, len(l.names[fabric.HostTier]))
	for _, c := range l.cables {
		if c.Lower.Tier == fabric.HostTier {
			counts[c.Lower.Index]++
		}
	}
	if slices.Max(counts) < 2 {
		return l
	}
	ported := *l
	ported.cables, ported.ports = slices.Clone(l.cables), map[string][]string{}
	hosts, parallel := slices.Clone(l.names[fabric.HostTier]), map[fabric.CableID]int{}
	for i, c := range l.cables {
		if c.Lower.Tier != fabric.HostTier || counts[c.Lower.Index] < 2 {
			continue
		}
		host := l.name(c.Lower)
		port := host + "@" + l.name(c.UpperEnd())
		if parallel[c.CableID]++; parallel[c.CableID] > 1 {
			port += fmt.Sprint("#", parallel[c.CableID]-1)
		}
		if ported.ports[host] == nil { // the first takes the host's number
			hosts[c.Lower.Index] = port
		} else {
			ported.cables[i].Lower.Index, hosts = int32(len(hosts)), append(hosts, port)
		}
		ported.ports[host] = append(ported.ports[host], port)
	}
	ported.names[fabric.HostTier] = hosts
	return &ported
}

// WithRacks returns the links with each rack among some names as a host, on a fastest cable to each of its edge switches.
// If no real host is named too, those are left out.
func (l *Links) WithRacks(names []string) *Links {
	racks := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return l.racks[name] == nil })
	if len(racks) == 0 {
		return l
	}
	with := *l
	if len(racks) == len(names) {
		with = *l.WithoutHosts()
	}
	with.cables, with.speeds = slices.Clip(with.cables), append(slices.Clip(with.speeds), big.NewRat(1, 1))
	with.names[fabric.HostTier] = slices.Clip(with.names[fabric.HostTier])
	for _, name := range racks {
		host := fabric.Device{Tier: fabric.HostTier, Index: int32(len(with.names[fabric.HostTier]))}
		with.names[fabric.HostTier], with.AsHosts = append(with.names[fabric.HostTier], name), append(with.AsHosts, host.Index)
		if fault := l.faultOfRack(name); fault != nil {
			with.hostFaults = append([]hostFault{{name, fault}}, with.hostFaults...)
		}
		for _, edge := range l.racks[name].edges {
			id := fabric.CableID{Lower: host, Upper: int32(slices.Index(l.names[fabric.EdgeTier], edge))}
			with.cables = append(with.cables, cable{CableID: id, speed: int32(len(with.speeds) - 1)})
		}
	}
	return &with
}
