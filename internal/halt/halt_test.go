package halt

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestDeafWorkIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for lasts, want := range map[time.Duration]int{time.Second / 2: 7, time.Hour: 0} {
			ctx, cancel := context.WithCancel(t.Context())
			cancel()
			start := time.Now() // on the test's own clock
			got, err := Promptly(ctx, func() (int, error) {
				time.Sleep(lasts)
				return 7, nil
			})
			if got != want || errors.Is(err, context.Canceled) != (want == 0) || time.Since(start) >= 2*time.Second {
				t.Errorf("work of %v gave %d and %v after %v", lasts, got, err, time.Since(start))
			}
			time.Sleep(lasts)
		}
	})
}
