package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/traffic/callfile"
)

// cablingJSON is what inspect says of a cabling.
type cablingJSON struct {
	Hosts   int   `json:"hosts"`
	Tiers   []int `json:"tiers"`  // the switches in each, from the edge up
	Cables  int   `json:"cables"` // between switches, that work
	Pods    int   `json:"pods"`
	Down    int   `json:"down"`    // likewise between switches
	Missing int   `json:"missing"` // pairs
}

func (a *app) printCabling(in *callfile.LinksInspection, asJSON bool) error {
	j := cablingJSON{Hosts: in.Hosts, Pods: in.Pods}
	for i, tier := range in.Tiers {
		j.Tiers = append(j.Tiers, tier.Switches)
		if i == 0 { // its cables are the hosts'
			continue
		}
		j.Down, j.Missing = j.Down+len(tier.Down), j.Missing+len(tier.Missing)
		for _, count := range tier.Speeds {
			j.Cables += count
		}
	}
	if asJSON {
		for _, note := range in.Notes {
			a.warn(note)
		}
		return printJSON(a.stdout, j)
	}
	printFacts(a.stdout, cablingFacts(in))
	a.printNotes(in.Notes)
	return nil
}

func cablingFacts(in *callfile.LinksInspection) (f summary.Facts) {
	levels := [...]string{"host", "edge", "middle", "top"}
	f.Addf("cabling", "%s", in.Format)
	f.Addf("hosts", "%d", in.Hosts)
	for i, tier := range in.Tiers {
		f.Addf(levels[i+1]+" switches", "%d%s", tier.Switches, oversubscription(tier))
	}
	if len(in.Tiers) > 2 || in.Pods > 1 {
		f.Addf("pods", "%d", in.Pods)
	}
	var down, missing, stranded []string
	for i, tier := range in.Tiers {
		if len(tier.Speeds) > 0 {
			f.Addf(levels[i]+" to "+levels[i+1], "%s", cablesBySpeed(tier.Speeds))
		}
		down, missing = append(down, pairNames(tier.Down)...), append(missing, pairNames(tier.Missing)...)
		stranded = append(stranded, tier.Stranded...)
	}
	f.Addf("down", "%s", firstFew(down, "cable", "cables"))
	f.Addf("missing", "%s", firstFew(missing, "pair has fewer cables than most", "pairs have fewer cables than most"))
	if stranded != nil {
		f.Addf("no way up", "%s", firstFew(stranded, "switch", "switches"))
	}
	return f
}

func oversubscription(tier callfile.TierInspection) string {
	if tier.MostOversub == nil {
		return ""
	}
	ratio := func(r *big.Rat) string {
		value, _ := r.Float64()
		return strconv.FormatFloat(value, 'g', 4, 64) + ":1"
	}
	if tier.LeastOversub.Cmp(tier.MostOversub) == 0 {
		return ", with an oversubscription of " + ratio(tier.MostOversub)
	}
	return ", with an oversubscription from " + ratio(tier.LeastOversub) + " to " + ratio(tier.MostOversub)
}

// cablesBySpeed puts the commonest first.
func cablesBySpeed(counts map[string]int) string {
	speeds := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	for i, speed := range speeds {
		speeds[i] = suggest.Plural(counts[speed], "cable", "cables") + " of " + speed
	}
	return strings.Join(speeds, ", ")
}

func pairNames(pairs [][2]string) (names []string) {
	for _, pair := range pairs {
		names = append(names, pair[0]+","+pair[1])
	}
	return names
}

func firstFew(names []string, one, many string) string {
	const most = 5
	if names == nil {
		return "none"
	}
	text := suggest.Plural(len(names), one, many) + ": " + summary.Printable(strings.Join(names[:min(len(names), most)], "; "))
	if len(names) > most {
		text += fmt.Sprintf("; and %d more", len(names)-most)
	}
	return text
}
