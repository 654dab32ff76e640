package cablings

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

// Read reads a cabling file of any format, and finds its tiers. The name is for messages.
func Read(name string, r io.Reader, opts wiring.Options) (*Links, error) {
	list, err := wiring.Read(name, r, opts)
	if err != nil {
		return nil, err
	}
	g := newGraph(list)
	placings, err := g.place(opts.Tiers)
	if err != nil {
		return nil, err
	}
	if err := g.check(placings[0]); err != nil {
		return nil, err
	}
	l, err := g.links(placings[0], opts.Capacity)
	if err != nil || len(placings) == 1 {
		return l, err
	}
	l.doubt = g.ask(noDevice, "the lowest of the three levels of devices may be hosts or edge switches, and no call shows which",
		placings[0].tiers, placings[1].tiers)
	l.otherwise, err = g.links(placings[1], opts.Capacity)
	return l, err
}

// A sorting is a list's cables on their way into tiers.
type sorting struct {
	*graph
	placing
	kept  []wiring.Cable
	notes []string

	// The cables that are no path.
	within, management, strays int
	stray                      wiring.Cable // the first
}

// links keeps the cables that join neighboring tiers, and accounts for the others.
func (g *graph) links(p placing, capacity string) (*Links, error) {
	s := &sorting{graph: g, placing: p, notes: slices.Clone(g.Notes)}
	s.keepPaths()
	if err := cmp.Or(s.dropMirrors(), s.checkSides()); err != nil {
		return nil, err
	}
	l := &Links{Path: g.Path, format: g.Format, TookUnit: g.TookUnit}
	indexes := s.number(l)
	l.racks = s.racks()
	for _, c := range s.kept {
		lower, upper := s.lowerFirst(c)
		id := fabric.CableID{Lower: fabric.Device{Tier: p.tiers[lower], Index: indexes[lower]}, Upper: indexes[upper]}
		l.cables = append(l.cables, cable{CableID: id, speed: c.Speed, down: c.Down, skips: c.Skips, latency: c.Latency, line: c.Line})
	}
	if !slices.ContainsFunc(l.cables, func(c cable) bool { return c.Lower.Tier == fabric.EdgeTier }) {
		return nil, g.ask(noDevice, "no cable joins an edge switch to a middle switch")
	}
	l.Notes = slices.Concat(s.notes, s.summary(l))
	return l, l.finish(g.List, capacity)
}

func (s *sorting) lowerFirst(c wiring.Cable) (lower, upper int32) {
	if s.tiers[c.Ends[0]] > s.tiers[c.Ends[1]] {
		return c.Ends[1], c.Ends[0]
	}
	return c.Ends[0], c.Ends[1]
}

func (s *sorting) keepPaths() {
	isAside := func(device int32) bool { return s.tiers[device] == aside && s.roles[device] == wiring.Aside }
	s.kept = make([]wiring.Cable, 0, len(s.Cables))
	for _, c := range s.Cables {
		switch lower, upper := s.lowerFirst(c); {
		case c.Aside || isAside(lower) || isAside(upper):
			s.management++
		case s.tiers[lower] == s.tiers[upper] && s.tiers[lower] > fabric.HostTier:
			s.within++
		case s.tiers[lower] == aside || s.tiers[upper] != s.tiers[lower]+1:
			if s.strays++; s.strays == 1 {
				s.stray = c
			}
		default:
			s.kept = append(s.kept, c)
		}
	}
}

// dropMirrors takes a,b and b,a for one cable, where no ports tell and all of a tier's cables are listed so.
// If only some are, they may as well be parallel cables, and it asks.
func (s *sorting) dropMirrors() error {
	if s.Order != wiring.MayMirror {
		return nil
	}
	byEnds, portless := map[[2]int32][]wiring.Cable{}, map[[2]int32]bool{}
	for _, c := range s.kept {
		if s.Faults[c.Line] != nil { // it must stay, to be refused
			continue
		}
		byEnds[c.Ends] = append(byEnds[c.Ends], c)
		if c.Ports[0] == "" || c.Ports[1] == "" {
			portless[c.Ends], portless[[2]int32{c.Ends[1], c.Ends[0]}] = true, true
		}
	}
	var both, single [fabric.TopTier]*wiring.Cable // by tier, a cable that has a mirror and one that has none
	var kept []wiring.Cable
	for _, c := range s.kept {
		lower, _ := s.lowerFirst(c)
		tier, back := s.tiers[lower], [2]int32{c.Ends[1], c.Ends[0]}
		mirror := slices.IndexFunc(byEnds[back], func(other wiring.Cable) bool { return s.Alike(c, other) })
		switch {
		case !portless[c.Ends], s.Faults[c.Line] != nil:
		case c.Ends[0] != lower && byEnds[back] != nil:
			continue // the listing from below answers for it
		case byEnds[back] == nil:
			single[tier] = &c
		case mirror < 0:
			return s.doubtMirror(c)
		default:
			both[tier], byEnds[back] = &c, slices.Delete(byEnds[back], mirror, mirror+1)
		}
		kept = append(kept, c)
	}
	for _, c := range kept {
		lower, _ := s.lowerFirst(c)
		unmatched := portless[c.Ends] && s.Faults[c.Line] == nil && len(byEnds[[2]int32{c.Ends[1], c.Ends[0]}]) > 0
		if tier := s.tiers[lower]; unmatched {
			return s.doubtMirror(c)
		} else if both[tier] != nil && single[tier] != nil {
			return s.doubtMirror(*both[tier])
		}
	}
	if dropped := len(s.kept) - len(kept); dropped > 0 {
		s.notes = append(s.notes, s.Note("%s listed from both ends, and counted once", msg.Count(dropped, "cable")))
	}
	s.kept = kept
	return nil
}

