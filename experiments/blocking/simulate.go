package blocking

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/closfab/closfab/internal/meter"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A count is a [Count] as the simulator keeps it, with its rates in units.
type count struct {
	traffic.Band
	offered, portLost, fabricLost int64
	offeredRate, lostRate         float64
}

// A call is live on its two ports.
type call struct {
	id              online.ID
	rate            int64
	inPort, outPort int32
}

// A simulator is one replication.
type simulator struct {
	capacity         int64
	counts           []count
	moves, mostMoves int64
	recolorings      int64
	occupancy        float64

	fabric          *online.Fabric
	verify          bool
	roomIn, roomOut []int64
	carried         float64 // units
	carriedSum      float64 // over the arrivals since the last look at it
	err             error

	meter             meter.Meter
	toWarmUp, toCount int64 // offers
	isCounting        bool

	draws
	onlyFitting bool
	huntAmong   int // the ports of a switch, or 0 if calls do not hunt
	holding     *traffic.Holding
	rate        float64 // of arrivals

	live    []call  // with exponential holding times
	endings endings // with others
	now     float64
}

// simulate sets a fabric up, lets drive offer it calls, and returns what became of them.
func simulate(ctx context.Context, m *Model, seed uint64, capacity int64, bands []traffic.Band, drive func(*simulator) error) (tally *Tally, err error) {
	if err := m.Fabric.Validate(); err != nil {
		return nil, err
	}
	defer func() {
		if fault := recover(); fault != nil {
			tally, err = nil, &rearrange.StrategyError{Strategy: m.Strategy.Name, Err: fmt.Errorf("panic: %v", fault)}
		}
	}()
	c := online.Config{
		Switches: m.Fabric.Switches, Middle: m.Fabric.Middle, Capacity: capacity,
		Cabling: m.Cabling, MoveCap: m.moveCap(), Seed: seed, Steps: m.Steps,
	}
	live, err := online.NewWith(ctx, c, m.Strategy)
	if err != nil {
		return nil, err
	}
	defer func() {
		if closeErr := live.Close(); err == nil && closeErr != nil {
			tally, err = nil, closeErr
		}
	}()
	room := slices.Repeat([]int64{capacity}, m.Fabric.Ports*m.Fabric.Switches)
	s := &simulator{capacity: capacity, fabric: live, verify: m.Verify, roomIn: room, roomOut: slices.Clone(room), meter: meter.Of(ctx)}
	for _, band := range bands {
		s.counts = append(s.counts, count{Band: band})
	}
	if err := drive(s); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.err, live.Verify()); err != nil {
		return nil, err
	}
	return s.tally(), nil
}

// stride is how many arrivals pass between looks at the context.
const stride = 1 << 12

// Run simulates one replication with Poisson arrivals.
func Run(ctx context.Context, m *Model, seeds Seeds) (*Tally, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	source, err := m.source(seeds.Traffic)
	if err != nil {
		return nil, err
	}
	return simulate(ctx, m, seeds.Strategy, m.Mix.Capacity(), m.Mix.Bands(), func(s *simulator) (err error) {
		s.source, s.timing, s.onlyFitting, s.rate = source, *rand.NewPCG(seeds.Timing, 0x71e), m.Occupancy > 0, m.rate()
		first, second := m.warmup()
		s.toWarmUp, s.toCount = first+second, m.Arrivals
		if m.Hunt {
			s.huntAmong = m.Fabric.Ports
		}
		if err := s.warmUp(ctx, m, seeds.Timing); err != nil {
			return err
		}
		if s.onlyFitting {
			return s.holdOccupancy(ctx, m.Occupancy, m.Arrivals, m.Settling)
		}
		s.resetCounts()
		_, s.occupancy, err = s.advance(ctx, m.Arrivals, -1)
		return err
	})
}

