package search

import (
	"context"

	"github.com/closfab/closfab/internal/meter"
)

// A Budget ends a search after a number of steps, or when its context is done.
// A step is one look at one move, so it takes roughly constant time.
type Budget struct {
	ctx       context.Context
	left      int64
	untilPoll int64
	canceled  bool
	parent    *Budget

	meter meter.Meter // or nil
	whole int64       // the steps of which it hears a share
}

const pollEvery = 1 << 14

// NewBudget returns a budget of so many steps.
func NewBudget(ctx context.Context, steps int64) *Budget {
	return &Budget{ctx: ctx, left: steps}
}

// Report has a meter hear how much of the budget is spent.
func (b *Budget) Report(m meter.Meter) { b.meter, b.whole = m, b.left }

// Context returns the context that ends the budget.
func (b *Budget) Context() context.Context { return b.ctx }

// Left returns the steps that have not been spent.
func (b *Budget) Left() int64 { return b.left }

// Done reports whether the budget has ended. It spends nothing.
func (b *Budget) Done() bool { return b.left <= 0 || b.ctx.Err() != nil }

// Part returns a budget of at most so many steps, which are spent from b too.
func (b *Budget) Part(steps int64) *Budget {
	return &Budget{ctx: b.ctx, left: min(steps, b.left), parent: b}
}

// Spend counts steps, and reports whether the search may go on.
func (b *Budget) Spend(steps int) bool {
	b.untilPoll -= int64(steps)
	if b.untilPoll < 0 {
		b.poll()
	}
	for level := b; level != nil; level = level.parent {
		level.left -= int64(steps)
	}
	return b.left > 0 && !b.canceled
}

func (b *Budget) poll() {
	b.untilPoll, b.canceled = pollEvery, b.ctx.Err() != nil
	for level := b; level != nil; level = level.parent {
		if level.meter != nil {
			level.meter(1 - float64(level.left)/float64(level.whole))
		}
	}
}
