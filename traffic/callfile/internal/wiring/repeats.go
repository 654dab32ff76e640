package wiring

import (
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A plug is what no two working cables may share: one port of a device, or a whole cable's ends, ports and tag.
type plug struct {
	devices [2]int32 // the second is onePort for a port
	ports   [2]string
	tag     string
	side    int
}

const onePort = -1

func (l *List) plugsOf(c Cable) (plugs []plug) {
	whole := plug{devices: c.Ends, ports: c.Ports, tag: c.Tag}
	if c.Ports == [2]string{} && c.Tag == "" {
		return nil
	}
	if c.Ends[0] > c.Ends[1] || c.Ends[0] == c.Ends[1] && c.Ports[0] > c.Ports[1] { // the same from either end
		whole.devices, whole.ports = [2]int32{c.Ends[1], c.Ends[0]}, [2]string{c.Ports[1], c.Ports[0]}
	}
	for side, skips := range c.Skips {
		if skips {
			continue
		}
		whole.side = side
		plugs = append(plugs, whole)
		if c.Tag != "" || !l.works(c) || !l.mayCarry(c) { // a planned cable may take a port over
			continue
		}
		for end, port := range c.Ports {
			if port != "" {
				plugs = append(plugs, plug{devices: [2]int32{c.Ends[end], onePort}, ports: [2]string{port}, side: side})
			}
		}
	}
	return plugs
}

// mayCarry is false of a cable that the file itself shows to be on no path.
func (l *List) mayCarry(c Cable) bool {
	isAside := func(device int32) bool { return l.Devices[device].Role == Aside || l.Devices[device].Role == Panel }
	return !c.Aside && !isAside(c.Ends[0]) && !isAside(c.Ends[1])
}

// dropRepeats takes a cable that is listed again, ports and all, for the same one. It refuses two cables in one port.
func (l *List) dropRepeats() error {
	holder, again := map[plug]int{}, 0
	kept := make([]Cable, 0, len(l.Cables))
	for _, c := range l.Cables {
		repeats := false
		for _, p := range l.plugsOf(c) {
			place, taken := holder[p]
			if !taken {
				holder[p] = len(kept)
				continue
			}
			if place >= len(kept) { // it leaves by the port that it enters
				continue
			}
			earlier := &kept[place]
			if p.devices[1] == onePort || !l.merge(earlier, c) {
				return l.clash(p, c, *earlier)
			}
			if c.Ends == earlier.Ends { // to list it from its other end is usual, and needs no word
				again++
			}
			repeats = true
			break
		}
		if !repeats {
			kept = append(kept, c)
		}
	}
	l.Cables = kept
	if again > 0 {
		l.Notef("skipped %s of a cable that is listed already, ports and all", msg.Count(again, "row"))
	}
	return nil
}

// merge adds a second listing to a cable, and is false if they contradict each other.
// Each end has its own state, and a cable that is shut at either is down.
func (l *List) merge(c *Cable, again Cable) bool {
	if c.Speed == NoSpeed && l.Faults[c.Line] == nil {
		c.Speed = again.Speed
	} else if again.Speed == NoSpeed && l.Faults[again.Line] == nil {
		again.Speed = c.Speed
	}
	if c.Ends != again.Ends && (!l.works(*c) || !l.works(again)) {
		c.Down, again.Down = true, true
	}
	return l.Alike(*c, again) || !l.mayCarry(*c)
}

func (l *List) clash(p plug, c, earlier Cable) error {
	if p.devices[1] != onePort {
		return l.Contradicts(c, earlier)
	}
	other := "another cable"
	if earlier.Line > 0 {
		other = l.Sprintf("another cable on line %d", earlier.Line)
	}
	return l.Errorf(c.Line, "port %q of %s has %s; keep the row that is true, or give each lane of a breakout its own name, as in 1/2",
		msg.Excerpt(strings.TrimPrefix(p.ports[0], "/")), l.Quote(p.devices[0]), other)
}

// Contradicts refuses a cable that is listed twice, and differently.
func (l *List) Contradicts(c, earlier Cable) error {
	which := l.Describe(c)
	if earlier.Line > 0 {
		which = l.Sprintf("the cable of line %d", earlier.Line)
	}
	return l.Errorf(c.Line, "this is %s again, but with another speed, state or side; keep the row that is true", which)
}
