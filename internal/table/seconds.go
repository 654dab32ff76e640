package table

import "strconv"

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
