package units

import (
	"math"
	"math/big"
	"regexp"
	"strings"
)

var unitPattern = regexp.MustCompile(`^(?i)([kmgtp]i?)?(?:(b|bits?|bytes?)(?:ps|/s|/sec|[ _]?per[ _]?s(?:ec|econd)?|e)?|e)?$`)

// ParseUnit returns the bit/s in a unit such as G, Mbps or GB/s, or nil.
// A capital B before "/s" or a lower-case "ps" is a byte.
func ParseUnit(text string) *big.Rat {
	if text == "" {
		return nil
	}
	parts := unitPattern.FindStringSubmatch(text)
	loneLetter := text == "m" || text == "p" || text == "b" || text == "B"
	if parts == nil || loneLetter || parts[2] == "" && len(parts[1]) != 1 { // G may stand alone, but not Gi
		return nil
	}
	unit := big.NewRat(1, 1)
	if parts[1] != "" {
		thousands := 1 + strings.Index("kmgtp", strings.ToLower(parts[1][:1]))
		unit.SetInt64(int64(math.Pow(1000, float64(thousands))))
		if len(parts[1]) > 1 { // Ki, Mi and so on
			unit.SetInt64(1 << (10 * thousands))
		}
	}
	rest := text[len(parts[1]):]
	if rest == "B" || rest == "Bps" || strings.HasPrefix(rest, "B/") || strings.HasPrefix(strings.ToLower(rest), "byte") {
		unit.Mul(unit, big.NewRat(8, 1))
	}
	return unit
}

// IsUnit counts a percent sign as one.
func IsUnit(text []byte) bool { return string(text) == "%" || ParseUnit(string(text)) != nil }

// UnitName spells a unit so that [ParseUnit] reads it back.
func UnitName(unit *big.Rat) string {
	for _, measure := range []string{"bps", "B/s"} {
		for _, prefix := range []string{"", "k", "M", "G", "T", "P", "Ki", "Mi", "Gi", "Ti", "Pi"} {
			if ParseUnit(prefix+measure).Cmp(unit) == 0 {
				return prefix + measure
			}
		}
	}
	return ""
}

// The speeds that a cable may well have, in bit/s.
var (
	slowestCable = big.NewRat(1e9, 1)
	FastestCable = big.NewRat(64e11, 1)
)

// PlausibleUnit returns a unit for a bare capacity: the smallest that makes it a real cable's speed, and
// lets it carry a call of so many bit/s if any does. So 400 is in Gbps, and 400000 in Mbps.
func PlausibleUnit(capacity, call *big.Rat) string {
	plausible := "Gbps"
	for _, name := range []string{"bps", "kbps", "Mbps", "Gbps", "Tbps"} {
		speed := new(big.Rat).Mul(capacity, ParseUnit(name))
		if speed.Cmp(FastestCable) > 0 {
			break
		}
		plausible = name
		if speed.Cmp(slowestCable) >= 0 && speed.Cmp(call) >= 0 {
			break
		}
	}
	return plausible
}

// BytesAlone finds 400GB, which by the letter is eight times 400G, and is often a slip for it.
var BytesAlone = regexp.MustCompile(`(^|[\d\s])[kKMGTP]B$`)

// IsInBytes reports whether a unit counts bytes, as GB/s does.
func IsInBytes(unit *big.Rat) bool { return unit != nil && strings.HasSuffix(UnitName(unit), "B/s") }

var unitInWords = regexp.MustCompile(`(?i)(?:\bin\s+|\bunits?\W+|[(\[])([kmgt]i?(?:b|bits?|bytes?)(?:ps|/s)|bps|bit/s)\b`)

// UnitNamedIn finds the unit in words such as "Traffic in Mbps", or returns "".
func UnitNamedIn(words []byte) string {
	if parts := unitInWords.FindSubmatch(words); parts != nil {
		return string(parts[1])
	}
	return ""
}
