package online

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/closfab/closfab/fabric/suggest"
)

// A Strategy picks the middle switch for a new call.
type Strategy struct {
	Name    string
	Summary string

	// choose sees the room on the call's ingress and egress links, and returns none if nothing fits.
	choose func(f *Fabric, in, out []int64, rate int64) int32
	moves  bool
}

// Strategies returns the strategies for a live fabric.
func Strategies() []Strategy {
	return []Strategy{
		{Name: "first-fit", Summary: "the lowest middle switch that fits", choose: firstFit},
		{Name: "best-fit", Summary: "the one that leaves the least room on its two links", choose: bestFit},
		{Name: "least-loaded", Summary: "the one whose fuller link is emptiest", choose: leastLoaded},
		{Name: "random", Summary: "any that fits, with equal chance", choose: anyFit},
		{Name: "rearrange", Summary: "first-fit, and when nothing fits, move as few live calls as it can", choose: firstFit, moves: true},
	}
}

func lookup(name string) (Strategy, error) {
	var names []string
	for _, s := range Strategies() {
		if s.Name == cmp.Or(name, "rearrange") {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Strategy{}, suggest.Unknown("strategy", name, names)
}

func firstFit(_ *Fabric, in, out []int64, rate int64) int32 {
	// Looking at eight at once costs less than a branch for each, which cannot be predicted.
	const group = 8
	for first := 0; first < len(in); first += group {
		var fits uint64
		for m := min(first+group, len(in)) - 1; m >= first; m-- {
			fits = fits<<1 | uint64(^((in[m]-rate)|(out[m]-rate)))>>63
		}
		if fits != 0 {
			return int32(first + bits.TrailingZeros64(fits))
		}
	}
	return none
}

func bestFit(_ *Fabric, in, out []int64, rate int64) int32 {
	best, least := int32(none), int64(math.MaxInt64)
	for m, room := range in {
		if min(room, out[m]) >= rate && room+out[m] < least {
			best, least = int32(m), room+out[m]
		}
	}
	return best
}

func leastLoaded(_ *Fabric, in, out []int64, rate int64) int32 {
	best, most := int32(none), rate-1
	for m, room := range in {
		if room = min(room, out[m]); room > most {
			best, most = int32(m), room
		}
	}
	return best
}

func anyFit(f *Fabric, in, out []int64, rate int64) int32 {
	var fitting uint64
	for m, room := range in {
		if min(room, out[m]) >= rate {
			fitting++
		}
	}
	skip := f.random.Uint64() >> 32 * fitting >> 32
	for m, room := range in {
		if min(room, out[m]) >= rate {
			if skip == 0 {
				return int32(m)
			}
			skip--
		}
	}
	return none
}
