package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"testing"
)

func TestOnlyANeedPastTheLimitIsRefused(t *testing.T) {
	limit := Limit{2e9, "the job"}
	if err := limit.Check(2e9); err != nil {
		t.Error(err)
	}
	const want = "takes about 2.5 GB of memory, past the limit of 2.0 GB that the job leaves"
	if got := fmt.Sprint(limit.Check(2.5e9)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestCollectorHeedsTheLimitUnlessTheUserSetOne(t *testing.T) {
	const before = 5e9
	original := debug.SetMemoryLimit(before)
	defer debug.SetMemoryLimit(original)
	for _, c := range []struct {
		users string
		bytes float64
		want  int64
	}{{"", 10e9, 6e9}, {"5GiB", 10e9, before}, {"", math.Inf(1), before}} {
		t.Setenv("GOMEMLIMIT", c.users)
		Limit{Bytes: c.bytes}.Heed()
		if got := debug.SetMemoryLimit(before); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
