package callfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// traceTimes returns each call's start and then its end, as floats that compare as the exact times do.
func traceTimes(f *File) ([]float64, error) {
	t := trace{File: f}
	header := f.header()
	t.columns = [2]int{ledger.TimeColumn(header, ledger.StartNames), ledger.TimeColumn(header, ledger.DurationNames)}
	t.ends = t.columns[1] < 0
	if t.ends {
		t.columns[1] = ledger.TimeColumn(header, ledger.EndNames)
	}
	for i, names := range []string{`"start"`, `"duration" or "end"`} {
		if t.columns[i] < 0 {
			return nil, f.reporter().Errorf(1, "there is no %s column", names)
		}
		t.names[i] = header[t.columns[i]]
	}
	numbers := numeric.Reader{Mark: f.source.Mark}
	times, err := t.read(&numbers)
	if err != nil {
		return nil, err
	}
	mark, err := numbers.Settle(f.reporter(), false)
	if err == nil && mark != 0 {
		times, err = t.read(&numeric.Reader{Mark: mark})
	}
	if err != nil {
		return nil, err
	}
	return keepApart(times, t.isFromFloats()), nil
}

type trace struct {
	*File
	columns [2]int
	names   [2]string
	ends    bool // the second column is not a duration

	// Of the numbers with a fraction and a float's many digits, whether any is a float printed, and any cannot be.
	someFloat, someExact bool
}

// witness notes what a number says of how the file was written.
func (t *trace) witness(number *big.Rat) {
	const floatDigits = 15
	if number.IsInt() || number.Num().BitLen() < 20 && number.Denom().BitLen() < 20 {
		return
	}
	decimals, isDecimal := number.FloatPrec()
	written := number.FloatString(decimals)
	if !isDecimal || len(strings.TrimLeft(strings.Replace(written, ".", "", 1), "-0")) < floatDigits {
		return
	}
	if nearest, _ := number.Float64(); strconv.FormatFloat(nearest, 'f', decimals, 64) == written {
		t.someFloat = true
	} else {
		t.someExact = true
	}
}

// isFromFloats reports whether a program worked the times out in floats, so that their last digits are noise.
func (t *trace) isFromFloats() bool { return t.someFloat && !t.someExact }

// read returns each call's start and then its end, in the unit of the start.
func (t *trace) read(numbers *numeric.Reader) ([]*big.Rat, error) {
	_, first := ledger.SplitTimeName(t.names[0])
	_, second := ledger.SplitTimeName(t.names[1])
	t.someFloat, t.someExact = false, false
	times := make([]*big.Rat, 0, 2*len(t.Calls.Calls))
	err := t.eachRow(func(_, line int, cells [][]byte) error {
		var pair [2]*big.Rat
		var inSeconds [2]bool
		for i, column := range t.columns {
			if seconds, ok := numeric.ParseMoment(cells[column]); ok {
				pair[i], inSeconds[i] = seconds, true
				continue
			}
			n, err := numbers.Read(cells[column], line)
			switch {
			case err == nil && n.Measure != numeric.Bare:
				err = numeric.ErrNotNumber
			case err == nil && n.Negative && i == 1 && !t.ends:
				err = errors.New("is negative")
			}
			if err != nil {
				return fmt.Errorf("%s %q %w", t.names[i], msg.Excerpt(cells[column]), err)
			}
			pair[i] = n.Rat()
			t.witness(pair[i])
		}
		sizes := [2]int64{units.Picoseconds(first), units.Picoseconds(second)}
		for i := range sizes {
			if inSeconds[i] {
				sizes[i] = units.Picoseconds("s")
			} else if inSeconds[1-i] && sizes[i] == 0 {
				return fmt.Errorf("%s is a bare number beside a date or a time; name its unit, as in \"%[1]s (s)\"", t.names[i])
			}
		}
		pair[1].Mul(pair[1], big.NewRat(cmp.Or(sizes[1], sizes[0], 1), cmp.Or(sizes[0], sizes[1], 1)))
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

// joinNoise makes one time of those that are within a float's rounding of it, given their order.
func joinNoise(times []*big.Rat, floats []float64, order []int) {
	const rounding = 0x1p-51 // two of the last bit at least, and under 1 µs for seconds since 1970
	first := order[0]
	for _, next := range order[1:] {
		if floats[next]-floats[first] <= rounding*math.Abs(floats[next]) {
			times[next], floats[next] = times[first], floats[first]
		} else {
			first = next
		}
	}
}

// keepApart converts times to floats that compare as the times do, but for the noise of times that were floats.
func keepApart(times []*big.Rat, isNoisy bool) []float64 {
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
	if isNoisy {
		joinNoise(times, floats, order)
	}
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
