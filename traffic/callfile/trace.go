package callfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Span is the time for which a call of a trace lasts.
type Span struct{ Start, End float64 }

// The names of a trace's columns, ours first.
var (
	startNames    = []string{"start", "begin", "arrival", "time", "timestamp"}
	durationNames = []string{"duration", "holding"}
	endNames      = []string{"end", "stop", "finish", "departure"}
)

// splitTimeName reduces "start_time (ms)" to start, and the nanoseconds in its unit or 0.
func splitTimeName(header string) (name string, nanoseconds int64) {
	name = strings.ToLower(header)
	if base, suffix := splitName(name); suffix != "" {
		for unit, spellings := range map[int64][]string{
			1: {"ns"}, 1e3: {"us", "µs", "μs"}, 1e6: {"ms"}, 1e9: {"s", "sec", "secs", "seconds"}, 60e9: {"min", "minutes"}, 3600e9: {"h", "hours"},
		} {
			if slices.Contains(spellings, suffix) {
				name, nanoseconds = base, unit
			}
		}
	}
	return cmp.Or(strings.TrimRight(strings.TrimSuffix(name, "time"), " _-"), name), nanoseconds
}

func isTimeColumn(header string, names []string) bool {
	name, _ := splitTimeName(header)
	return slices.Contains(names, name)
}

// timeColumn returns the column with the earliest of the names, or -1.
func timeColumn(header, names []string) int {
	for i := range names {
		if column := slices.IndexFunc(header, func(text string) bool { return isTimeColumn(text, names[i:i+1]) }); column >= 0 {
			return column
		}
	}
	return -1
}

// Spans returns the times in the "start" column, and in "duration" or "end". It
// adds them exactly, so a call from 0.1 for 0.2 ends just as one from 0.3 starts.
// Times that differ never come out equal: where a float64 could not tell them
// apart, as with nanoseconds since 1970, they count from the first start.
func (f *File) Spans() ([]Span, error) {
	t := trace{File: f}
	header := f.header()
	t.columns = [2]int{timeColumn(header, startNames), timeColumn(header, durationNames)}
	t.ends = t.columns[1] < 0
	if t.ends {
		t.columns[1] = timeColumn(header, endNames)
	}
	for i, names := range []string{`"start"`, `"duration" or "end"`} {
		if t.columns[i] < 0 {
			return nil, f.voice().errorf(1, "there is no %s column", names)
		}
		t.names[i] = header[t.columns[i]]
	}
	numbers := numberReader{mark: f.source.mark}
	times, err := t.read(&numbers)
	if err != nil {
		return nil, err
	}
	mark, err := numbers.settle(f.voice(), false)
	if err == nil && mark != 0 {
		times, err = t.read(&numberReader{mark: mark})
	}
	if err != nil {
		return nil, err
	}
	floats, spans := keepApart(times), make([]Span, len(times)/2)
	for i := range spans {
		spans[i] = Span{floats[2*i], floats[2*i+1]}
	}
	return spans, nil
}

var clockPattern = regexp.MustCompile(`^(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)$`)

// parseMoment returns the seconds in a time such as 36:00:00, or since 1970 in an ISO date with no zone.
func parseMoment(text []byte) (seconds *big.Rat, ok bool) {
	if len(text) < len("0:00:00") || !bytes.ContainsAny(text[1:], ":-") {
		return nil, false
	}
	if parts := clockPattern.FindStringSubmatch(string(text)); parts != nil {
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

type trace struct {
	*File
	columns [2]int
	names   [2]string
	ends    bool // the second column is not a duration
}

// read returns each call's start and then its end, in the unit of the start.
func (t trace) read(numbers *numberReader) ([]*big.Rat, error) {
	_, first := splitTimeName(t.names[0])
	_, second := splitTimeName(t.names[1])
	times := make([]*big.Rat, 0, 2*len(t.Calls.Calls))
	err := t.eachRow(func(_, line int, cells [][]byte) error {
		var pair [2]*big.Rat
		var inSeconds [2]bool
		for i, column := range t.columns {
			if seconds, ok := parseMoment(cells[column]); ok {
				pair[i], inSeconds[i] = seconds, true
				continue
			}
			n, err := numbers.read(cells[column], line)
			switch {
			case err == nil && n.measure != bare:
				err = errNotNumber
			case err == nil && n.negative && i == 1 && !t.ends:
				err = errors.New("is negative")
			}
			if err != nil {
				return fmt.Errorf("%s %q %w", t.names[i], excerpt(cells[column]), err)
			}
			pair[i] = n.rat()
		}
		units := [2]int64{first, second}
		for i := range units {
			if inSeconds[i] {
				units[i] = 1e9
			} else if inSeconds[1-i] && units[i] == 0 {
				return fmt.Errorf("%s is a bare number beside a date or a time; name its unit, as in \"%[1]s (s)\"", t.names[i])
			}
		}
		pair[1].Mul(pair[1], big.NewRat(cmp.Or(units[1], units[0], 1), cmp.Or(units[0], units[1], 1)))
		if !t.ends {
			pair[1].Add(pair[0], pair[1])
		}
		times = append(times, pair[:]...)
		if pair[1].Cmp(pair[0]) < 0 {
			return errors.New("the call ends before it starts")
		}
		if max(pair[0].Num().BitLen()-pair[0].Denom().BitLen(), pair[1].Num().BitLen()-pair[1].Denom().BitLen()) > 1000 {
			return errors.New("the time is too large")
		}
		return nil
	})
	return times, err
}

// keepApart converts times to floats that compare as the times do.
func keepApart(times []*big.Rat) []float64 {
	floats, order := make([]float64, len(times)), make([]int, len(times))
	for i, exact := range times {
		floats[i], _ = exact.Float64()
		order[i] = i
	}
	compare := func(a, b int) int {
		if floats[a] != floats[b] {
			return cmp.Compare(floats[a], floats[b])
		}
		return times[a].Cmp(times[b])
	}
	slices.SortFunc(order, compare)
	faithful := true
	for i := 1; i < len(order); i++ {
		a, b := order[i-1], order[i]
		faithful = faithful && math.Abs(floats[b]) < 1<<53 && (floats[a] != floats[b] || compare(a, b) == 0)
	}
	if faithful {
		return floats
	}
	var since big.Rat
	floats[order[0]] = 0
	for i := 1; i < len(order); i++ {
		a, b := order[i-1], order[i]
		floats[b], _ = since.Sub(times[b], times[order[0]]).Float64()
		if times[a].Cmp(times[b]) == 0 {
			floats[b] = floats[a]
		} else {
			floats[b] = max(floats[b], math.Nextafter(floats[a], math.Inf(1)))
		}
	}
	return floats
}
