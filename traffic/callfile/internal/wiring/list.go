// Package wiring reads cabling files. Every format gives a [List] of devices and of the cables
// between them, with what the file says of each and no more. Package cablings finds the tiers.
package wiring

import (
	"cmp"
	"math/big"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// MaxCables limits the cables, and the devices, in a file of any format but a table. That may have as many rows as calls.
const MaxCables = 1 << 21

// A List is what a cabling file holds.
type List struct {
	msg.Reporter
	Format  string // in words
	Order   Order
	Devices []Device
	Cables  []Cable
	Speeds  []Speed
	Notes   []string

	// Faults are what is wrong with some cables, by their lines. Each matters only if a path may take its cable.
	Faults map[int]error

	Unit     *big.Rat // in bit/s, of the speeds that have none of their own; or nil
	UnitName string   // as the file or the options write that
	TookUnit bool     // of the options

	byName map[string]int32
	byText map[string]int32 // into Speeds
}

// An Order is what the order of a cable's two ends means.
type Order int

const (
	AnyOrder   Order = iota // nothing
	MayMirror               // nothing, and a cable may be listed once from each end
	LowerFirst              // the second is one tier above the first
	EdgeFirst               // the first is an edge switch, and the second a middle switch
)

// A Device is a host, a switch, or anything else that has cables.
type Device struct {
	Name string
	Role Role // as the file states it
	Line int  // where it first appears, or 0

	Rack, Room string // that it stands in, or ""; a room is a site and a location
	OtherRack  int    // a line that gives it another rack, or 0
}

// A Cable joins two devices.
type Cable struct {
	Ends    [2]int32
	Ports   [2]string // "" if not known
	Tag     string    // what else tells it from the other cables of its pair
	Speed   int32     // into the list's Speeds, or NoSpeed
	Latency Latency
	Line    int
	Down    bool
	Aside   bool    // for management or power, or with an end outside the fabric
	Skips   [2]bool // the sides of the edge switch that it does not serve
}

// NoSpeed is the speed of a cable for which the file gives none.
const NoSpeed = -1

// A Latency is the time that a cable takes to cross, if the file gives it.
type Latency struct {
	Seconds float64
	Known   bool
}

// A Speed is one way in which a file writes a capacity.
type Speed struct {
	Size *big.Rat // in bit/s, unless neither it nor the list has a unit
	Unit *big.Rat // that it is written in, or nil
	Text string
}

// Notef tells the user of something that was assumed or skipped.
func (l *List) Notef(format string, args ...any) { l.Notes = append(l.Notes, l.Note(format, args...)) }

// Quote names a device in a message.
func (l *List) Quote(device int32) string { return `"` + msg.Excerpt(l.Devices[device].Name) + `"` }

// Describe names a cable in a message.
func (l *List) Describe(c Cable) string {
	return "the cable between " + l.Quote(c.Ends[0]) + " and " + l.Quote(c.Ends[1])
}

// device returns the number of a device, which is the next if its name is new.
func (l *List) device(name string, line int) int32 {
	if l.byName == nil {
		l.byName = map[string]int32{}
	}
	number, known := l.byName[name]
	if !known {
		number = int32(len(l.Devices))
		l.byName[name] = number
		l.Devices = append(l.Devices, Device{Name: name, Line: line})
	}
	return number
}

// blame records a cable's fault, unless that is nil.
func (l *List) blame(line int, fault error) {
	if l.Faults == nil {
		l.Faults = map[int]error{}
	}
	l.Faults[line] = cmp.Or(l.Faults[line], fault)
}

// add appends a cable, within the limits.
func (l *List) add(c Cable) error {
	if len(l.Cables) == MaxCables || len(l.Devices) > MaxCables {
		return l.Errorf(c.Line, "the file is past the limit of %d cables or devices", MaxCables)
	}
	for _, end := range c.Ends {
		if name := l.Devices[end].Name; name == "" || len(name) > ledger.MaxName {
			return l.Errorf(c.Line, "a device's name is missing, or past the limit of %d bytes", ledger.MaxName)
		}
	}
	c.Aside = c.Aside || managementPort.MatchString(c.Ports[0]) || managementPort.MatchString(c.Ports[1])
	l.Cables = append(l.Cables, c)
	return nil
}

// works is false of a cable that is down, or that has a capacity of 0.
func (l *List) works(c Cable) bool {
	return !c.Down && (c.Speed == NoSpeed || l.Speeds[c.Speed].Size.Sign() > 0)
}

// Alike reports whether two listings could be of one cable.
func (l *List) Alike(a, b Cable) bool {
	switch {
	case a.Skips != b.Skips || l.works(a) != l.works(b):
		return false
	case !l.works(a) || a.Speed == b.Speed:
		return true
	}
	return a.Speed != NoSpeed && b.Speed != NoSpeed && l.Speeds[a.Speed].Size.Cmp(l.Speeds[b.Speed].Size) == 0
}
