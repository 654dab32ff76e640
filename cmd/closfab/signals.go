package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/closfab/closfab/internal/halt"
)

// interruptible returns a context that Ctrl-C or SIGTERM cancels, with an
// [exitError] as its cause. A second Ctrl-C ends the program at once.
func interruptible() (context.Context, func()) {
	return watch(func(signals chan os.Signal) {
		signal.Stop(signals)
		signal.Notify(signals, syscall.SIGTERM)
	}, os.Interrupt, syscall.SIGTERM)
}

// holdSignals is for work that stops promptly, and must clean up however often it is told to stop.
func holdSignals() (context.Context, func()) {
	if signal.Ignored(syscall.SIGHUP) { // as under nohup
		return watch(func(chan os.Signal) {}, os.Interrupt, syscall.SIGTERM)
	}
	return watch(func(chan os.Signal) {}, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
}

func watch(afterFirst func(chan os.Signal), which ...os.Signal) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals, done := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, which...)
	go halt.Quietly(func() {
		defer close(done)
		select {
		case got := <-signals:
			number, _ := got.(syscall.Signal)
			cancel(exitError{128 + int(number), errors.New("interrupted")})
			afterFirst(signals)
		case <-ctx.Done():
		}
	})()
	return ctx, func() {
		cancel(nil)
		<-done
		signal.Stop(signals)
	}
}