func (s *sorting) doubtMirror(c wiring.Cable) error {
	return s.Errorf(c.Line, "%s is listed in both orders, but not every cable is, or not alike, so it may be one cable or two; "+
		"give the ports at both ends, or list each cable once and parallel ones in the same order", s.Describe(c))
}

func (s *sorting) checkSides() error {
	oneSided := slices.IndexFunc(s.kept, func(c wiring.Cable) bool { return c.Skips != [2]bool{} })
	if oneSided >= 0 && (slices.Contains(s.tiers, fabric.HostTier) || slices.Contains(s.tiers, fabric.TopTier)) {
		return s.Errorf(s.kept[oneSided].Line, "a cable may serve one side alone only in two tiers with no hosts")
	}
	return nil
}

// number names each tier's devices, and returns each device's index in its tier. A host with no cable to the edge is left out.
func (s *sorting) number(l *Links) []int32 {
	hangs := make([]bool, len(s.Devices))
	for _, c := range s.kept {
		hangs[c.Ends[0]], hangs[c.Ends[1]] = true, true
	}
	var members [fabric.TopTier + 1][]int32
	for device, tier := range s.tiers {
		if tier > fabric.HostTier || tier == fabric.HostTier && hangs[device] {
			members[tier] = append(members[tier], int32(device))
		}
	}
	s.sortByNumber(members[fabric.HostTier])
	indexes := make([]int32, len(s.Devices))
	for tier, devices := range members {
		for index, device := range devices {
			indexes[device], l.names[tier] = int32(index), append(l.names[tier], s.Devices[device].Name)
		}
	}
	return indexes
}

// sortByNumber puts h9 before h10, if all the names differ only in such a number.
func (s *sorting) sortByNumber(devices []int32) {
	numbers, common := make([]int, len(s.Devices)), ""
	for i, device := range devices {
		stem, number, ok := cutNumber(s.Devices[device].Name)
		if !ok || i > 0 && stem != common {
			return
		}
		numbers[device], common = number, stem
	}
	slices.SortStableFunc(devices, func(a, b int32) int { return cmp.Compare(numbers[a], numbers[b]) })
}

func cutNumber(name string) (stem string, number int, ok bool) {
	stem = strings.TrimRight(name, "0123456789")
	number, err := strconv.Atoi(name[len(stem):])
	return stem, number, err == nil
}

// summary says in one line what was worked out or left out, if anything was.
func (s *sorting) summary(l *Links) []string {
	var unused []string
	if s.within > 0 {
		unused = append(unused, msg.Count(s.within, "cable")+" within a tier")
	}
	if s.management > 0 {
		unused = append(unused, msg.Count(s.management, "cable")+" for management or outside the fabric")
	}
	if s.strays > 0 {
		unused = append(unused, msg.Count(s.strays, "cable")+" joining no neighboring tiers, such as "+s.Describe(s.stray))
	}
	if unused == nil && s.ground == "" && l.names[fabric.HostTier] == nil {
		return nil
	}
	var counts [fabric.TopTier + 1]int
	for tier, names := range l.names {
		counts[tier] = len(names)
	}
	line := describeCounts(counts)
	if s.ground != "" {
		line += s.Sprintf(", %s (%s overrides)", s.ground, msg.Tiers)
	}
	if unused != nil {
		line += "; never a path: " + strings.Join(unused, ", ")
	}
	return []string{s.Note("%s", line)}
}

// describeCounts words the devices in each tier, as in "4 edge switches, 2 middle switches".
func describeCounts(counts [fabric.TopTier + 1]int) string {
	plurals := [...]string{"hosts", "edge switches", "middle switches", "top switches"}
	var found []string
	for tier, count := range counts {
		if count > 0 {
			found = append(found, suggest.Plural(count, fabric.Tier(tier).String(), plurals[tier]))
		}
	}
	return strings.Join(found, ", ")
}
