package callfile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// A measure says what a number counts.
type measure uint8

const (
	bare          measure = iota // links, or the unit of the capacity
	bitsPerSecond                // it had a unit
	ofLink                       // a share of a link, whatever its capacity
	measures
)

// A number is mantissa × 10^exponent × factor, exactly.
type number struct {
	mantissa uint64
	exponent int
	factor   *big.Rat // nil for 1
	form
}

// A form is how a number was written. Grouping it keeps a number to four fields,
// which the compiler holds in registers.
type form struct {
	unit     *big.Rat // in bit/s, if it had one
	measure  measure
	negative bool
	untidy   bool // not as a clean file would have it
}

func (n number) rat() *big.Rat {
	r := new(big.Rat).SetUint64(n.mantissa)
	r.Mul(r, powerOfTen(n.exponent))
	if n.factor != nil {
		r.Mul(r, n.factor)
	}
	if n.negative {
		r.Neg(r)
	}
	return r
}

// approximate is for the sniffers, and never decides a rate.
func (n number) approximate() float64 {
	value := float64(n.mantissa)
	if n.exponent < 0 {
		value /= math.Pow10(-n.exponent)
	} else if n.mantissa > 0 {
		value *= math.Pow10(n.exponent)
	}
	if n.factor != nil {
		factor, _ := n.factor.Float64()
		value *= factor
	}
	if n.negative {
		return -value
	}
	return value
}

func (n number) isWhole() bool {
	if n.measure != bare || n.factor != nil {
		return n.measure == bare && n.rat().IsInt()
	}
	for ; n.exponent < 0 && n.mantissa%10 == 0 && n.mantissa > 0; n.exponent++ {
		n.mantissa /= 10
	}
	return n.exponent >= 0 || n.mantissa == 0
}

func powerOfTen(exponent int) *big.Rat {
	r := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		r.Inv(r)
	}
	return r
}

var errNotNumber = errors.New("is not a number")

// ParseNumber reads a decimal, a fraction or a percentage exactly: 0.25, 1e-3,
// 1/3 or 25%.
func ParseNumber(text string) (*big.Rat, error) {
	n, err := parseOption(text)
	if err == nil && n.measure == bitsPerSecond {
		err = fmt.Errorf("%q %w", excerpt([]byte(text)), errNotNumber)
	}
	if err != nil {
		return nil, err
	}
	return n.rat(), nil
}

// parseOption reads a number from a flag or a config, where the mark is a point.
func parseOption(text string) (number, error) {
	n, err := (&numberReader{mark: '.'}).read([]byte(strings.TrimSpace(text)), 0)
	if err == nil && strings.Contains(text, ",") {
		err = errors.New("has a comma; write it with a decimal point and no separators")
	}
	if err != nil {
		return n, fmt.Errorf("%q %w", excerpt([]byte(text)), err)
	}
	return n, nil
}

func looksNumeric(text []byte) bool {
	_, err := (&numberReader{}).read(text, 0)
	return !errors.Is(err, errNotNumber)
}

// read parses a cell. Its errors complete a sentence that starts with the cell.
func (r *numberReader) read(text []byte, line int) (number, error) {
	if r.mark != ',' {
		if n, ok := r.readSimple(text, line); ok {
			return n, nil
		}
	}
	if len(text) == 0 || (text[0]|' ')-'a' < 26 {
		return number{}, errNotNumber
	}
	if len(text) > 3*MaxDigits {
		if c := text[0]; c >= '0' && c <= '9' || c == '.' {
			return number{}, errTooManyDigits
		}
		return number{}, errNotNumber
	}
	return r.readAny(string(text), line)
}

// readSimple is the fast path: up to 19 significant digits, with an optional
// point and exponent.
func (r *numberReader) readSimple(text []byte, line int) (number, bool) {
	n, point, end := number{}, -1, len(text)
	if end > MaxDigits {
		return n, false
	}
	for i := 0; i < end; i++ {
		switch c := text[i]; {
		case c-'0' <= 9 && n.mantissa < 1e18:
			n.mantissa = 10*n.mantissa + uint64(c-'0')
		case c == '.' && point < 0:
			point = i
		case c|' ' == 'e':
			var err error
			if n.exponent, err = parseExponent(string(text[i+1:])); err != nil {
				return n, false
			}
			end = i
		default:
			return n, false
		}
	}
	if point < 0 {
		return n, end > 0
	}
	if end == 1 {
		return n, false
	}
	n.exponent -= end - point - 1
	r.witness('.', end == len(text) && couldGroup(point, text[0], end-point-1), text, line)
	return n, true
}

