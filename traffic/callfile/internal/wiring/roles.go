package wiring

import (
	"regexp"
	"strings"
	"unicode"
)

// A Role is what a device is said to be.
type Role int

// The roles from Rack on are ranks, from low to high. Which tier each is depends on the
// others in the file: a leaf is an edge switch under a spine, but a middle switch over a ToR.
const (
	NoRole Role = iota
	Host
	Aside  // carries no traffic of the fabric's
	Panel  // passes each cable on to one other
	Switch // of some tier
	Rack
	Leaf
	Aggregation
	Spine
	Core
)

// IsRank reports whether the role says how high a switch is.
func (r Role) IsRank() bool { return r >= Rack }

var roleWords = func() map[string]Role {
	roles := map[string]Role{}
	for role, words := range map[Role]string{
		Host:        "host server srv client gpu compute storage esx esxi workstation worker hca dgx",
		Aside:       "mgmt management oob console pdu ipmi bmc internet firewall balancer controller",
		Panel:       "panel patch patchpanel pp odf",
		Rack:        "tor access",
		Leaf:        "leaf edge exit border borderleaf",
		Aggregation: "agg aggr aggregation distribution",
		Spine:       "spine",
		Core:        "core superspine",
	} {
		for word := range strings.FieldsSeq(words) {
			roles[word] = role
		}
	}
	return roles
}()

var shortHostName = regexp.MustCompile(`(?i)^(h|pc)[-_]?\d[-_.\d]*$`)

// RoleIn finds a role in words such as "l3leaf" or "Super Spine", or in a device's name.
// The last word counts, as in "storage-leaf1" and "leaf1-server2", but "oob-leaf1" is aside.
func RoleIn(text string) Role {
	if shortHostName.MatchString(text) {
		return Host
	}
	role, before := NoRole, ""
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(c rune) bool { return !unicode.IsLetter(c) }) {
		switch found := roleWords[word]; {
		case found == Aside || found == Panel:
			return found
		case found == Spine && before == "super":
			role = Core
		case found != NoRole:
			role = found
		}
		before = word
	}
	return role
}

// setRole records what a file says that a device is. Words that name no role change nothing.
func (l *List) setRole(device int32, text string, line int) error {
	d, role := &l.Devices[device], RoleIn(text)
	if role == NoRole || d.Name == "" {
		return nil
	}
	if d.Role != NoRole && d.Role != role {
		return l.Errorf(line, "%s has another role here than before; keep the one that is true", l.Quote(device))
	}
	d.Role = role
	return nil
}

var managementPort = regexp.MustCompile(`(?i)^(mgmt|management|ma\d|fxp\d|(em|me)0$|oob|ilo|idrac|bmc|ipmi|console|psu)`)
