package wiring

import (
	"maps"
	"slices"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// attributes are the keys and values that DOT and containerlab give a device or a cable.
type attributes map[string]string

// takeRole reads the first attribute that names a role.
func (l *List) takeRole(device int32, given attributes) {
	for _, key := range []string{"role", "function", "tier", "layer", "group", "type"} {
		if role := RoleIn(given[key]); role != NoRole {
			l.Devices[device].Role = role
			return
		}
	}
}

// addWith adds a cable whose attributes may give its speed, its state and its latency.
func (l *List) addWith(c Cable, given attributes) (err error) {
	c.Speed = NoSpeed
	for _, key := range slices.Sorted(maps.Keys(given)) {
		value := given[key]
		switch {
		case ledger.LinkWords.Names(key, ledger.Rate):
			if numeric.IsPlain([]byte(value)) {
				value += ledger.ColumnUnit(key)
			}
			if c.Speed, err = l.SpeedOf(value, c.Line); err != nil {
				return err
			}
		case key == "latency" || key == "delay":
			if c.Latency = latencyOf(value, ""); !c.Latency.Known {
				return l.Errorf(c.Line, "%s has the %s %q, which is not a time such as 500ns", l.Describe(c), key, msg.Excerpt(value))
			}
		case namesAState(key):
			state := stateOf(value, key)
			if state == stateUnknown {
				return l.Errorf(c.Line, "%s has the %s %q, which is not up or down", l.Describe(c), key, msg.Excerpt(value))
			}
			c.Down = c.Down || state == stateDown
		case hintsAtFault(value):
			return l.Errorf(c.Line, "%s has the %s %q, which may mean that it is down; say so as its status, or take that out",
				l.Describe(c), key, msg.Excerpt(value))
		}
	}
	if label := given["label"]; c.Speed == NoSpeed && speedInWords.MatchString(label) {
		// A drawing's "2x100G" must not pass for a cable of some other speed.
		if c.Speed, err = l.SpeedOf(strings.TrimSpace(label), c.Line); err != nil {
			return l.Errorf(c.Line, "%s has the label %q; give it a speed, as in speed=\"400G\", and list each cable",
				l.Describe(c), msg.Excerpt(label))
		}
	}
	return l.add(c)
}
