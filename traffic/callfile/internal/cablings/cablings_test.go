package cablings

import (
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/wiring"
)

type Options = wiring.Options

// A reading is a file, and the capacities or the part of an error that it must give.
type reading struct {
	text string
	opts Options
	want string
}

// cablesOf returns the capacities of the first switch's cables, in hundredths of the fastest, or else the error.
func cablesOf(text string, opts Options) string {
	links, err := Read("in", strings.NewReader(text), opts)
	if err != nil {
		return err.Error()
	}
	cabling, err := links.Cabling(100)
	if err != nil {
		return err.Error()
	}
	var capacities []int64
	for c := range cabling.Cables(fabric.Switch{}) {
		capacities = append(capacities, c.Capacity)
	}
	return fmt.Sprint(capacities)
}

func checkCables(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		if got := cablesOf(r.text, r.opts); !strings.Contains(got, r.want) {
			t.Errorf("%q:\n got %s\nwant %s", r.text, got, r.want)
		}
	}
}

func TestStatesUnderAnyName(t *testing.T) {
	with := func(columns, first, second string) string {
		return "leaf,spine,speed," + columns + "\nl,s1,1," + first + "\nl,s2,1," + second + "\n"
	}
	checkCables(t, []reading{
		{with("operStatus", "up", "lowerLayerDown"), Options{}, "[100 0]"},
		{with("Admin State,Link Status", "enabled,up/up", "enabled,Not Connected"), Options{}, "[100 0]"},
		{with("enabled", "TRUE", "FALSE"), Options{}, "[100 0]"},
		{with("failed", "0", "1"), Options{}, "[100 0]"},
		{with("Zustand", "up", "down"), Options{}, `use Options.Status "Zustand" for the cables' states, or Options.Status "none"`},
		{with("Zustand", "up", "down"), Options{Status: []string{"Zustand"}}, "[100 0]"},
		{with("status,lit", "up,yes", "up,no"), Options{}, `use Options.Status "status,lit" for the cables' states, or Options.Status "status"`},
		{with("in service", "1", "0"), Options{}, `in:3: "in service" says "0"`},
		{with("notes", "new optic", "down since May"), Options{}, `in:3: "notes" says "down since May"`},
		{with("Out of service", "no", "yes"), Options{Status: []string{"Out of service"}}, "[100 0]"},
		{with("Alarm state", "inactive", "active"), Options{Status: []string{"Alarm state"}}, "[100 0]"},
		{with("ifOperStatus", "up(1)", "down(2)"), Options{}, "[100 0]"},
		{with("Link", "UP", "NO-CARRIER"), Options{}, "may mean that this cable is down"},
		{with("health", "green", "red"), Options{}, "may mean that this cable is down"},
		{with("spare", "yes", "no"), Options{}, "say it in a column named status"},
		{with("spare", "yes", "no"), Options{Status: []string{"spare"}}, "is not up or down"},
		{with("BGP state,pfc_enabled,FEC,Status date", "Established,false,on,2026-01-01", "Established,false,off,2026-01-02"), Options{}, "[100 100]"},
		{with("time", "10:00", "10:05"), Options{}, `more than one "time"`},
		{with("status", "up", "flapping"), Options{}, `in:3: status "flapping" is not up or down`},
		{with("Zustand,rack,type,breakout", "up,0,DAC,no", "up,1,AOC,no"), Options{}, "[100 100]"},
	})
}

func TestAPortHoldsOneCable(t *testing.T) {
	const top = "leaf,Leaf Port,spine,Spine Port,speed,status\nl,e1,s1,e1,1,up\n"
	checkCables(t, []reading{
		{top + "l,E1,s1,e1,1,up\n", Options{}, "[100]"},
		{top + "l,Ethernet7,s1,Eth7,1,up\nl,Eth7,s1,Et7,1,up\n", Options{}, "[100 100]"},
		{top + "l,e2,s1,e2,1,up\n", Options{}, "[100 100]"},
		{top + "l,,s1,,1,up\nl,,s1,,1,up\n", Options{}, "[100 100 100]"},
		{top + "l,e1,s2,e1,1,planned\n", Options{}, "[100 0]"},
		{top + "l,e1,s2,e1,1,up\n", Options{}, `in:3: port "e1" of "l" has another cable on line 2`},
		{top + "k,e1,s1,e1,1,up\n", Options{}, `in:3: port "e1" of "s1" has another cable on line 2`},
		{top + "l,e1,s1,e1,1,down\n", Options{}, "in:3: this is the cable of line 2 again"},
		{"leaf,port,spine,port,speed\nl,1,s,1,1\nl,1,s,1,1\nl,2,s,2,1\n", Options{}, "[100 100]"},
		{"leaf,spine,speed,interface\nl,s,1,QSFP28\nl,s,1,QSFP28\n", Options{}, "[100 100]"},
	})
}

func TestCapacitiesAreRoundedDown(t *testing.T) {
	checkCables(t, []reading{{"switch,middle,capacity\na,x,3\na,y,2\n", Options{}, "[100 66]"}})
}
