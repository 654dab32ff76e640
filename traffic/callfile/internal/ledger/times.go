package ledger

import (
	"cmp"
	"slices"
	"strings"
)

// The names of a trace's columns, ours first.
var (
	StartNames    = []string{"start", "begin", "arrival", "time", "timestamp"}
	DurationNames = []string{"duration", "holding"}
	EndNames      = []string{"end", "stop", "finish", "departure"}
)

// SplitTimeName reduces "start_time (ms)" to start, and the nanoseconds in its unit or 0.
func SplitTimeName(header string) (name string, nanoseconds int64) {
	name = strings.ToLower(header)
	if base, suffix := SplitName(name); suffix != "" {
		for unit, spellings := range map[int64][]string{
			1: {"ns"}, 1e3: {"us", "µs", "μs"}, 1e6: {"ms"},
			1e9: {"s", "sec", "secs", "seconds"}, 60e9: {"min", "minutes"}, 3600e9: {"h", "hours"},
		} {
			if slices.Contains(spellings, suffix) {
				name, nanoseconds = base, unit
			}
		}
	}
	return cmp.Or(strings.TrimRight(strings.TrimSuffix(name, "time"), " _-"), name), nanoseconds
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
