package units

import "strconv"

const picosecondsInASecond = 1e12

// Picoseconds returns those in a unit of time such as "ms" or "min", or else 0.
func Picoseconds(unit string) int64 {
	switch unit {
	case "ps":
		return 1
	case "ns":
		return 1e3
	case "us", "µs", "μs":
		return 1e6
	case "ms":
		return 1e9
	case "s", "sec", "secs", "seconds":
		return picosecondsInASecond
	case "min", "minutes":
		return 60 * picosecondsInASecond
	case "h", "hours":
		return 3600 * picosecondsInASecond
	}
	return 0
}

// InSeconds converts a time from some unit, with one rounding.
func InSeconds(number float64, unit string) (seconds float64, ok bool) {
	size := float64(Picoseconds(unit))
	if size > picosecondsInASecond {
		return number * (size / picosecondsInASecond), true
	}
	return number / (picosecondsInASecond / size), size > 0
}

// TimeUnit returns the unit that suits a time, and how many of it make a second.
func TimeUnit(seconds float64) (name string, perSecond float64) {
	switch {
	case seconds >= 1 || seconds == 0:
		return "s", 1
	case seconds >= 1e-3:
		return "ms", 1e3
	}
	return "µs", 1e6
}

// Seconds writes a time to four digits, with its unit.
func Seconds(seconds float64) string {
	name, perSecond := TimeUnit(seconds)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(seconds*perSecond, 'e', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64) + " " + name
}