var (
	errTooManyDigits = fmt.Errorf("is past the limit of %d digits", MaxDigits)
	errHugeExponent  = fmt.Errorf("is past the limit of ±%d for an exponent", MaxExponent)

	numberPattern = regexp.MustCompile(`^([-+−]?)\s*([0-9.,](?:[0-9.,'’ \x{a0}\x{202f}\x{2009}]*[0-9.,])?)` +
		`(?:\s*/\s*([0-9]+)|[eE]([-+]?[0-9]+))?[\s\x{a0}\x{202f}]*(.*)$`)
)

func parseExponent(text string) (int, error) {
	exponent, err := strconv.Atoi(text)
	if err != nil || exponent > MaxExponent || exponent < -MaxExponent {
		return 0, errHugeExponent
	}
	return exponent, nil
}

func (r *numberReader) readAny(text string, line int) (number, error) {
	parts := numberPattern.FindStringSubmatch(text)
	if parts == nil {
		return number{}, errNotNumber
	}
	sign, body, denominator, exponent, suffix := parts[1], parts[2], parts[3], parts[4], parts[5]
	whole, fraction, err := r.cutAtMark(body, line)
	if err != nil {
		return number{}, err
	}
	if max(len(whole)+len(fraction), len(denominator)) > MaxDigits {
		return number{}, errTooManyDigits
	}
	n := number{exponent: -len(fraction)}
	n.untidy = sign+suffix != "" || strings.Contains(text, " ") || body != whole && (denominator != "" || body != whole+"."+fraction)
	if n.mantissa, err = strconv.ParseUint(whole+fraction, 10, 64); err != nil {
		wide, _ := new(big.Int).SetString(whole+fraction, 10)
		n.mantissa, n.factor = 1, new(big.Rat).SetInt(wide)
	}
	n.negative = sign != "" && sign != "+" && n.mantissa > 0
	if exponent != "" {
		power, err := parseExponent(exponent)
		if err != nil {
			return number{}, err
		}
		n.exponent += power
	}
	if denominator != "" {
		below, _ := new(big.Int).SetString(denominator, 10)
		if below.Sign() == 0 {
			return number{}, errors.New("divides by zero")
		}
		n.scale(new(big.Rat).SetFrac(big.NewInt(1), below))
	}
	err = n.applySuffix(suffix)
	return n, err
}

func (n *number) scale(by *big.Rat) {
	if n.factor != nil {
		by = new(big.Rat).Mul(n.factor, by)
	}
	n.factor = by
}

func (n *number) applySuffix(suffix string) error {
	switch suffix {
	case "":
	case "%":
		n.measure, n.exponent = ofLink, n.exponent-2
	default:
		n.unit = parseUnit(suffix)
		if n.unit == nil {
			return errNotNumber
		}
		n.measure = bitsPerSecond
		n.scale(n.unit)
	}
	return nil
}

var unitPattern = regexp.MustCompile(`^(?i)([kmgtp]i?)?(?:(b|bits?|bytes?)(?:ps|/s|/sec|[ _]?per[ _]?s(?:ec|econd)?|e)?|e)?$`)

// parseUnit returns the bit/s in a unit such as G, Mbps or GB/s, or nil.
// A capital B before "/s" or a lower-case "ps" is a byte.
func parseUnit(text string) *big.Rat {
	if text == "" {
		return nil
	}
	parts := unitPattern.FindStringSubmatch(text)
	if parts == nil || parts[1] == "" && parts[2] == "" || len(parts[1]) > 1 && parts[2] == "" || text == "m" || text == "p" || text == "b" || text == "B" {
		return nil
	}
	unit := powerOfTen(0)
	if parts[1] != "" {
		thousands := 1 + strings.Index("kmgtp", strings.ToLower(parts[1][:1]))
		unit = powerOfTen(3 * thousands)
		if len(parts[1]) > 1 { // Ki, Mi and so on
			unit.SetInt64(1 << (10 * thousands))
		}
	}
	if rest := text[len(parts[1]):]; rest == "B" || rest == "Bps" || strings.HasPrefix(rest, "B/") || strings.HasPrefix(strings.ToLower(rest), "byte") {
		unit.Mul(unit, big.NewRat(8, 1))
	}
	return unit
}

func isUnit(text []byte) bool { return string(text) == "%" || parseUnit(string(text)) != nil }
