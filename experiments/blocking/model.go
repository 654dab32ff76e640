package blocking

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/rearrange/online"
	"github.com/closfab/closfab/traffic"
)

// A Model is a fabric, its strategy and its traffic.
type Model struct {
	Fabric   fabric.Fabric
	Cabling  *fabric.Topology // nil for the ideal fabric; a link is the capacity of the mix, or of the trace
	Strategy online.Strategy  // built in, from [online.Lookup], or the caller's own
	MoveCap  *int             // unless nil, caps the calls that one admission moves
	Steps    int64            // for a search in each [online.Recoloring]; 0 for its default
	Verify   bool             // after every admission, and not only at the end

	Pattern traffic.Pattern
	Mix     *traffic.Mix
	Holding *traffic.Holding // nil for exponential, which needs no clock

	// Load is the rate offered to each ingress port, in links. Occupancy, if
	// positive, replaces it: only calls that both ports can carry are offered,
	// at the rate that keeps the ports so full on average.
	Load, Occupancy float64

	// Hunt has a call take the lowest port with room at each of its switches, and not one that is drawn for it.
	Hunt bool

	Arrivals int64 // that are counted
	Warmup   int64 // arrivals before those; 0 for enough to reach the steady state, or [None]

	// Splitting has [Replicate] use [Split].
	Splitting bool

	// Settling, unless nil, hears the occupancy reached so far, until arrivals start to count.
	Settling func(occupancy float64)

	// MaxMoves is the cap if MoveCap is nil: 0 for no cap, or [None].
	//
	// Deprecated: Use MoveCap.
	MaxMoves int
}

// None is no warm-up, or a MaxMoves of no moves, where 0 means the default.
const None = -1

// moveCap returns the cap on moves, whichever field sets it, or nil.
func (m *Model) moveCap() *int {
	switch {
	case m.MoveCap != nil || m.MaxMoves == 0:
		return m.MoveCap
	case m.MaxMoves == None:
		return new(0)
	}
	return new(m.MaxMoves)
}

func (m *Model) check() error {
	switch {
	case m.Mix == nil:
		return errors.New("the model has no mix")
	case m.Arrivals < 1 || m.Warmup < None:
		return fmt.Errorf("a model needs an arrival to count and a warm-up from 0, not %d and %d", m.Arrivals, m.Warmup)
	case m.Occupancy != 0 && !(m.Occupancy > 0 && m.Occupancy < 1):
		return fmt.Errorf("an occupancy of %v is not between 0 and 1", m.Occupancy)
	case m.Occupancy == 0 && (!(m.Load > 0) || math.IsInf(m.Load, 0)):
		return fmt.Errorf("a load of %v is not a positive number", m.Load)
	}
	return m.Holding.Err()
}

// source returns the stream of arrivals.
func (m *Model) source(seed uint64) (*traffic.Source, error) {
	pattern := m.Pattern
	if pattern.Shape == traffic.AllToAll {
		// Pairs that take turns would smooth each switch's arrivals. Equal Poisson streams between all pairs are these.
		pattern.Shape = traffic.UniformPairs
	}
	return traffic.NewSource(m.Fabric, pattern, m.Mix, seed)
}

// rate returns the arrivals in a mean holding time, if all were to be carried.
func (m *Model) rate() float64 {
	load := m.Load
	if m.Occupancy > 0 {
		load = m.Occupancy
	}
	return load * float64(m.Fabric.Ports*m.Fabric.Switches) / m.Mix.Mean()
}

// warmup returns the arrivals in its two halves. By default it lasts for 20
// holding times, after which e⁻²⁰ of the empty start remains, and twice that if
// they are not exponential.
func (m *Model) warmup() (first, second int64) {
	if m.Warmup != 0 {
		total := max(0, m.Warmup)
		return total / 2, total - total/2
	}
	first = max(1000, int64(20*m.rate()))
	if m.Holding == nil {
		return first, 0
	}
	return first, first
}

// StartsCold reports whether the warm-up is so short that over 1% of the counted arrivals meet a fabric that is
// still filling. That takes five holding times, or ten if they are not exponential. Losses then come out too low.
func (m *Model) StartsCold() bool {
	if m.Mix == nil || m.Occupancy > 0 { // steering to an occupancy fills the fabric first
		return false
	}
	filling := 5 * m.rate()
	if m.Holding != nil {
		filling *= 2
	}
	first, second := m.warmup()
	return filling-float64(first+second) > 0.01*float64(m.Arrivals)
}

// Calls returns the calls that a replication offers under Load, in order, those of the warm-up first.
func (m *Model) Calls(seeds Seeds) (*fabric.CallSet, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	source, err := m.source(seeds.Traffic)
	if err != nil {
		return nil, err
	}
	first, second := m.warmup()
	count := first + second + m.Arrivals
	if count > fabric.MaxCalls {
		return nil, fmt.Errorf("%d arrivals are past the limit of %d calls", count, fabric.MaxCalls)
	}
	calls := &fabric.CallSet{Calls: make([]fabric.Call, count), Capacity: m.Mix.Capacity(), Rounded: m.Mix.Rounded()}
	var a traffic.Arrival
	for i := range calls.Calls {
		source.Next(&a)
		calls.Calls[i] = a.Call
	}
	return calls, nil
}

// Seeds start a replication's random streams. Under Load, strategies that get the same seeds meet the same calls.
type Seeds struct{ Traffic, Timing, Strategy uint64 }

// SeedsOf derives the seeds of one replication from one seed.
func SeedsOf(seed uint64, replication int) Seeds {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(replication))
	random := rand.NewChaCha8(key)
	return Seeds{random.Uint64(), random.Uint64(), random.Uint64()}
}

// Replicate runs so many replications on every core, and pools them. The result
// depends on nothing but the arguments.
func Replicate(ctx context.Context, m *Model, seed uint64, replications int) (*Summary, error) {
	if replications < 1 {
		return nil, fmt.Errorf("%d replications are too few", replications)
	}
	run := Run
	if m.Splitting {
		run = Split
	}
	tallies := make([]*Tally, replications)
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range tallies {
		workers.Go(halt.Guard(func() (err error) {
			tallies[i], err = run(ctx, m, SeedsOf(seed, i))
			return err
		}))
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	summary := &Summary{NoLoss: m.NoLoss(), isCold: m.StartsCold()}
	for _, tally := range tallies {
		summary.Add(tally)
	}
	return summary, nil
}

// topology is for a model that has a mix.
func (m *Model) topology() *fabric.Topology { return m.Cabling.OrIdeal(m.Mix.Capacity()) }
