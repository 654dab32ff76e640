package traffic

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// A Mix is a distribution of call rates.
type Mix struct {
	capacity int64
	rounded  bool
	mean     float64 // in links
	bands    []Band

	// A mix of classes picks the first whose threshold a random word does not pass.
	thresholds []uint64

	// A continuous mix is uniform if shape is 0, and bounded Pareto otherwise.
	shape, tail float64
}

// A Band is a range of rates, in units, that results report together: one class
// of a mix of classes, or a fifth of the range of a continuous mix.
type Band struct{ Min, Max int64 }

// A Class is a rate, in links, and its relative frequency among calls.
type Class struct {
	Rate  *big.Rat
	Share float64
}

const (
	mostClasses     = 1000
	continuousBands = 5
	continuousGrain = 1_000_000 // continuous rates are multiples of 10⁻⁶ of a link, or finer
)

// Classes returns a mix of a few fixed rates.
func Classes(classes []Class) (*Mix, error) {
	if len(classes) == 0 || len(classes) > mostClasses {
		return nil, fmt.Errorf("a mix needs from 1 to %d classes", mostClasses)
	}
	var rates []*big.Rat
	var total float64
	for _, c := range classes {
		if err := checkRate(c.Rate); err != nil {
			return nil, err
		}
		if !(c.Share > 0) || math.IsInf(c.Share, 0) {
			return nil, fmt.Errorf("share %v is not a positive number", c.Share)
		}
		rates, total = append(rates, c.Rate), total+c.Share
	}
	m := &Mix{}
	m.capacity, m.rounded = fabric.CommonUnit(rates...)
	var below float64
	for _, c := range classes {
		units := fabric.Units(c.Rate, m.capacity)
		m.bands = append(m.bands, Band{units, units})
		m.mean += float64(c.Share / total * (float64(units) / float64(m.capacity)))
		below += c.Share
		m.thresholds = append(m.thresholds, uint64(min(below/total, 1)*(1<<62)))
	}
	m.thresholds[len(classes)-1] = 1 << 62
	return m, nil
}

// Uniform returns rates spread evenly from least to most.
func Uniform(least, most *big.Rat) (*Mix, error) {
	m, low, high, err := continuous(least, most)
	if err != nil {
		return nil, err
	}
	m.mean = float64(low+high) / float64(2*m.capacity)
	m.cutBands(low, high, func(part float64) float64 { return float64(low) + float64(part*float64(high-low)) })
	return m, nil
}

// Pareto returns bounded Pareto rates: many mice near least, and a few
// elephants up to most. A smaller shape makes more elephants.
func Pareto(least, most *big.Rat, shape float64) (*Mix, error) {
	if !(shape >= 0.01 && shape <= 100) {
		return nil, fmt.Errorf("shape %v is not between 0.01 and 100", shape)
	}
	m, low, high, err := continuous(least, most)
	if err != nil {
		return nil, err
	}
	ratio := float64(high) / float64(low)
	m.shape, m.tail = shape, pow(ratio, -shape)
	m.mean = float64(low) / float64(m.capacity)
	switch {
	case low == high:
	case math.Abs(shape-1) < 1e-9:
		m.mean *= log(ratio) / (1 - m.tail)
	default:
		m.mean *= shape / (shape - 1) * (1 - float64(m.tail*ratio)) / (1 - m.tail)
	}
	m.cutBands(low, high, func(part float64) float64 { return float64(low) * pow(ratio, part) })
	return m, nil
}

func continuous(least, most *big.Rat) (m *Mix, low, high int64, err error) {
	if err := errors.Join(checkRate(least), checkRate(most)); err != nil {
		return nil, 0, 0, err
	}
	if least.Cmp(most) > 0 {
		return nil, 0, 0, fmt.Errorf("min %s is above max %s", fabric.FormatRate(least), fabric.FormatRate(most))
	}
	m = &Mix{}
	m.capacity, m.rounded = fabric.CommonUnit(least, most, big.NewRat(1, continuousGrain))
	return m, fabric.Units(least, m.capacity), fabric.Units(most, m.capacity), nil
}

func (m *Mix) cutBands(low, high int64, at func(part float64) float64) {
	for i := 1; low <= high; i++ {
		top := high
		if i < continuousBands {
			top = min(max(int64(math.Round(at(float64(i)/continuousBands))), low), high)
		}
		m.bands, low = append(m.bands, Band{low, top}), top+1
	}
}

func checkRate(rate *big.Rat) error {
	if rate == nil {
		return errors.New("a rate is missing")
	}
	if !fabric.IsRate(rate) {
		return fmt.Errorf("rate %s is not above 0 and at most 1 link", fabric.FormatRate(rate))
	}
	return nil
}

// Capacity returns how many of the mix's units make a link.
func (m *Mix) Capacity() int64 { return m.capacity }

// Rounded reports whether rates had to be rounded up to whole units.
func (m *Mix) Rounded() bool { return m.rounded }

// Mean returns the mean rate, in links.
func (m *Mix) Mean() float64 { return m.mean }

// Bands returns the ranges that [Arrival.Band] counts among.
func (m *Mix) Bands() []Band { return slices.Clone(m.bands) }

// Shares returns the share of the calls in each band.
func (m *Mix) Shares() []float64 {
	shares, below := make([]float64, len(m.bands)), 0.0
	for i, band := range m.bands {
		upTo := m.AtMost(band.Max)
		if m.thresholds != nil {
			upTo = float64(m.thresholds[i]) / (1 << 62)
		}
		shares[i], below = upTo-below, upTo
	}
	return shares
}

// AtMost returns the share of the calls whose rate is at most so many units.
func (m *Mix) AtMost(rate int64) (share float64) {
	low, high := m.bands[0].Min, m.bands[len(m.bands)-1].Max
	switch {
	case m.thresholds != nil:
		var below uint64
		for i, threshold := range m.thresholds {
			if m.bands[i].Min <= rate {
				share += float64(threshold-below) / (1 << 62)
			}
			below = threshold
		}
		return share
	case rate < low:
		return 0
	case rate >= high:
		return 1
	case m.shape == 0:
		return float64(rate-low+1) / float64(high-low+1)
	}
	return (1 - pow((float64(rate)+0.5)/float64(low), -m.shape)) / (1 - m.tail)
}

func (m *Mix) draw(random *rand.PCG) (rate int64, band int32) {
	word := random.Uint64()
	if m.thresholds == nil {
		return m.drawContinuous(word)
	}
	for _, threshold := range m.thresholds {
		band += int32((threshold - 1 - word>>2) >> 63) // a branch here could not be predicted
	}
	return m.bands[band].Min, band
}

func (m *Mix) drawContinuous(word uint64) (rate int64, band int32) {
	low, high := m.bands[0].Min, m.bands[len(m.bands)-1].Max
	if m.shape == 0 {
		rate = low + int64(unit(word)*float64(high-low+1))
	} else {
		rate = int64(math.Round(float64(low) * pow(1-float64(unit(word)*(1-m.tail)), -1/m.shape)))
	}
	rate = min(max(rate, low), high)
	for rate > m.bands[band].Max {
		band++
	}
	return rate, band
}
