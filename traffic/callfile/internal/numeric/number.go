// Package numeric reads numbers exactly, with their units and decimal marks, and dates and times.
package numeric

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A Measure says what a number counts.
type Measure uint8

const (
	Bare          Measure = iota // links, or the unit of the capacity
	BitsPerSecond                // it had a unit
	OfLink                       // a share of a link, whatever its capacity
	Measures
)

// A Number is mantissa × 10^exponent × factor, exactly.
type Number struct {
	Mantissa uint64
	Exponent int
	Factor   *big.Rat // nil for 1
	form
}

// A form is how a number was written. Grouping it keeps a number to four fields,
// which the compiler holds in registers.
type form struct {
	Unit     *big.Rat // in bit/s, if it had one
	Measure  Measure
	Negative bool
	Untidy   bool // not as a clean file would have it
}

// Rat returns the exact value.
func (n Number) Rat() *big.Rat {
	r := new(big.Rat).SetUint64(n.Mantissa)
	r.Mul(r, PowerOfTen(n.Exponent))
	if n.Factor != nil {
		r.Mul(r, n.Factor)
	}
	if n.Negative {
		r.Neg(r)
	}
	return r
}

// Approximate is for the sniffers, and never decides a rate.
func (n Number) Approximate() float64 {
	value := float64(n.Mantissa)
	if n.Exponent < 0 {
		value /= math.Pow10(-n.Exponent)
	} else if n.Mantissa > 0 {
		value *= math.Pow10(n.Exponent)
	}
	if n.Factor != nil {
		factor, _ := n.Factor.Float64()
		value *= factor
	}
	if n.Negative {
		return -value
	}
	return value
}

// IsWhole is false of a speed or a share, whatever its value.
func (n Number) IsWhole() bool {
	if n.Measure != Bare || n.Factor != nil {
		return n.Measure == Bare && n.Rat().IsInt()
	}
	for ; n.Exponent < 0 && n.Mantissa%10 == 0 && n.Mantissa > 0; n.Exponent++ {
		n.Mantissa /= 10
	}
	return n.Exponent >= 0 || n.Mantissa == 0
}

func PowerOfTen(exponent int) *big.Rat {
	r := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		r.Inv(r)
	}
	return r
}

// ErrNotNumber tells words from a number that has something wrong with it.
var ErrNotNumber = errors.New("is not a number")

// Parse reads a decimal, a fraction or a percentage exactly: 0.25, 1e-3,
// 1/3 or 25%.
func Parse(text string) (*big.Rat, error) {
	n, err := ParseOption(text)
	if err == nil && n.Measure == BitsPerSecond {
		err = fmt.Errorf("%q %w", msg.Excerpt([]byte(text)), ErrNotNumber)
	}
	if err != nil {
		return nil, err
	}
	return n.Rat(), nil
}

// ParseOption reads a number from a flag or a config, where the mark is a point.
func ParseOption(text string) (Number, error) {
	n, err := (&Reader{Mark: '.'}).Read([]byte(strings.TrimSpace(text)), 0)
	if err == nil && strings.Contains(text, ",") {
		err = errors.New("has a comma; write it with a decimal point and no separators")
	}
	if err != nil {
		return n, fmt.Errorf("%q %w", msg.Excerpt([]byte(text)), err)
	}
	return n, nil
}

// IsNumber is true even of a number that is past a limit.
func IsNumber(text []byte) bool {
	_, err := (&Reader{}).Read(text, 0)
	return !errors.Is(err, ErrNotNumber)
}

// Read parses a cell. Its errors complete a sentence that starts with the cell.
func (r *Reader) Read(text []byte, line int) (Number, error) {
	if r.Mark != ',' {
		if n, ok := r.readSimple(text, line); ok {
			return n, nil
		}
	}
	if len(text) == 0 || (text[0]|' ')-'a' < 26 {
		return Number{}, ErrNotNumber
	}
	if len(text) > 3*MaxDigits {
		if c := text[0]; c >= '0' && c <= '9' || c == '.' {
			return Number{}, errTooManyDigits
		}
		return Number{}, ErrNotNumber
	}
	return r.readAny(string(text), line)
}

// readSimple is the fast path: up to 19 significant digits, with an optional
// point and exponent.
func (r *Reader) readSimple(text []byte, line int) (Number, bool) {
	n, point, end := Number{}, -1, len(text)
	if end > MaxDigits {
		return n, false
	}
	for i := 0; i < end; i++ {
		switch c := text[i]; {
		case c-'0' <= 9 && n.Mantissa < 1e18:
			n.Mantissa = 10*n.Mantissa + uint64(c-'0')
		case c == '.' && point < 0:
			point = i
		case c|' ' == 'e':
			var err error
			if n.Exponent, err = parseExponent(string(text[i+1:])); err != nil {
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
	n.Exponent -= end - point - 1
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

func (r *Reader) readAny(text string, line int) (Number, error) {
	parts := numberPattern.FindStringSubmatch(text)
	if parts == nil {
		return Number{}, ErrNotNumber
	}
	sign, body, denominator, exponent, suffix := parts[1], parts[2], parts[3], parts[4], parts[5]
	whole, fraction, err := r.cutAtMark(body, line)
	if err != nil {
		return Number{}, err
	}
	if max(len(whole)+len(fraction), len(denominator)) > MaxDigits {
		return Number{}, errTooManyDigits
	}
	n := Number{Exponent: -len(fraction)}
	plainBody := body == whole || denominator == "" && body == whole+"."+fraction
	n.Untidy = sign+suffix != "" || strings.Contains(text, " ") || !plainBody
	if n.Mantissa, err = strconv.ParseUint(whole+fraction, 10, 64); err != nil {
		wide, _ := new(big.Int).SetString(whole+fraction, 10)
		n.Mantissa, n.Factor = 1, new(big.Rat).SetInt(wide)
	}
	n.Negative = sign != "" && sign != "+" && n.Mantissa > 0
	if exponent != "" {
		power, err := parseExponent(exponent)
		if err != nil {
			return Number{}, err
		}
		n.Exponent += power
	}
	if denominator != "" {
		below, _ := new(big.Int).SetString(denominator, 10)
		if below.Sign() == 0 {
			return Number{}, errors.New("divides by zero")
		}
		n.Scale(new(big.Rat).SetFrac(big.NewInt(1), below))
	}
	err = n.ApplySuffix(suffix)
	return n, err
}

func (n *Number) Scale(by *big.Rat) {
	if n.Factor != nil {
		by = new(big.Rat).Mul(n.Factor, by)
	}
	n.Factor = by
}

// ApplySuffix gives the number a unit or a percent sign.
func (n *Number) ApplySuffix(suffix string) error {
	switch suffix {
	case "":
	case "%":
		n.Measure, n.Exponent = OfLink, n.Exponent-2
	default:
		n.Unit = units.ParseUnit(suffix)
		if n.Unit == nil {
			return ErrNotNumber
		}
		n.Measure = BitsPerSecond
		n.Scale(n.Unit)
	}
	return nil
}

// IsPlain reports whether some text is only digits, with perhaps a point and an exponent.
func IsPlain(text []byte) bool {
	_, ok := (&Reader{}).readSimple(text, 0)
	return ok
}

// ShareOfLink returns a fraction of a link, whatever its capacity.
func ShareOfLink(share *big.Rat) Number {
	return Number{Mantissa: 1, Factor: share, form: form{Measure: OfLink}}
}

// Limits on a number.
const (
	MaxDigits   = 100
	MaxExponent = 400 // either way
)
