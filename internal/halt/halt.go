// Package halt keeps goroutines from ending the program badly: it turns their panics into errors, and ends
// the wait for work that cannot be interrupted, such as one pass of a colorer over millions of calls.
package halt

import (
	"context"
	"fmt"
	"io"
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
	go Quietly(func() {
		var r result
		r.err = Guard(func() (err error) {
			r.value, err = work()
			return err
		})()
		ended <- r
	})()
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

// Guard returns work that gives an error where it would panic. Every goroutine's work passes through it.
func Guard(work func() error) func() error {
	return func() (err error) {
		defer func() {
			if fault := recover(); fault != nil {
				err = fmt.Errorf("internal error: %v", fault)
			}
		}()
		return work()
	}
}

// Quietly returns work that ends where it would panic. It is for work whose failure shows elsewhere, or does not matter.
func Quietly(work func()) func() {
	return func() {
		defer func() { _ = recover() }()
		work()
	}
}

// Writer returns one that fails once the context is done.
func Writer(ctx context.Context, w io.Writer) io.Writer { return stoppable{ctx, w} }

type stoppable struct {
	ctx context.Context
	io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if s.ctx.Err() != nil {
		return 0, context.Cause(s.ctx)
	}
	return s.Writer.Write(p)
}
