package rearrange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
)

// DefaultSteps is the budget of a search: about a second on mid-sized call sets.
const DefaultSteps = 120_000_000

// Options choose and bound a strategy. The zero value runs [Best].
type Options struct {
	Strategy string // the name of a built-in one, for Route and Overload

	// Middle is how many middle switches the fabric has. With 0, Route looks
	// for the fewest; otherwise a search stops as soon as the calls fit, and [FeigeSingh] takes no larger palette. On a
	// cabling, Route uses at most so many, and Overload always has them all.
	Middle int

	// Top is the same for a plane's top switches. On [fabric.Pods], Route looks for the fewest middle switches in a pod if
	// Middle is 0, and then for the fewest top switches in a plane if Top is 0. Three tiers take no smaller number than they have.
	Top int

	// PeakOnly spares Overload the leveling of the links below the fullest.
	PeakOnly bool

	// Steps bounds a search so that it repeats; 0 means [DefaultSteps].
	Steps int64
	// Time, if positive, bounds a search by the clock instead, and uses every core.
	Time time.Duration
	Seed uint64

	// Progress, unless nil, hears a search's best value so far and its lower
	// bound: middle switches from Route, and links from Overload.
	Progress func(best, bound float64)
}

func (o Options) check(goal Goal) error {
	if min(o.Middle, o.Top) < 0 || o.Steps < 0 || o.Time < 0 {
		return fmt.Errorf("none of Middle %d, Top %d, Steps %d and Time %v may be negative", o.Middle, o.Top, o.Steps, o.Time)
	}
	if goal == Congestion && (o.Middle < 1 || o.Middle > fabric.MaxLinks) {
		return fmt.Errorf("congestion needs from 1 to %d middle switches", fabric.MaxLinks)
	}
	return nil
}

// A Routing gives each call a middle switch.
type Routing struct {
	Strategy string
	Middle   []int32 // for each call, counted from 0
	fabric.Usage

	// Uplink and Downlink are each call's cables, where any pair of switches has several.
	Uplink, Downlink []int32
	// Over is each call's way above the middle switches, on three tiers.
	Over []fabric.Crossing

	// LowerBound is a number of middle switches that is proved necessary: by the
	// calls at ForcedBy, unless BySearch says that a complete search raised it: of the
	// routings, or of what one middle switch can carry at the prices of an LP.
	LowerBound int
	ForcedBy   fabric.Switch
	Cut        Cut
	BySearch   bool

	// On [fabric.Pods], middle switches count within a pod, and top switches within a plane. With Options.Middle planes,
	// or else MiddleUsed, TopBound top switches are proved necessary. TopGuarantee is ⌈2.25·K⌉, where Guarantee holds.
	TopBound, TopGuarantee int

	// Guarantee is Feige and Singh's, whatever the strategy: ⌈2.25·load⌉, and up to twice that in a general graph.
	// Parallel cables and a fill divide it. It is 0 on an irregular cabling, where it does not hold.
	Guarantee int

	// PeakBound, from Overload, is a load that some link of PeakForcedBy must reach.
	// PeakShare is that as a share of the link, and is the exact bound where cables differ.
	PeakBound    int64
	PeakShare    fabric.Share
	PeakForcedBy fabric.Switch
	PeakCut      Cut

	// Optimal is true only with a proof: from Route, that no routing takes fewer
	// middle switches; from Overload, that none has a lighter fullest link.
	Optimal bool
}

// Paths returns the routing as the verifier takes it.
func (r *Routing) Paths() fabric.Paths {
	return fabric.Paths{Middle: r.Middle, Uplink: r.Uplink, Downlink: r.Downlink, Over: r.Over}
}

// A NotRoutedError says that the calls were not routed on [Options.Middle], or on a cabling.
type NotRoutedError struct {
	Middle int
	Proved bool // that no routing exists; otherwise none was found
	reason string
}

const ruledOutBySearch = "every switch may fit alone, but a complete search ruled out all assignments"

func (e *NotRoutedError) Error() string {
	verdict := "no routing was found, but none is proved impossible"
	if e.Proved {
		verdict = "routing is proved impossible"
	}
	if e.Middle == 0 { // with any number
		return verdict + ": " + e.reason
	}
	return fmt.Sprintf("with m = %d, %s: %s", e.Middle, verdict, e.reason)
}

// Route assigns middle switches so that no link is overloaded. A search whose
// context is canceled returns its best routing so far. If the routing would
// need more than opts.Middle, the error is a [*NotRoutedError].
func (p *Problem) Route(ctx context.Context, opts Options) (*Routing, error) {
	strategy, err := p.Lookup(Sizing, opts.Strategy)
	if err != nil {
		return nil, err
	}
	return p.RouteWith(ctx, strategy, opts)
}

// RouteWith is [Problem.Route] by any strategy. If that fails, or overloads a
// link, the error is a [*StrategyError].
func (p *Problem) RouteWith(ctx context.Context, strategy Strategy, opts Options) (*Routing, error) {
	if err := opts.check(Sizing); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.kind.checkSizes(opts), p.CheckEachCall()); err != nil {
		return nil, err
	}
	small, err := p.withinFill()
	if err != nil {
		return nil, err
	}
	r, err := small.fit(ctx, strategy, opts)
	if err != nil {
		return nil, p.mentionFill(err)
	}
	return r, p.verifyWhole(small, r)
}

