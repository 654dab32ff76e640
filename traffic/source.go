package traffic

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/closfab/closfab/fabric"
)

// A Shape says which switches calls run between.
type Shape int

// Within a switch, every port is equally likely.
const (
	UniformPairs Shape = iota // any ingress to any egress
	Permutation               // each ingress switch to one egress switch of its own
	Hotspot                   // a share of the calls to a few egress switches, the rest to any
	AllToAll                  // every pair of switches in turn: for call sets, since it is smoother than Poisson arrivals
)

// A Pattern is a shape and its settings.
type Pattern struct {
	Shape       Shape
	HotShare    float64 // of the calls, for Hotspot
	HotSwitches int     // the lowest-numbered egress switches, for Hotspot
}

// An Arrival is a call, with its ports. Port p of switch s is number s·n + p.
type Arrival struct {
	fabric.Call
	InPort, OutPort int32
	Band            int32 // among [Mix.Bands]
}

// A Source is an endless stream of arrivals.
type Source struct {
	random          rand.PCG
	mix             *Mix
	shape           Shape
	ports, switches uint64

	partner     []int32 // of each ingress switch, for Permutation
	hotShare    float64
	hotSwitches uint64
	turn        uint64 // for AllToAll
}

// NewSource returns the stream that the seed determines.
func NewSource(f fabric.Fabric, pattern Pattern, mix *Mix, seed uint64) (*Source, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	if mix == nil || len(mix.bands) == 0 {
		return nil, errors.New("the mix is empty")
	}
	s := &Source{
		random: *rand.NewPCG(seed, 0x7aff1c), mix: mix, shape: pattern.Shape,
		ports: uint64(f.Ports), switches: uint64(f.Switches),
		hotShare: pattern.HotShare, hotSwitches: uint64(pattern.HotSwitches),
	}
	if s.shape < UniformPairs || s.shape > AllToAll {
		return nil, fmt.Errorf("there is no shape %d", s.shape)
	}
	if s.shape == Hotspot && !(s.hotShare >= 0 && s.hotShare <= 1) {
		return nil, fmt.Errorf("a hotspot's share of %v is not from 0 to 1", s.hotShare)
	}
	if s.shape == Hotspot && (pattern.HotSwitches < 1 || pattern.HotSwitches > f.Switches) {
		return nil, fmt.Errorf("a hotspot of %d switches does not fit among %d", pattern.HotSwitches, f.Switches)
	}
	if s.shape == Permutation {
		for _, egress := range rand.New(&s.random).Perm(f.Switches) {
			s.partner = append(s.partner, int32(egress))
		}
	}
	return s, nil
}

// Next writes the next arrival to a, whether or not its ports have room.
func (s *Source) Next(a *Arrival) {
	a.Rate, a.Band = s.mix.draw(&s.random)
	word := s.random.Uint64()
	if s.shape == UniformPairs {
		a.Ingress, a.InPort = s.anyPort(word>>32, s.switches)
		a.Egress, a.OutPort = s.anyPort(word&(1<<32-1), s.switches)
		return
	}
	s.turn++
	s.drawIngress(a, word>>32)
	s.drawEgress(a, word&(1<<32-1))
}

// Reseed starts another stream of arrivals, of the same pattern: a permutation stays as it is.
func (s *Source) Reseed(seed uint64) { s.random.Seed(seed, 0x7aff1c) }

// Share returns the share of [Source.Next]'s arrivals, in the long run, that go between two switches.
func (s *Source) Share(ingress, egress int32) float64 {
	each := 1 / float64(s.switches)
	switch {
	case s.shape == Permutation && s.partner[ingress] == egress:
		return each
	case s.shape == Permutation:
		return 0
	case s.shape != Hotspot:
		return each * each
	case uint64(egress) < s.hotSwitches:
		return each * (float64((1-s.hotShare)*each) + s.hotShare/float64(s.hotSwitches))
	}
	return each * each * (1 - s.hotShare)
}

// portTries is how often NextFitting draws each port before it gives up.
const portTries = 48

// NextFitting draws a rate and then ports that have room for it, and reports
// whether it found them.
func (s *Source) NextFitting(a *Arrival, roomIn, roomOut []int64) bool {
	s.Next(a)
	for tries := 1; roomIn[a.InPort] < a.Rate; tries++ {
		if tries == portTries {
			return false
		}
		word := s.random.Uint64()
		s.drawIngress(a, word>>32)
		s.drawEgress(a, word&(1<<32-1))
	}
	for tries := 1; roomOut[a.OutPort] < a.Rate; tries++ {
		if tries == portTries {
			return false
		}
		s.drawEgress(a, s.random.Uint64()>>32)
	}
	return true
}

// anyPort maps 32 random bits to a port of one of the first so many switches.
func (s *Source) anyPort(bits, switches uint64) (sw, port int32) {
	return int32(bits * switches >> 32), int32(bits * switches * s.ports >> 32)
}

func (s *Source) portOf(sw int32, bits uint64) int32 {
	return sw*int32(s.ports) + int32(bits*s.ports>>32)
}

func (s *Source) drawIngress(a *Arrival, bits uint64) {
	if s.shape != AllToAll {
		a.Ingress, a.InPort = s.anyPort(bits, s.switches)
		return
	}
	a.Ingress = int32(s.turn % s.switches)
	a.InPort = s.portOf(a.Ingress, bits)
}

func (s *Source) drawEgress(a *Arrival, bits uint64) {
	switch {
	case s.shape == Permutation:
		a.Egress = s.partner[a.Ingress]
		a.OutPort = s.portOf(a.Egress, bits)
	case s.shape == AllToAll:
		a.Egress = int32((s.turn + s.turn/s.switches) % s.switches)
		a.OutPort = s.portOf(a.Egress, bits)
	case s.shape == Hotspot && unit(s.random.Uint64()) < s.hotShare:
		a.Egress, a.OutPort = s.anyPort(bits, s.hotSwitches)
	default:
		a.Egress, a.OutPort = s.anyPort(bits, s.switches)
	}
}
