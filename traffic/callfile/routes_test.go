package callfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestCallsAreMatched(t *testing.T) {
	for column, want := range map[string]string{"id": "[8 7]", "circuit": "would match them differently"} {
		header := "src,dst,bw," + column + ",middle\n"
		from, err := read(t, header+"a,b,0.5,y,0\na,b,0.5,x,0\n").Carry(read(t, header+"a,b,0.5,x,7\na,b,0.5,y,8\n"))
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(from.Middle)
		}
		if !strings.Contains(got, want) {
			t.Errorf("by %s: %s, want %s", column, got, want)
		}
	}
}

func TestWhatRoutesSayOfTheirFabric(t *testing.T) {
	f := read(t, "src,dst,bw,middle,uplink\na,b,0,1,0\na,b,1,10,2\nc,d,1,9,0\n")
	if middle, parallel, err := f.Fabric(); !slices.Equal(middle, []string{"9", "10"}) || parallel != 3 || err != nil {
		t.Error(middle, parallel, err)
	}
	if name, _, err := f.PlanNames(nil); err != nil || name(0) != "2" {
		t.Errorf("a plan does not count the row of zeros: %v", err)
	}
}
