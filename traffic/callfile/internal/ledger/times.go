package ledger

import (
	"cmp"
	"slices"
	"strings"

	"github.com/closfab/closfab/internal/units"
)

// The names of a trace's columns, ours first.
var (
	StartNames    = []string{"start", "begin", "arrival", "time", "timestamp"}
	DurationNames = []string{"duration", "holding"}
	EndNames      = []string{"end", "stop", "finish", "departure"}
)

// SplitTimeName reduces "start_time (ms)" to start, and its unit or "".
func SplitTimeName(header string) (name, unit string) {
	name = strings.ToLower(header)
	if base, suffix := SplitName(name); units.Picoseconds(suffix) > 0 {
		name, unit = base, suffix
	}
	return cmp.Or(strings.TrimRight(strings.TrimSuffix(name, "time"), " _-"), name), unit
}

// IsTimeColumn looks past a unit and the word "time".
func IsTimeColumn(header string, names []string) bool {
	name, _ := SplitTimeName(header)
	return slices.Contains(names, name)
}

// TimeColumn returns the column with the earliest of the names, or -1.
func TimeColumn(header, names []string) int {
	for i := range names {
		if column := slices.IndexFunc(header, func(text string) bool { return IsTimeColumn(text, names[i:i+1]) }); column >= 0 {
			return column
		}
	}
	return -1
}