// fit is [Problem.RouteWith] where there is no fill.
func (p *Problem) fit(ctx context.Context, strategy Strategy, opts Options) (*Routing, error) {
	most := p.mostMiddle(opts.Middle)
	if most < math.MaxInt && p.bound().middle > most {
		return nil, &NotRoutedError{most, true, p.bound().explain(p.calls)}
	}
	var bounding sync.WaitGroup
	defer bounding.Wait()
	bounding.Go(halt.Quietly(func() { p.bound() })) // every result needs it, and it can share the wait
	r, err := p.solve(ctx, Sizing, strategy, opts)
	noRoom := errors.Is(err, ErrNoRoom) && most < math.MaxInt
	switch {
	case err != nil && !noRoom:
		return nil, err
	case r.LowerBound > most && (noRoom || r.MiddleUsed > most):
		return nil, &NotRoutedError{most, true, ruledOutBySearch}
	case noRoom:
		return nil, &NotRoutedError{most, false, r.Strategy + " found no room for some call"}
	case r.MiddleUsed < r.LowerBound:
		return nil, fmt.Errorf("internal error: %s took %d middle switches, below the bound %d", r.Strategy, r.MiddleUsed, r.LowerBound)
	case r.MiddleUsed > most:
		return nil, &NotRoutedError{most, false, fmt.Sprintf("%s took %d, and the lower bound is %d", r.Strategy, r.MiddleUsed, r.LowerBound)}
	}
	p.kind.boundTops(r, opts)
	r.Optimal = r.MiddleUsed == r.LowerBound && (r.TopBound == 0 || r.TopUsed == r.TopBound)
	return r, nil
}

// MostMiddle returns how many middle switches a routing may use, given [Options.Middle], or 0 for any number.
func (p *Problem) MostMiddle(asked int) int {
	if most := p.mostMiddle(asked); most < math.MaxInt {
		return most
	}
	return 0
}

func (p *Problem) mostMiddle(asked int) int { return min(cmp.Or(asked, math.MaxInt), p.cables.working) }

// Overload places every call on opts.Middle middle switches, and keeps the
// fullest link as light as the strategy can. Links may pass their capacity.
func (p *Problem) Overload(ctx context.Context, opts Options) (*Routing, error) {
	strategy, err := p.Lookup(Congestion, opts.Strategy)
	if err != nil {
		return nil, err
	}
	return p.OverloadWith(ctx, strategy, opts)
}

// OverloadWith is [Problem.Overload] by any strategy.
func (p *Problem) OverloadWith(ctx context.Context, strategy Strategy, opts Options) (*Routing, error) {
	if c := p.cables; !c.IsIdeal() {
		takesAll := opts.Middle == 0 || opts.Middle == c.Middle() || opts.Middle == c.working
		if c.Middle() == 0 || !takesAll {
			return nil, errors.New("congestion takes all of a cabling's middle switches, and needs their number")
		}
		opts.Middle = c.Middle()
		if err := c.unjoined(); err != nil {
			return nil, err
		}
	}
	if err := opts.check(Congestion); err != nil {
		return nil, err
	}
	r, err := p.solve(ctx, Congestion, strategy, opts)
	if err != nil {
		return nil, err
	}
	if _, hasFill := p.cables.Fill(); hasFill && p.cables.IsIdeal() { // a task on the ideal fabric has no topology to hold the fill
		if r.Usage, err = p.cables.Loads(p.calls, r.Paths(), nil); err != nil {
			return nil, internalError(err)
		}
	}
	p.setPeakBound(r, opts.Middle)
	gap := p.calls.Share(r.Fullest).Compare(r.PeakShare)
	r.Optimal = gap == 0
	if gap < 0 {
		return nil, fmt.Errorf("internal error: %s reached %v, below the bound %v", r.Strategy, p.calls.Share(r.Fullest), r.PeakShare)
	}
	return r, nil
}

// solve returns the bounds even with an error.
func (p *Problem) solve(ctx context.Context, goal Goal, s Strategy, opts Options) (*Routing, error) {
	opts.Strategy = s.Name
	task := &Task{Goal: goal, Calls: p.calls, Cabling: p.Cabling(), Options: opts, problem: p}
	paths, usage, err := task.ask(ctx, s)
	r := p.newRouting(s.Name, paths, usage)
	if task.proved > r.LowerBound {
		r.LowerBound, r.BySearch = task.proved, true
	}
	return r, err
}

// newRouting adds the bounds that hold without a search.
func (p *Problem) newRouting(strategy string, paths fabric.Paths, usage fabric.Usage) *Routing {
	r := &Routing{Strategy: strategy, Usage: usage, Guarantee: p.guarantee()}
	r.Middle, r.Uplink, r.Downlink, r.Over = paths.Middle, paths.Uplink, paths.Downlink, paths.Over
	fitting, _ := p.fitting()
	b := fitting.bound()
	r.LowerBound, r.ForcedBy, r.Cut = b.middle, b.at, b.cut
	return r
}

func (p *Problem) setPeakBound(r *Routing, middle int) {
	b := p.leastPeak(middle)
	r.PeakShare, r.PeakBound = b.share, b.share.Of(p.calls.Capacity)
	r.PeakForcedBy, r.PeakCut = b.at, b.cut
}

func (p *Problem) guarantee() int {
	p, eachCallFits := p.fitting()
	if !eachCallFits || !p.cables.regular {
		return 0
	}
	return p.kind.guarantee()
}
