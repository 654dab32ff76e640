package cablings

import (
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// table writes cables such as "a,x b,x" under a header.
func table(header, cables string) string {
	return header + "\n" + strings.Join(strings.Fields(cables), "\n") + "\n"
}

func tiers(patterns string) Options { return Options{Tiers: strings.Split(patterns, ",")} }

func TestTiersWhereEachCableRises(t *testing.T) {
	rising := func(cables string) string { return table("lower,upper", cables) }
	checkReadings(t, []reading{
		{rising("a,x b,x"), Options{}, "[[] [a b] [x] []]"},
		{rising("leaf1,m leaf2,n m,t n,t"), Options{}, "[[] [leaf1 leaf2] [m n] [t]]"},
		{rising("n10,a n9,b a,x b,x"), Options{}, "[[n9 n10] [a b] [x] []]"},
		{rising("p,a q,b a,x b,y x,t y,t c,y"), Options{}, "[[p q] [a b c] [x y] [t]]"},
		{rising("p,leaf1 p,leaf2 leaf1,x leaf2,x"), Options{}, "[[p] [leaf1 leaf2] [x] []]"},
		{rising("a,x a,y x,t y,t"), Options{}, "may be hosts or edge switches"},
		{rising("a,x a,y x,t y,t"), tiers("a,x|y,t"), "[[] [a] [x y] [t]]"},
		{rising("leaf1,m m,t t,u"), Options{}, `in:4: "u" is in a fourth tier`},
		{rising("leaf1,m m,t t,u"), tiers("leaf1,m,t"), "1 cable joining no neighboring tiers"},
		{rising("a,x b,x a,b"), Options{}, "is in no one tier"},
		{rising("leaf1,spine1 leaf2,spine1 leaf1,leaf2"), Options{}, "1 cable within a tier"},
		{rising("p,a a,x b,y"), Options{}, "has more or fewer tiers"},
		{rising("a,server1 b,server1"), Options{}, "would carry calls"},
	})
}

func TestTiersWhereEndsComeInEitherOrder(t *testing.T) {
	either := func(cables string) string { return table("Device A,Device B", cables) }
	const hosts = "p,a q,a b,r b,s "
	checkReadings(t, []reading{
		{either("spine1,leaf1 leaf2,spine1 core1,spine1"), Options{}, "[[] [leaf1 leaf2] [spine1] [core1]]"},
		{either("tor1,leaf1 spine1,leaf1"), Options{}, "[[] [tor1] [leaf1] [spine1]]"},
		{either("a,x b,x a,y y,b"), Options{}, "no name, role or host"},
		{either("a,x b,x a,y y,b"), tiers("A|b,[xy]"), "[[] [a b] [x y] []]"},
		{either("1,3 3,2 2,10"), tiers("1-2,3-10"), "[[] [1 2] [3 10] []]"},
		{either("a,x b,x"), tiers("a|b,z*"), `"z*" in Options.Tiers matches no switch`},
		{either("a,x b,x"), tiers("*,x"), `puts "x" in two tiers`},
		{either("a,x b,x"), tiers("a"), "two or three tiers"},
		{either(hosts + "a,x x,b"), Options{}, "[[p q r s] [a b] [x] []]"},
		{either(hosts + "a,x x,b a,b"), Options{}, "1 cable within a tier"},
		{either(hosts + "a,x a,y b,z b,w x,t t,z y,u u,w"), Options{}, "[t u]]"},
		{either(hosts + "a,x x,b a,y y,b c,x c,y"), Options{}, `"c" joins the middle switches of only one pod`},
		{either(hosts + "a,x x,b a,y y,b x,h1"), Options{}, "may be above or below it"},
		{either("c,x d,y a,x a,y"), Options{}, "may be a host or an edge switch"},
		{either("leaf1,spine1 leaf2,spine1 leaf1,h1 leaf2,h1"), Options{}, `use Options.Tiers "leaf*,spine*"`},
		{either("leaf1,spine1 leaf2,spine1 leaf1,fw leaf2,fw"), Options{}, `use Options.Tiers "leaf*,spine*" for 2 edge switches, 1 middle switch and no path through "fw"`},
		{either("leaf1,spine1 leaf2,spine1 c,spine1"), Options{}, "may be a host or an edge switch"},
		{either("leaf1,panel1 panel1,spine1"), Options{}, "patch panel"},
	})
}

func TestACableListedFromBothEndsIsOne(t *testing.T) {
	either := func(cables string) string { return table("src,dst,speed", cables) }
	const both = "leaf1,spine1,1 spine1,leaf1,1 "
	checkReadings(t, []reading{
		{either(both + "spine1,leaf2,1 leaf2,spine1,1 leaf2,h1,1"), Options{}, "h1>leaf2=100 leaf1>spine1=100 leaf2>spine1=100."},
		{either(both + both), Options{}, "] leaf1>spine1=100 leaf1>spine1=100."},
		{either("spine1,leaf1,1 spine1,leaf1,1"), Options{}, "] leaf1>spine1=100 leaf1>spine1=100."},
		{either(both + "leaf2,spine1,1"), Options{}, "may be one cable or two"},
		{either(both + "spine1,leaf1,1"), Options{}, "may be one cable or two"},
		{either("leaf1,spine1,1 spine1,leaf1,2"), Options{}, "may be one cable or two"},
	})
}

func TestSpeedsAreNeverOverlooked(t *testing.T) {
	twoColumns := Options{Options: ledger.Options{Columns: []string{"leaf", "spine"}}}
	checkReadings(t, []reading{
		{table("leaf,spine", "a,x"), Options{Capacity: "400G"}, `took Options.Capacity "400G" for 1 cable`},
		{table("leaf,spine", "a,x"), Options{Capacity: "0"}, "not a positive amount"},
		{table("leaf,spine,speed", "a,x,400 b,x,fast"), Options{Capacity: "400"}, `in:3: capacity "fast"`},
		{table("leaf,spine,size", "a,x,400 b,x,100"), Options{}, `use Options.Columns "leaf,spine,size" for those speeds`},
		{table("leaf,spine,optic", "a,x,100GBASE-SR4"), Options{}, `"optic" says "100GBASE-SR4"`},
		{table("leaf,spine,size", "a,x,400 b,x,100"), twoColumns, "a>x=100 b>x=100."},
	})
}

func TestSurveyFindsWhatIsDownOrMissing(t *testing.T) {
	text := table("lower,upper,capacity", "h0,a,1 h1,a,1 h2,b,1 a,x,1 a,y,0 b,x,1 b,y,1 c,x,1 x,t,2")
	links, err := Read("in", strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	const want = "{a table 3 1 [{3 map[1:3] [] [] 1/2 2/1 []} {2 map[1:4] [[a y]] [[c y]] 3/2 3/2 [y]} {1 map[2:1] [] [] <nil> <nil> []}]"
	if got := fmt.Sprint(links.Survey()); !strings.HasPrefix(got, want) {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestTheSpeedOfBareCapacities(t *testing.T) {
	for capacity, want := range map[string]string{"100": "100000000000/1", "100M": "100000000/1", "1": "<nil>", "10000": "<nil>"} {
		links, err := Read("in", strings.NewReader(table("lower,upper,capacity", "h0,a,"+capacity+" a,x,"+capacity)), Options{})
		if err != nil || fmt.Sprint(links.Speed()) != want {
			t.Errorf("%s: %v, want %s", capacity, err, want)
		}
	}
}