// warmUp brings the fabric to the steady state.
//
// A heavy tail would take almost for ever to gather its long calls. But the calls
// that a loss system holds depend little or not at all on the holding times'
// shape, so the first half is exponential, and the calls that are then live get
// the remaining times that the steady state would give them.
func (s *simulator) warmUp(ctx context.Context, m *Model, seed uint64) error {
	first, second := m.warmup()
	if _, _, err := s.advance(ctx, first, -1); err != nil {
		return err
	}
	s.holding = m.Holding
	if s.holding != nil {
		for _, c := range s.live {
			s.endings.push(ending{s.holding.Remaining(&s.timing), c})
		}
		s.live, s.timing = nil, *rand.NewPCG(seed, 0x401d) // in step again for every strategy
	}
	_, _, err := s.advance(ctx, second, -1)
	return err
}

func (s *simulator) resetCounts() {
	for i, c := range s.counts {
		s.counts[i] = count{Band: c.Band}
	}
	s.moves, s.mostMoves, s.recolorings, s.isCounting = 0, 0, 0, true
}

// poll tells how far the run has got, and returns any reason to stop.
func (s *simulator) poll(ctx context.Context) error {
	done := min(s.offered(), s.toWarmUp) // steering to an occupancy may add to the warm-up
	if s.isCounting {
		done = s.toWarmUp + s.offered()
	}
	s.meter(float64(done) / float64(s.toWarmUp+s.toCount))
	return cmp.Or(ctx.Err(), s.err)
}

func (s *simulator) tally() *Tally {
	t, link := &Tally{Moves: s.moves, MostMoves: s.mostMoves, Recolorings: s.recolorings, Occupancy: s.occupancy}, float64(s.capacity)
	for _, c := range s.counts {
		t.Classes = append(t.Classes, Count{float64(c.Min) / link, float64(c.Max) / link, c.offered, c.portLost, c.fabricLost, c.offeredRate / link, c.lostRate / link})
	}
	return t
}

// advance runs for so many arrivals, or until so many of them have been offered.
// It returns how many there were, and the mean occupancy that they found, which
// for Poisson arrivals is the mean over time.
func (s *simulator) advance(ctx context.Context, arrivals, offers int64) (arrived int64, occupancy float64, err error) {
	s.carriedSum = 0
	var fitting traffic.Arrival
	for ; arrived < arrivals && offers != 0; arrived++ {
		if arrived%stride == 0 {
			if err := s.poll(ctx); err != nil {
				return 0, 0, err
			}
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
		if s.huntAmong > 0 {
			s.hunt(a, s.huntAmong)
		}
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
	return units / float64(len(s.roomIn)) / float64(s.capacity)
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

// hunt gives an arrival the lowest port that has room at each of its switches, or −1.
func (s *simulator) hunt(a *traffic.Arrival, ports int) {
	a.InPort = lowestPort(s.roomIn, a.Ingress, ports, a.Rate)
	a.OutPort = lowestPort(s.roomOut, a.Egress, ports, a.Rate)
}

func lowestPort(room []int64, sw int32, ports int, rate int64) int32 {
	first := int(sw) * ports
	for port, free := range room[first : first+ports] {
		if free >= rate {
			return int32(first + port)
		}
	}
	return -1
}

// offer puts an arrival to its ports and then to the fabric. A port of −1 has no room.
func (s *simulator) offer(a *traffic.Arrival) (call, bool) {
	count, rate := &s.counts[a.Band], float64(a.Rate)
	count.offered++
	count.offeredRate += rate
	if a.InPort|a.OutPort < 0 || min(s.roomIn[a.InPort], s.roomOut[a.OutPort]) < a.Rate {
		count.portLost++
		count.lostRate += rate
		return call{}, false
	}
	id, err := s.fabric.Admit(a.Call)
	if err != nil {
		if !errors.Is(err, online.ErrBlocked) && s.err == nil {
			s.err = err
		}
		count.fabricLost++
		count.lostRate += rate
		return call{}, false
	}
	moves := int64(s.fabric.Moved())
	s.moves, s.mostMoves = s.moves+moves, max(s.mostMoves, moves)
	if s.fabric.Recolored() {
		s.recolorings++
	}
	s.roomIn[a.InPort] -= a.Rate
	s.roomOut[a.OutPort] -= a.Rate
	s.carried += rate
	if s.verify && s.err == nil {
		s.err = s.fabric.Verify()
	}
	return call{id, a.Rate, a.InPort, a.OutPort}, true
}
