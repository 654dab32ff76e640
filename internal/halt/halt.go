// Package halt ends the wait for work that cannot be interrupted, such as one pass of a colorer over millions of calls.
package halt

import (
	"context"
	"fmt"
	"time"
)

// grace is how long work has to end by itself. It leaves time to clean up within two seconds.
const grace = time.Second

// Promptly returns what work returns, unless that takes long after the context is done. It then returns the
// context's error, and leaves work to end unheard. So work must change nothing outside itself once the context is done.
func Promptly[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	ended := make(chan result, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				ended <- result{err: fmt.Errorf("internal error: %v", fault)}
			}
		}()
		value, err := work()
		ended <- result{value, err}
	}()
	var r result
	select {
	case r = <-ended:
	case <-ctx.Done():
		select {
		case r = <-ended:
		case <-time.After(grace):
			r.err = context.Cause(ctx)
		}
	}
	return r.value, r.err
}
