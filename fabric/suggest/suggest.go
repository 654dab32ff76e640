package suggest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown returns an error such as
// `unknown strategy "bset"; did you mean "best"? (valid: best, exact)`.
func Unknown(what, name string, valid []string) error {
	const longest = 80
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest], "") + "…"
	}
	nearest, least := "", max(2, len(strings.TrimLeft(name, "-"))/3)+1
	for _, candidate := range valid {
		distance := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(candidate))
		if len(strings.TrimLeft(name, "-")) >= 3 && strings.HasPrefix(candidate, name) { // it was cut short
			distance = min(distance, 2)
		}
		if distance < least {
			nearest, least = candidate, distance
		}
	}
	const mostListed = 40
	listed := slices.Clone(valid[:min(len(valid), mostListed)])
	for i, name := range listed {
		if strings.ContainsFunc(name, func(c rune) bool { return !strconv.IsPrint(c) }) { // it could upset a terminal
			listed[i] = strconv.Quote(name)
		}
	}
	list := strings.Join(listed, ", ")
	if len(valid) > mostListed {
		list += fmt.Sprintf(" and %d more", len(valid)-mostListed)
	}
	if nearest == "" {
		return fmt.Errorf("unknown %s %q (valid: %s)", what, name, list)
	}
	return fmt.Errorf("unknown %s %q; did you mean %q? (valid: %s)", what, name, nearest, list)
}
