package search

import "context"

// A Budget ends a search after a number of steps, or when its context is done.
// A step is one look at one move, so it takes roughly constant time.
type Budget struct {
	ctx       context.Context
	left      int64
	untilPoll int64
	canceled  bool
	parent    *Budget
}

const pollEvery = 1 << 14

// NewBudget returns a budget of so many steps.
func NewBudget(ctx context.Context, steps int64) *Budget {
	return &Budget{ctx: ctx, left: steps}
}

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
		b.untilPoll, b.canceled = pollEvery, b.ctx.Err() != nil
	}
	for level := b; level != nil; level = level.parent {
		level.left -= int64(steps)
	}
	return b.left > 0 && !b.canceled
}
