package wiring

import (
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// This file reads the rows of a table whose end is not one port of one device.

// setAsideOpenEnds takes a cable with no device at one end, such as a circuit's, to lead out of the fabric.
func (l *List) setAsideOpenEnds() {
	for i, d := range l.Devices {
		if scan.IsBlank([]byte(d.Name)) || d.Name == "—" || scan.IsMissing([]byte(d.Name)) {
			l.Devices[i].Role = Aside
		}
	}
}

// splitBreakouts finds the rows in which NetBox has joined several terminations with commas. Each becomes
// a cable to every device that it names, which shows the tiers. None of them may carry a call.
func (l *List) splitBreakouts() {
	for i, c := range l.Cables {
		var ends [2][]int32
		joined := ""
		for side, device := range c.Ends {
			ends[side] = []int32{device}
			if l.joinsDevices(c, side) {
				ends[side], joined = l.partsOf(device), l.Devices[device].Name
			} else if strings.Contains(c.Ports[side], ",") && joined == "" {
				joined = l.Devices[device].Name
			}
		}
		if joined == "" {
			continue
		}
		l.blame(c.Line, l.Errorf(c.Line, "this cable has several terminations at %q, as a breakout has, and the row does not say "+
			"which lane joins which; give each lane a row of its own, with its speed", msg.Excerpt(joined)))
		c.Ports, c.Tag = [2]string{}, ""
		lanes := make([]Cable, max(len(ends[0]), len(ends[1])))
		for lane := range lanes {
			c.Ends = [2]int32{ends[0][lane%len(ends[0])], ends[1][lane%len(ends[1])]}
			lanes[lane] = c
		}
		l.Cables[i] = lanes[0]
		l.Cables = append(l.Cables, lanes[1:]...)
	}
}

// joinsDevices tells a list of devices from a name with a comma: its ports are a list too, or each part is a device's name.
func (l *List) joinsDevices(c Cable, side int) bool {
	name := l.Devices[c.Ends[side]].Name
	if !strings.Contains(name, ",") || l.Order == EdgeFirst {
		return false
	}
	isKnown := func(part string) bool {
		_, known := l.byName[strings.TrimSpace(part)]
		return known || RoleIn(part).IsRank()
	}
	unknown := slices.DeleteFunc(strings.Split(name, ","), isKnown)
	return strings.Contains(c.Ports[side], ",") || len(unknown) == 0
}

// partsOf returns the devices in a list, and sets aside the one that stood for it.
func (l *List) partsOf(list int32) (devices []int32) {
	whole := l.Devices[list]
	for name := range strings.SplitSeq(whole.Name, ",") {
		devices = append(devices, l.device(strings.TrimSpace(name), whole.Line))
	}
	l.Devices[list].Role = Aside
	return devices
}
