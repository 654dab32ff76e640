package cablings

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// noDevice is for a doubt about the whole file.
const noDevice = -1

// ask refuses a file that does not settle its tiers. It offers the option for each of some
// readings, the likeliest first, or else for the reading in which only devices with ranks are switches.
func (g *graph) ask(device int32, cause string, readings ...[]fabric.Tier) error {
	line := 0
	if device != noDevice {
		line, cause = g.Devices[device].Line, g.Quote(device)+" "+cause
	}
	if readings == nil {
		readings = append(readings, g.rankedTiers())
	}
	var remedies []msg.Remedy
	last := ""
	for _, tiers := range readings {
		if patterns := g.patternsFor(tiers); patterns != "" && patterns != last {
			last = patterns
			remedies = append(remedies, msg.Suggest(g.describeReading(tiers), msg.Set(msg.Tiers, patterns)))
		}
	}
	if remedies == nil {
		return g.Errorf(line, "%s; name each tier's switches from the edge up, as in %s", cause, msg.Set(msg.Tiers, "leaf*,spine*"))
	}
	return g.Advise(g.Errorf(line, "%s", cause), remedies...)
}

// describeReading counts the switches, and names a device that could be one and is left out.
func (g *graph) describeReading(tiers []fabric.Tier) string {
	var counts [fabric.TopTier + 1]int
	var leftOut []int32
	for device, tier := range tiers {
		if isSwitchTier(tier) {
			counts[tier]++
		} else if g.Devices[device].Role != wiring.Host && (len(g.neighbors[device]) > 1 || g.roles[device].IsRank()) {
			leftOut = append(leftOut, int32(device))
		}
	}
	switch words := describeCounts(counts); len(leftOut) {
	case 0:
		return words
	case 1:
		return fmt.Sprintf("%s and no path through %s", words, g.Quote(leftOut[0]))
	default:
		return fmt.Sprintf("%s and no path through %s or %d more", words, g.Quote(leftOut[0]), len(leftOut)-1)
	}
}

func isSwitchTier(tier fabric.Tier) bool { return fabric.EdgeTier <= tier && tier <= fabric.TopTier }

// patternsFor returns a value for the option that gives just these switches their tiers, or "" if none is short.
func (g *graph) patternsFor(tiers []fabric.Tier) string {
	var patterns []string
	for tier := fabric.EdgeTier; tier <= fabric.TopTier && slices.Contains(tiers, tier); tier++ {
		choices := g.choicesFor(tier, tiers)
		if choices == nil {
			return ""
		}
		patterns = append(patterns, strings.Join(choices, "|"))
	}
	if len(patterns) < 2 {
		return ""
	}
	return strings.Join(patterns, ",")
}

// choicesFor covers one tier with patterns, each time by the one that takes in the most, and no other device.
func (g *graph) choicesFor(tier fabric.Tier, tiers []fabric.Tier) (choices []string) {
	const mostChoices = 12
	for left := g.inTier(tier, tiers); len(left) > 0; {
		best, rest := "", left
		for _, choice := range g.patternsOf(left[0], tiers) {
			takes := func(device int32) bool { return g.takes(choice, device) }
			missed := slices.DeleteFunc(slices.Clone(left), takes)
			if len(missed) < len(rest) && !g.strays(takes, tier, tiers) {
				best, rest = choice, missed
			}
		}
		if best == "" || len(choices) == mostChoices {
			return nil
		}
		choices, left = append(choices, best), rest
	}
	return choices
}

// strays reports whether a pattern takes a device from outside its tier.
func (g *graph) strays(takes func(int32) bool, tier fabric.Tier, tiers []fabric.Tier) bool {
	for device := range int32(len(tiers)) {
		if tiers[device] != tier && takes(device) {
			return true
		}
	}
	return false
}

var (
	digits  = regexp.MustCompile(`\d+`)
	special = regexp.MustCompile(`^\s|[][,|*?\\]|\s$`)
)

// patternsOf returns some that take a device, the plainest first.
func (g *graph) patternsOf(device int32, tiers []fabric.Tier) (patterns []string) {
	name := special.ReplaceAllString(g.Devices[device].Name, "?")
	if number, err := strconv.Atoi(name); err == nil && number >= 0 {
		return []string{name, g.rangeAround(number, tiers[device], tiers)}
	}
	notLetter := func(c rune) bool { return !unicode.IsLetter(c) }
	patterns = append(patterns, strings.TrimRightFunc(name, notLetter)+"*")
	for _, word := range slices.Backward(strings.FieldsFunc(name, notLetter)) {
		if len(word) > 1 {
			patterns = append(patterns, "*"+word+"*")
		}
	}
	patterns = append(patterns, digits.ReplaceAllString(name, "*"))
	for _, number := range digits.FindAllStringIndex(name, -1) {
		patterns = append(patterns, name[:number[1]]+"*", name[:number[0]+1]+"*")
	}
	return append(patterns, name)
}

// rangeAround returns the longest run of numbered devices of one tier that has some number in it.
func (g *graph) rangeAround(number int, tier fabric.Tier, tiers []fabric.Tier) string {
	inTier := map[string]bool{}
	for _, device := range g.inTier(tier, tiers) {
		inTier[g.Devices[device].Name] = true
	}
	low, high := number, number
	for inTier[strconv.Itoa(low-1)] {
		low--
	}
	for inTier[strconv.Itoa(high+1)] {
		high++
	}
	return fmt.Sprintf("%d-%d", low, high)
}
