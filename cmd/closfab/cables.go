package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile"
)

// cableFlags describe a real fabric.
type cableFlags struct {
	parallel             int
	parallelFlag         *pflag.Flag
	links                string
	layout               callfile.Options // of the links file
	failMiddle, failLink []string

	from   string // an older routing, which can stand for the fabric
	always bool   // even the ideal fabric is to have a cabling
}

func addCableFlags(cmd *cobra.Command) *cableFlags {
	f, flags := &cableFlags{}, cmd.Flags()
	flags.IntVar(&f.parallel, "parallel", 1, "`K` cables join each edge switch to each middle switch")
	f.parallelFlag = flags.Lookup("parallel")
	flags.StringVar(&f.links, "links", "", "the fabric is the cables in this `file`: switch,middle,capacity")
	flags.StringArrayVar(&f.failMiddle, "fail-middle", nil, "the middle switch of this `name` is down; may be repeated")
	flags.StringArrayVar(&f.failLink, "fail-link", nil, "one cable between `SWITCH,MIDDLE` is down; may be repeated")
	flags.StringSliceVar(&f.layout.Columns, "links-columns", nil, "the switch, middle and capacity `columns` of --links")
	flags.StringVar(&f.layout.Sheet, "links-sheet", "", "as --sheet, for --links")
	flags.StringVar(&f.layout.Header, "links-header", "", "as --header, for --links")
	flags.StringVar(&f.layout.Delimiter, "links-delimiter", "", "as --delimiter, for --links")
	flags.StringVar(&f.layout.Decimal, "links-decimal", "", "as --decimal, for --links")
	flags.StringSliceVar(&f.layout.Status, "links-status", nil, "the `columns` of --links that say whether a cable is up, or none")
	return f
}

func (f *cableFlags) addFrom(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.from, "from", "", "start from the routes in this `file`, and move as few calls as possible")
}

func (f *cableFlags) hasFailures() bool { return len(f.failMiddle)+len(f.failLink) > 0 }

// inputs returns the files that a command reads.
func (f *cableFlags) inputs(others ...string) []string {
	return slices.DeleteFunc(append(others, f.links, f.from), func(path string) bool { return path == "" })
}

func asLinksFlag(s callfile.Setting) string {
	if s.Option == callfile.Unit {
		return asFlag(s)
	}
	return "--links" + asFlag(s)[1:]
}

func (a *app) readLinks(f *cableFlags, calls *callFlags) (*callfile.Links, error) {
	flags := &callFlags{Options: f.layout}
	flags.Unit, flags.Capacity, flags.Spell = calls.Unit, calls.Capacity, asLinksFlag
	links, err := readWith(a, f.links, flags, callfile.ReadLinks)
	if err != nil {
		return nil, err
	}
	for _, note := range links.Notes {
		a.warn(note)
	}
	return links, nil
}

func (a *app) fail(s site, f *cableFlags) error {
	for _, name := range f.failMiddle {
		middle, err := s.findMiddle(name)
		if err != nil {
			return fmt.Errorf("--fail-middle: %w", err)
		}
		s.Cabling = s.Cabling.Without([]int32{middle}, nil)
	}
	var down []fabric.Cable
	for _, pair := range f.failLink {
		cables, err := a.findCable(s, pair, down)
		if err != nil {
			return fmt.Errorf("--fail-link %s: %w", pair, err)
		}
		down = append(down, cables...)
	}
	if down != nil {
		s.Cabling = s.Cabling.Without(nil, down)
	}
	return nil
}

func (s site) findMiddle(name string) (int32, error) {
	middle, ok := s.Cabling.MiddleFinder()(strings.TrimSpace(name))
	switch count, names := s.Cabling.Middle(), s.Cabling.MiddleNames(); {
	case ok && (count == 0 || int(middle) < count):
		return middle, nil
	case names != nil:
		return 0, suggest.Unknown("middle switch", name, names)
	case count > 0:
		return 0, fmt.Errorf("middle switch %q is not a number from 0 to %d", name, count-1)
	}
	return 0, fmt.Errorf("middle switch %q is not a number from 0", name)
}

// findCable returns both directions of the cable that SWITCH,MIDDLE or SWITCH,MIDDLE,NUMBER
// names. Without a number it is the pair's first that works and is not yet down.
func (a *app) findCable(s site, pair string, down []fabric.Cable) (found []fabric.Cable, err error) {
	words, err := csvFields(pair)
	if err != nil || len(words) < 2 || len(words) > 3 {
		return nil, errors.New("write SWITCH,MIDDLE, or SWITCH,MIDDLE,NUMBER for a given one of parallel cables")
	}
	middle, err := s.findMiddle(words[1])
	if err != nil {
		return nil, err
	}
	known, unequal := false, false
	for side, names := range [][]string{fabric.Ingress: s.Calls.IngressNames, fabric.Egress: s.Calls.EgressNames} {
		cable := fabric.Cable{Switch: fabric.Switch{Side: fabric.Side(side), Index: int32(slices.Index(names, words[0]))}, Middle: middle}
		known = known || cable.Switch.Index >= 0
		var first int64
		for ; int(cable.Number) < s.unfailed.Parallel(); cable.Number++ {
			capacity := s.unfailed.Capacity(cable.Switch, middle, cable.Number)
			if capacity == 0 || slices.Contains(down, cable) || len(words) == 3 && words[2] != strconv.Itoa(int(cable.Number)) {
				continue
			}
			if first == 0 {
				found = append(found, cable)
			}
			first = cmp.Or(first, capacity)
			unequal = unequal || capacity != first
		}
	}
	switch {
	case !known:
		return nil, suggest.Unknown("switch", words[0], slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Calls.IngressNames, s.Calls.EgressNames)))))
	case found == nil:
		return nil, errors.New("no such cable is working")
	case unequal:
		a.warnf("--fail-link %s takes cable %d of several unequal ones; SWITCH,MIDDLE,NUMBER picks another", pair, found[0].Number)
	}
	return found, nil
}

func csvFields(line string) ([]string, error) {
	words, err := csv.NewReader(strings.NewReader(line)).Read()
	for i := range words {
		words[i] = strings.TrimSpace(words[i])
	}
	return words, err
}
