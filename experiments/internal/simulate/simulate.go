// Package simulate offers calls that come and go to a live fabric, and counts
// what becomes of them. Time is in mean holding times.
package simulate

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A Model is a fabric, its strategy and its traffic.
type Model struct {
	Fabric   fabric.Fabric
	Strategy string
	MaxMoves int  // 0 for no cap
	Verify   bool // after every admission, and not only at the end

	Pattern traffic.Pattern
	Mix     *traffic.Mix
	Holding *traffic.Holding // nil for exponential, which needs no clock

	// Load is the rate offered to each ingress port, in links. Occupancy, if
	// positive, replaces it: see [simulator.holdOccupancy].
	Load, Occupancy float64

	Arrivals int64 // that are counted
	Warmup   int64 // arrivals before those; negative for a default that suits the fabric

	TrafficSeed, TimingSeed, StrategySeed uint64
}

// A Count is what became of the calls of one band. Rates are in units.
type Count struct {
	traffic.Band
	Offered, PortLost, FabricLost int64
	OfferedRate, LostRate         float64
}

// A Tally is the outcome of one replication.
type Tally struct {
	Capacity         int64
	Bands            []Count
	Moves, MostMoves int64
	Occupancy        float64 // of the ports, on average over time
}

// A call is live on its two ports.
type call struct {
	id              online.ID
	rate            int64
	inPort, outPort int32
}

// A simulator is one replication.
type simulator struct {
	Tally
	fabric          *online.Fabric
	verify          bool
	roomIn, roomOut []int64
	carried         float64 // units
	carriedSum      float64 // over the arrivals since the last look at it
	err             error

	draws
	onlyFitting bool
	holding     *traffic.Holding
	rate        float64 // of arrivals

	live    []call  // with exponential holding times
	endings endings // with others
	now     float64
}

func newSimulator(m *Model, capacity int64, bands []traffic.Band) (*simulator, error) {
	live, err := online.New(online.Config{
		Switches: m.Fabric.Switches, Middle: m.Fabric.Middle, Capacity: capacity,
		Strategy: m.Strategy, MaxMoves: m.MaxMoves, Seed: m.StrategySeed,
	})
	if err := errors.Join(m.Fabric.Validate(), err); err != nil {
		return nil, err
	}
	room := slices.Repeat([]int64{capacity}, m.Fabric.Ports*m.Fabric.Switches)
	s := &simulator{Tally: Tally{Capacity: capacity}, fabric: live, verify: m.Verify, roomIn: room, roomOut: slices.Clone(room)}
	for _, band := range bands {
		s.Bands = append(s.Bands, Count{Band: band})
	}
	return s, nil
}

// stride is how many arrivals pass between looks at the context.
const stride = 1 << 12

// Run simulates one replication with Poisson arrivals.
func Run(ctx context.Context, m *Model) (*Tally, error) {
	s, err := newSimulator(m, m.Mix.Capacity(), m.Mix.Bands())
	if err != nil {
		return nil, err
	}
	pattern := m.Pattern
	if pattern.Shape == traffic.AllToAll {
		// Pairs that take turns would smooth each switch's arrivals. Equal Poisson streams between all pairs are these.
		pattern.Shape = traffic.UniformPairs
	}
	s.source, err = traffic.NewSource(m.Fabric, pattern, m.Mix, m.TrafficSeed)
	if err := errors.Join(err, m.Holding.Err()); err != nil {
		return nil, err
	}
	s.timing, s.onlyFitting = *rand.NewPCG(m.TimingSeed, 0x71e), m.Occupancy > 0
	load := m.Load
	if s.onlyFitting {
		load = m.Occupancy
	}
	s.rate = load * float64(len(s.roomIn)) / m.Mix.Mean()
	if err := s.warmUp(ctx, m); err != nil {
		return nil, err
	}
	if s.onlyFitting {
		err = s.holdOccupancy(ctx, m.Occupancy, m.Arrivals)
	} else {
		s.resetCounts()
		_, s.Occupancy, err = s.advance(ctx, m.Arrivals, -1)
	}
	if err != nil {
		return nil, err
	}
	return s.finish()
}

// warmUp lasts by default for 20 holding times, after which e⁻²⁰ of the empty
// start remains, and twice that if they are not exponential.
//
// A heavy tail would take almost for ever to gather its long calls. But the calls
// that a loss system holds depend little or not at all on the holding times'
// shape, so the first half is exponential, and the calls that are then live get
// the remaining times that the steady state would give them.
func (s *simulator) warmUp(ctx context.Context, m *Model) error {
	first := max(1000, int64(20*s.rate))
	second := first
	if m.Warmup >= 0 {
		first, second = m.Warmup/2, m.Warmup-m.Warmup/2
	} else if m.Holding == nil {
		second = 0
	}
	if _, _, err := s.advance(ctx, first, -1); err != nil {
		return err
	}
	if s.holding = m.Holding; s.holding != nil {
		for _, c := range s.live {
			s.endings.push(ending{s.holding.Remaining(&s.timing), c})
		}
		s.live, s.timing = nil, *rand.NewPCG(m.TimingSeed, 0x401d) // in step again for every strategy
	}
	_, _, err := s.advance(ctx, second, -1)
	return err
}

