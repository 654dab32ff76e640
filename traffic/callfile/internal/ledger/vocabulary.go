package ledger

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/closfab/closfab/internal/units"
)

// The roles of a table's columns.
const (
	Ingress = iota
	Egress
	Rate

	EdgeRoles = 2
	CallRoles = 3
)

// A Vocabulary lists each role's names. The first is ours, and wins over the others.
type Vocabulary [CallRoles][]string

// Names reports whether a column's name is one of a role's.
func (v *Vocabulary) Names(header string, role int) bool {
	return slices.Contains(v[role], ColumnName(header))
}

// CallWords names are those of a table of calls.
var CallWords = &Vocabulary{
	{"ingress", "src", "source", "from", "origin", "input"},
	{"egress", "dst", "dest", "destination", "target", "to", "output"},
	{"rate", "weight", "demand", "bw", "bandwidth"},
}

// Names that other columns of a table go by.
var (
	IndexNames = []string{"", "id", "index", "idx", "no", "row", "edge", "unnamed: 0"}
	TimeNames  = []string{
		"time", "timestamp", "datetime", "date", "t", "ts", "snapshot", "epoch", "interval", "slot", "hour", "day",
	}
	OtherNames = []string{"size", "bytes", "volume", "value", "count", "packets", "share", "start", "duration", "flow", "u", "v"}
)

var (
	namePattern  = regexp.MustCompile(`^(.+?)(?:[\s_-]*[(\[](?:in )?(.*)[)\]]|[\s_-]+(\S+))$`)
	SpeedPattern = regexp.MustCompile(`(?i)([kmgt]i?(?:b|bits?|bytes?)(?:ps|/s)|` +
		`(?:[kmgt]i?)?(?:bits?|bytes?)[ _]?per[ _]?s(?:ec|econd)?)\W*$`)
)

// SplitName cuts "Rate (Mbps)" or "start_ms" into a name and what qualifies it.
func SplitName(header string) (name, suffix string) {
	if strings.ContainsAny(header, " \t\n_-([") {
		if parts := namePattern.FindStringSubmatch(header); parts != nil {
			return parts[1], parts[2] + parts[3]
		}
	}
	return header, ""
}

// ColumnName reduces "Source_Switch" to source, and "Rate (Mbps)" to rate.
func ColumnName(header string) string {
	name, suffix := SplitName(header)
	idle := []string{"switch", "node", "id", "links"}
	if suffix != "" && !units.IsUnit([]byte(suffix)) && !slices.Contains(idle, strings.ToLower(suffix)) {
		name = header
	}
	return strings.ToLower(name)
}

// ColumnUnit returns the unit in a column's name, or "".
func ColumnUnit(header string) string {
	if _, suffix := SplitName(header); units.IsUnit([]byte(suffix)) {
		return suffix
	}
	if parts := SpeedPattern.FindStringSubmatch(header); parts != nil {
		return parts[1]
	}
	return ""
}

// NamesRole goes by the [CallWords] names.
func NamesRole(header string, role int) bool { return CallWords.Names(header, role) }

// HintsAt reports whether a name such as src_leaf has a word for one end of a call.
func HintsAt(header string, role int) bool {
	more := [EdgeRoles][]string{{"sender", "tx"}, {"receiver", "rx"}}
	words := strings.FieldsFunc(strings.ToLower(header), func(c rune) bool { return !unicode.IsLetter(c) })
	return slices.ContainsFunc(words, func(word string) bool {
		return slices.Contains(CallWords[role], word) || slices.Contains(more[role], word)
	})
}

// IsRateName finds "bw", or any name with a unit.
func IsRateName(name string) bool {
	return NamesRole(name, Rate) || ColumnUnit(name) != ""
}

// FindColumn returns the columns that a user's name or number may mean.
func FindColumn(header []string, wanted string) (found []int) {
	for i, name := range header {
		if strings.EqualFold(name, wanted) {
			found = append(found, i)
		}
	}
	if n, err := strconv.Atoi(wanted); found == nil && err == nil && n >= 1 && n <= len(header) {
		return []int{n - 1}
	}
	return found
}

// LinkWords are those of a links file: a table whose "ingress" is an edge switch,
// whose "egress" is a middle switch, and whose "rate" is a capacity.
var LinkWords = &Vocabulary{
	{"switch", "leaf", "tor", "edge", "leaf_name", "switch_name"},
	{"middle", "spine", "core", "agg", "aggregation", "spine_name"},
	{"capacity", "speed", "bandwidth", "bw", "rate", "link_speed", "link speed"},
}

// Displaced goes before the name of a column that would be misread in a routes file.
const Displaced = "original_"

// NoColumn is the value of an option that names columns, for none at all.
const NoColumn = "none"

// RouteColumns are those that a routes file adds.
var RouteColumns = []string{"middle", "uplink", "downlink", "step", "unit"}

var plainID = regexp.MustCompile(`(?i)^((call|demand|flow|circuit|connection|request|lsp|tunnel)[ _.-]?` +
	`(id|identifier|uuid|no\.?|number|#)|id|identifier|uuid|guid)$`)

// IsPlainID reports whether a column's name says that it identifies a call. "Tenant ID" does not.
func IsPlainID(name string) bool { return plainID.MatchString(name) }
