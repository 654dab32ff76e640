// Package meter lets long work tell how far it has got. The listener travels in a context,
// so that it reaches a search or a simulator through the calls in between.
package meter

import "context"

// A Meter hears the share of some work that is done, from 0 to 1.
type Meter func(share float64)

type key struct{}

// With returns a context whose work reports to m.
func With(ctx context.Context, m Meter) context.Context { return context.WithValue(ctx, key{}, m) }

// Of returns the meter to report to. It is never nil.
func Of(ctx context.Context) Meter {
	if m, ok := ctx.Value(key{}).(Meter); ok {
		return m
	}
	return func(float64) {}
}

// Part returns a context for the stage of the work that lies between two shares.
func Part(ctx context.Context, from, to float64) context.Context {
	whole := Of(ctx)
	return With(ctx, func(share float64) { whole(from + share*(to-from)) })
}

// Nth returns a context for one of so many equal stages, counted from 0.
func Nth(ctx context.Context, stage, stages int) context.Context {
	return Part(ctx, float64(stage)/float64(stages), float64(stage+1)/float64(stages))
}

// Muted returns a context for steps whose own progress says nothing of the whole.
func Muted(ctx context.Context) context.Context { return With(ctx, func(float64) {}) }