func (s *simulator) resetCounts() {
	for i, count := range s.Bands {
		s.Bands[i] = Count{Band: count.Band}
	}
	s.Moves, s.MostMoves = 0, 0
}

func (s *simulator) finish() (*Tally, error) {
	if err := errors.Join(s.err, s.fabric.Verify()); err != nil {
		return nil, fmt.Errorf("internal error in the live fabric: %w", err)
	}
	return &s.Tally, nil
}

// advance runs for so many arrivals, or until so many of them have been offered.
// It returns how many there were, and the mean occupancy that they found, which
// for Poisson arrivals is the mean over time.
func (s *simulator) advance(ctx context.Context, arrivals, offers int64) (arrived int64, occupancy float64, err error) {
	s.carriedSum = 0
	var fitting traffic.Arrival
	for ; arrived < arrivals && offers != 0; arrived++ {
		if arrived%stride == 0 && (ctx.Err() != nil || s.err != nil) {
			return 0, 0, errors.Join(ctx.Err(), s.err)
		}
		if s.holding == nil {
			s.departAtRandom()
		} else {
			s.now += traffic.Interarrival(&s.timing) / s.rate
			s.departUntil(s.now)
		}
		s.carriedSum += s.carried
		a := &fitting
		if !s.onlyFitting {
			a = s.nextArrival()
		} else if !s.source.NextFitting(a, s.roomIn, s.roomOut) {
			continue
		}
		offers--
		// Every arrival draws a holding time, so that all strategies see the same ones.
		var end float64
		if s.holding != nil {
			end = s.now + s.holding.Draw(&s.timing)
		}
		switch c, admitted := s.offer(a); {
		case !admitted:
		case s.holding == nil:
			s.live = append(s.live, c)
		default:
			s.endings.push(ending{end, c})
		}
	}
	return arrived, s.shareOfPorts(s.carriedSum / float64(max(1, arrived))), nil
}

func (s *simulator) shareOfPorts(units float64) float64 {
	return units / float64(len(s.roomIn)) / float64(s.Capacity)
}

// departAtRandom ends calls until the next event is an arrival. With exponential
// holding times each live call is the next to end with weight 1, against the
// arrivals' rate, so one draw picks both the kind of event and the call.
func (s *simulator) departAtRandom() {
	for {
		last := len(s.live) - 1
		pick := int(s.nextChance() * (s.rate + float64(last+1)))
		if pick > last {
			return
		}
		s.release(s.live[pick])
		s.live[pick] = s.live[last]
		s.live = s.live[:last]
	}
}

func (s *simulator) departUntil(now float64) {
	for len(s.endings) > 0 && s.endings[0].time <= now {
		s.release(s.endings.pop())
	}
}

func (s *simulator) release(c call) {
	if err := s.fabric.Release(c.id); err != nil {
		s.err = err
	}
	s.roomIn[c.inPort] += c.rate
	s.roomOut[c.outPort] += c.rate
	s.carried -= float64(c.rate)
}

// offer puts an arrival to its ports and then to the fabric. A port of −1 has no room.
func (s *simulator) offer(a *traffic.Arrival) (call, bool) {
	count, rate := &s.Bands[a.Band], float64(a.Rate)
	count.Offered++
	count.OfferedRate += rate
	if a.InPort|a.OutPort < 0 || min(s.roomIn[a.InPort], s.roomOut[a.OutPort]) < a.Rate {
		count.PortLost++
		count.LostRate += rate
		return call{}, false
	}
	id, err := s.fabric.Admit(a.Call)
	if err != nil {
		if !errors.Is(err, online.ErrBlocked) {
			s.err = err
		}
		count.FabricLost++
		count.LostRate += rate
		return call{}, false
	}
	moves := int64(len(s.fabric.Moves()))
	s.Moves, s.MostMoves = s.Moves+moves, max(s.MostMoves, moves)
	s.roomIn[a.InPort] -= a.Rate
	s.roomOut[a.OutPort] -= a.Rate
	s.carried += rate
	if s.verify && s.err == nil {
		s.err = s.fabric.Verify()
	}
	return call{id, a.Rate, a.InPort, a.OutPort}, true
}
