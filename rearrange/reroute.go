package rearrange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
)

// A Change asks for a routing that is near an older one. Its strategy is [Best] or [Exact].
type Change struct {
	Options
	From *fabric.Previous

	// MaxMoves, unless nil, caps the calls that move.
	MaxMoves *int

	// Overload asks for the lightest fullest link that the moves can buy, and then for the fewest moves.
	Overload bool

	// Plan asks for the steps too. Within MaxMoves it prefers a routing that interrupts fewer calls.
	Plan bool
}

// A Rerouting is a routing that is near an older one. Optimal speaks of the moves: no routing whose
// links are all within their capacity, or with Overload as light as this one's, makes fewer.
type Rerouting struct {
	Routing
	Moved, MovedBound int

	// Lightest, with Overload, is true with a proof that no lighter fullest link is to be had for MaxMoves.
	Lightest bool

	Plan *Plan // if it was asked for
}

// A TooManyMovesError says that the calls were not routed within [Change.MaxMoves].
type TooManyMovesError struct{ Most, Found, Bound int }

func (e *TooManyMovesError) Error() string {
	if e.Bound > e.Most {
		return fmt.Sprintf("with a cap of %d on moves, routing is proved impossible: it takes at least %d", e.Most, e.Bound)
	}
	return fmt.Sprintf("with a cap of %d on moves, no routing was found, but none is proved impossible: the fewest found is %d, and the lower bound is %d", e.Most, e.Found, e.Bound)
}

// movesLeft returns how many calls may move besides some that must.
func (c Change) movesLeft(forced int) int {
	if c.MaxMoves == nil {
		return math.MaxInt
	}
	return *c.MaxMoves - forced
}

// A mover is one Change at work, on one kind of fabric.
type mover interface {
	move() (moved, error)
	// lighten is the first half of a change with Overload, which does not yet count the moves.
	lighten() fabric.Paths
}

// moved is what a mover finds, before the verifier has seen it.
type moved struct {
	paths      fabric.Paths
	bound      int // on the moves
	isLightest bool
	plan       *Plan
}

// Reroute keeps as many calls as it can on their old paths. The problem is on a cabling with a number of middle
// switches. Its errors are those of [Problem.Route], and [*TooManyMovesError].
func (p *Problem) Reroute(ctx context.Context, change Change) (*Rerouting, error) {
	if err := p.checkChange(change); err != nil {
		return nil, err
	}
	if change.Overload {
		return p.move(ctx, change)
	}
	return p.rerouteWithinFill(ctx, change)
}

func (p *Problem) checkChange(change Change) error {
	switch {
	case p.cables.Middle() == 0 || change.From == nil:
		return errors.New("rerouting needs an older routing, and a cabling with its number of middle switches")
	case cmp.Or(change.Strategy, Best) != Best && change.Strategy != Exact:
		return fmt.Errorf("only %s and %s can start from an older routing, and not %s", Best, Exact, change.Strategy)
	case change.MaxMoves != nil && *change.MaxMoves < 0:
		return errors.New("the cap on moves is negative")
	}
	if _, err := p.kind.uppers(); err != nil {
		return err
	}
	checkPaths := p.cables.uncarried
	if change.Overload {
		checkPaths = p.cables.unjoined
	}
	return cmp.Or(change.check(Sizing), change.From.Check(len(p.calls.Calls)), checkPaths())
}

// checkBound says so if the calls are proved not to fit, with no search.
func (p *Problem) checkBound() error {
	if b := p.bound(); b.middle > p.cables.working {
		return &NotRoutedError{p.cables.working, true, b.explain(p.calls)}
	}
	return nil
}

// move carries out a change on the whole cables, and puts the paths and any plan before the verifier.
func (p *Problem) move(ctx context.Context, change Change) (*Rerouting, error) {
	go halt.Quietly(func() { p.bound() })() // every result needs it, and it can share the wait
	a, stop := p.newAttempt(ctx, change.Options)
	defer stop()
	a.Middle = p.cables.Middle()
	found, err := p.kind.newMover(a, change).move()
	if err != nil {
		return nil, err
	}
	usage, err := p.cables.Loads(p.calls, found.paths, nil)
	r := &Rerouting{Routing: *p.newRouting(cmp.Or(a.Strategy, Best), found.paths, usage), Lightest: found.isLightest, Plan: found.plan}
	r.Moved, r.MovedBound = change.From.Moved(found.paths), found.bound
	r.Optimal = r.Moved == r.MovedBound
	if change.Overload {
		p.setPeakBound(&r.Routing, a.Middle)
	} else if usage.Overloaded > 0 {
		err = &fabric.OverloadError{Calls: p.calls, Usage: usage, Cabling: p.cables.Topology}
	}
	if err == nil && r.Moved < r.MovedBound {
		err = fmt.Errorf("%d moves are below the bound %d", r.Moved, r.MovedBound)
	}
	if err == nil && r.Plan != nil {
		r.Plan.Interrupted, err = p.cables.Replay(p.calls, change.From, r.Plan.Steps, found.paths, p.ceiling(p.calls.Share(usage.Fullest)))
	}
	if err != nil {
		return nil, internalError(err)
	}
	return r, nil
}
