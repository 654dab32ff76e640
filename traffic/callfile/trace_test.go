package callfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestTimes(t *testing.T) {
	for _, c := range []struct{ columns, cells, want string }{
		{"start,duration", "0.1,0.2", "[0.1 0.3]"},
		{"start (s),duration (ms)", "1,500", "[1 1.5]"},
		{"start,end", "0:01:00,0:02:00", "[60 120]"},
		{"start,duration", "1700000000000000001,1", "[0 1]"},
		{"start,end", "2,1", "in:2: the call ends before it starts"},
		{"start,x", "2,1", `no "duration" or "end" column`},
	} {
		text := "src,dst,bw,middle," + c.columns + "\na,b,1,0," + c.cells
		f, err := ReadRoutes("in", strings.NewReader(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(traceTimes(f)); !strings.Contains(got, c.want) {
			t.Errorf("%s gave %s, want %s", c.cells, got, c.want)
		}
	}
}
