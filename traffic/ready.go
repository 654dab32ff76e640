package traffic

import "math/big"

// A ReadyMix is a mix that goes by a name.
type ReadyMix struct {
	Name, Summary string
	Mix           *Mix
}

// ReadyMixes returns the named mixes. Classes are equally frequent.
func ReadyMixes() []ReadyMix {
	one := big.NewRat(1, 1)
	// The arguments are constants that the tests cover, so there are no errors to pass on.
	uniform, _ := Uniform(big.NewRat(1, 20), one)
	mice, _ := Pareto(big.NewRat(1, 100), one, 0.7)
	speeds := func(link int64, rates ...int64) *Mix {
		var classes []Class
		for _, rate := range rates {
			classes = append(classes, Class{big.NewRat(rate, link), 1})
		}
		mix, _ := Classes(classes)
		return mix
	}
	return []ReadyMix{
		{"uniform", "evenly from 0.05 to 1", uniform},
		{"pareto", "mice and elephants: bounded Pareto from 0.01 to 1, shape 0.7", mice},
		{"ethernet", "10, 25, 40, 50, 100, 200 and 400 Gb/s on 400 Gb/s links", speeds(400, 10, 25, 40, 50, 100, 200, 400)},
		{"sonet", "OC-3, OC-12, OC-48 and OC-192 on OC-192 links", speeds(192, 3, 12, 48, 192)},
		{"otn", "ODU0 to ODU4 (1, 2, 8, 31 and 80 slots) on 80-slot ODU4 links", speeds(80, 1, 2, 8, 31, 80)},
		{"single", "every call takes a whole link", speeds(1, 1)},
	}
}
