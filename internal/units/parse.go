package units

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	withUnit = regexp.MustCompile(`^(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+) ?(\D*)$`)
	byteUnit = regexp.MustCompile(`^(?:([kKMGT])(i?))?B$`)
)

// cutUnit is false unless text is a number of 0 or more, and perhaps a unit.
func cutUnit(text string) (number float64, unit string, ok bool) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		parts := withUnit.FindStringSubmatch(text)
		if parts == nil {
			return 0, "", false
		}
		number, err = strconv.ParseFloat(parts[1], 64)
		unit = parts[2]
	}
	const largest = 1e30
	return math.Abs(number), unit, err == nil && number >= 0 && number <= largest
}

// ParseBytes reads a number of bytes, or a size such as 64MB or 1GiB. It refuses 64M, which means 2²⁶ to some tools.
func ParseBytes(text string) (float64, error) {
	number, unit, ok := cutUnit(text)
	if bytes, isSize := InBytes(number, unit); ok && isSize {
		return bytes, nil
	}
	return 0, fmt.Errorf("%.40q is not %s", text, ASize)
}

// These complete a complaint that some text is not one.
const (
	ASize = "a number of bytes, nor a size such as 64MB or 1GiB"
	ATime = "a time of 0 or more, such as 2s, 20ms, 1us or 500ns"
)

// InBytes converts a size from a unit such as MB or GiB, or from none.
func InBytes(number float64, unit string) (bytes float64, ok bool) {
	if unit == "" || unit == "B" || strings.EqualFold(unit, "bytes") {
		return number, true
	}
	parts := byteUnit.FindStringSubmatch(unit)
	if parts == nil {
		return 0, false
	}
	base := 1000.0
	if parts[2] == "i" {
		base = 1024
	}
	for range 1 + strings.Index("KMGT", strings.ToUpper(parts[1])) {
		number *= base
	}
	return number, true
}

// ParseSeconds reads a number of seconds, or a time such as 20ms or 1.5us.
func ParseSeconds(text string) (float64, error) {
	number, unit, ok := cutUnit(text)
	if seconds, isTime := InSeconds(number, cmp.Or(unit, "s")); ok && isTime {
		return seconds, nil
	}
	return 0, fmt.Errorf("%.40q is not %s", text, ATime)
}

// ParseSpeed returns the bit/s of a speed such as 400G or 50GB/s.
func ParseSpeed(text string) (float64, error) {
	number, name, ok := cutUnit(text)
	unit := ParseUnit(name)
	if !ok || unit == nil || number == 0 {
		return 0, fmt.Errorf("%.40q is not a speed with its unit, such as 400G", text)
	}
	if BytesAlone.MatchString(text) {
		return 0, fmt.Errorf("%s could be bits or bytes; write %s or %[1]s/s", text, strings.TrimSuffix(text, "B"))
	}
	size, _ := unit.Float64()
	return number * size, nil
}
