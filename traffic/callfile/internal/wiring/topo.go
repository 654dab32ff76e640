package wiring

import (
	"bytes"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

var topoStart = regexp.MustCompile(`(?im)^\s*(tiers|podsize)[ \t]+\d+[ \t]*(#.*)?$`)

// A topoSection holds the settings at the top of a .topo file, or under one "Tier" line.
type topoSection map[string]int

var (
	topoHeadKeys = []string{"nodes", "tiers", "podsize"}
	topoTierKeys = []string{
		"downlink_speed_gbps", "radix_down", "radix_up", "bundle", "oversubscribed",
		"downlink_latency_ns", "switch_latency_ns", "queue_up", "queue_down",
	}
)

// readTopo reads htsim's description of a fat tree, and wires and numbers it as htsim does.
func (l *List) readTopo(text []byte) error {
	head, tiers, err := l.topoSections(text)
	if err != nil {
		return err
	}
	if err := l.checkTopo(head, tiers); err != nil {
		return err
	}
	hosts, perEdge := head["nodes"], tiers[0]["radix_down"]
	edgesInPod := head["podsize"] / perEdge
	middlesInPod := tiers[0]["radix_up"] / tiers[1]["bundle"]
	edges, middles := hosts/perEdge, hosts/head["podsize"]*middlesInPod
	topsInPlane := 0
	if len(tiers) == 3 {
		topsInPlane = tiers[1]["radix_up"] / tiers[2]["bundle"]
	}
	for level, fan := range []struct {
		lower, each int // so many devices, each joined to so many above
		upper       func(lower, i int) int
	}{
		{hosts, 1, func(host, _ int) int { return host / perEdge }},
		{edges, middlesInPod, func(edge, i int) int { return edge/edgesInPod*middlesInPod + i }},
		{middles, topsInPlane, func(middle, i int) int { return middle%middlesInPod + i*middlesInPod }},
	}[:len(tiers)] {
		cable := l.topoCable(tiers, level)
		for n := range fan.lower * fan.each {
			lower := n / fan.each
			cable.Ends = [2]int32{l.topoDevice(level, lower), l.topoDevice(level+1, fan.upper(lower, n%fan.each))}
			for range tiers[level]["bundle"] {
				if err := l.add(cable); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// topoDevice counts the levels from 0 for hosts.
func (l *List) topoDevice(level, index int) int32 {
	device := l.device([...]string{"", "tor", "agg", "core"}[level]+strconv.Itoa(index), 0)
	l.Devices[device].Role = [...]Role{Host, Rack, Aggregation, Core}[level]
	return device
}

// topoCable returns a cable below a tier. A path has two cables at each of its switches, so each takes half that switch's latency.
func (l *List) topoCable(tiers []topoSection, tier int) Cable {
	link, known := tiers[tier]["downlink_latency_ns"]
	switches := tiers[tier]["switch_latency_ns"]
	if tier > 0 {
		switches += tiers[tier-1]["switch_latency_ns"]
	}
	return Cable{
		Speed:   l.inGigabits(big.NewRat(int64(tiers[tier]["downlink_speed_gbps"]), 1)),
		Latency: Latency{float64(2*link+switches) / 2e9, known || switches > 0},
	}
}

func (l *List) topoSections(text []byte) (head topoSection, tiers []topoSection, err error) {
	const largest = 1 << 30
	head = topoSection{}
	section, keys, line := head, topoHeadKeys, 0
	for row := range bytes.Lines(text) {
		line++
		setting, _, _ := strings.Cut(strings.ToLower(string(row)), "#")
		words := strings.Fields(setting)
		if len(words) == 0 {
			continue
		}
		value, err := strconv.Atoi(words[len(words)-1])
		_, repeated := section[words[0]]
		switch {
		case err != nil || len(words) != 2 || value < 0 || value > largest:
			return nil, nil, l.Errorf(line, "expected a setting and a whole number up to %d, not %q", largest, msg.Excerpt(scan.Trim(row)))
		case words[0] == "tier" && value != len(tiers):
			return nil, nil, l.Errorf(line, "expected Tier %d here", len(tiers))
		case words[0] == "tier":
			section, keys = topoSection{}, topoTierKeys
			tiers = append(tiers, section)
		case repeated:
			return nil, nil, l.Errorf(line, "%s is set twice", words[0])
		case !slices.Contains(keys, words[0]):
			return nil, nil, l.Errorf(line, "%q is none of the settings that belong here: %s", msg.Excerpt(words[0]), strings.Join(keys, ", "))
		default:
			section[words[0]] = value
		}
	}
	return head, tiers, nil
}

// checkTopo refuses numbers that make no fat tree, and fills in the bundles.
func (l *List) checkTopo(head topoSection, tiers []topoSection) error {
	hosts, pod := head["nodes"], head["podsize"]
	switch {
	case len(tiers) < 2 || len(tiers) > 3:
		return l.Errorf(0, "it describes %s of switches, and closfab routes on two or three", msg.Count(len(tiers), "tier"))
	case hosts == 0 || pod == 0 || hosts%pod != 0 || len(tiers) == 2 && hosts != pod:
		return l.Errorf(0, "Nodes %d must be a whole number of pods of Podsize %d, and on two tiers just one", hosts, pod)
	case head["tiers"] != len(tiers):
		l.Notef("it declares %s, but describes %d; all of those are read", msg.Count(head["tiers"], "tier"), len(tiers))
	}
	for i, tier := range tiers {
		tier["bundle"] = max(1, tier["bundle"])
		if tier["downlink_speed_gbps"] == 0 || tier["radix_down"] == 0 || i+1 < len(tiers) && tier["radix_up"] == 0 {
			return l.Errorf(0, "Tier %d needs Downlink_speed_Gbps, Radix_Down and, below the top, Radix_Up", i)
		}
	}
	if pod%tiers[0]["radix_down"] != 0 || tiers[0]["bundle"] != 1 {
		return l.Errorf(0, "Tier 0 must have a Radix_Down that divides Podsize %d, and one cable to each host", pod)
	}
	for i, below := range []int{pod / tiers[0]["radix_down"], hosts / pod}[:len(tiers)-1] {
		lower, upper := tiers[i], tiers[i+1]
		if upper["radix_down"] != below*upper["bundle"] || lower["radix_up"]%upper["bundle"] != 0 {
			return l.Errorf(0, "a switch of Tier %d joins %d below it by a Bundle of %d, so it needs Radix_Down %d, "+
				"and Tier %d a Radix_Up that is a multiple of that Bundle", i+1, below, upper["bundle"], below*upper["bundle"], i)
		}
		down, up := lower["radix_down"]*lower["downlink_speed_gbps"], lower["radix_up"]*upper["downlink_speed_gbps"]
		declared, isDeclared := lower["oversubscribed"]
		if ratio := big.NewRat(int64(down), int64(up)); isDeclared && ratio.Cmp(big.NewRat(int64(declared), 1)) != 0 {
			l.Notef("Tier %d declares Oversubscribed %d, but its radixes and speeds give %s; those are read", i, declared, ratio.RatString())
		}
	}
	return nil
}
