package numeric

import (
	"bytes"
	"math/big"
	"regexp"
	"strconv"
	"time"
)

// ClockPattern finds a time such as 36:00:00.
var ClockPattern = regexp.MustCompile(`^(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)$`)

// ParseMoment returns the seconds in a time such as 36:00:00, or since 1970 in an ISO date with no zone.
func ParseMoment(text []byte) (seconds *big.Rat, ok bool) {
	if len(text) < len("0:00:00") || !bytes.ContainsAny(text[1:], ":-") {
		return nil, false
	}
	if parts := ClockPattern.FindStringSubmatch(string(text)); parts != nil {
		hours, _ := strconv.ParseInt(parts[1], 10, 64) // the pattern has checked all three
		minutes, _ := strconv.ParseInt(parts[2], 10, 64)
		seconds, _ = new(big.Rat).SetString(parts[3])
		return seconds.Add(seconds, big.NewRat(3600*hours+60*minutes, 1)), true
	}
	for _, layout := range []string{time.DateTime, "2006-01-02T15:04:05", time.DateOnly} {
		if t, err := time.Parse(layout, string(text)); err == nil {
			return new(big.Rat).Add(big.NewRat(t.Unix(), 1), big.NewRat(int64(t.Nanosecond()), 1e9)), true
		}
	}
	return nil, false
}
