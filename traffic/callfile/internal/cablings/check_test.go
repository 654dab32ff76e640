package cablings

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A site is a Clos fabric with hosts, and some devices that are no part of it.
type site struct {
	rows     []string
	switches [fabric.TopTier + 1][]string
}

func (s *site) join(a, b string) { s.rows = append(s.rows, a+","+b) }

func drawSite(random *rand.Rand) *site {
	namings := [][3]string{{"leaf", "spine", "core"}, {"dc1-tor", "dc1-agg", "dc1-spine"}, {"leaf", "sw", "big"}, {"ea", "mi", "tp"}}
	naming, pods, s := namings[random.IntN(len(namings))], 1+random.IntN(2), &site{}
	name := func(tier fabric.Tier) string {
		s.switches[tier] = append(s.switches[tier], fmt.Sprint(naming[tier-1], len(s.switches[tier])+1))
		return s.switches[tier][len(s.switches[tier])-1]
	}
	for range pods {
		middles := []string{name(fabric.MiddleTier), name(fabric.MiddleTier)}
		for range 3 + random.IntN(3) {
			edge := name(fabric.EdgeTier)
			s.join(edge, middles[0])
			s.join(middles[1], edge)
			s.join(fmt.Sprint("web", len(s.rows)), edge)
			s.join(fmt.Sprint("web", len(s.rows)), edge)
		}
	}
	for plane := 0; pods > 1 && plane < 2; plane++ {
		top := name(fabric.TopTier)
		s.join(top, s.switches[fabric.MiddleTier][plane])
		s.join(top, s.switches[fabric.MiddleTier][plane+2])
	}
	strangers := []string{"nas01", "br0", "lb", "backup-agg9", "wan-core1", "spine-lb1"}
	if stranger := random.IntN(len(strangers) + 1); stranger < len(strangers) && !strings.Contains(strangers[stranger], naming[1][len(naming[1])-2:]) {
		s.join(strangers[stranger], s.switches[fabric.EdgeTier][0])
		s.join(strangers[stranger], s.switches[fabric.EdgeTier][1])
	}
	random.Shuffle(len(s.rows), func(i, j int) { s.rows[i], s.rows[j] = s.rows[j], s.rows[i] })
	return s
}

func (s *site) isReadRightly(l *Links) bool {
	for tier := fabric.EdgeTier; tier <= fabric.TopTier; tier++ {
		if !slices.Equal(slices.Sorted(slices.Values(l.names[tier])), slices.Sorted(slices.Values(s.switches[tier]))) {
			return false
		}
	}
	return true
}

func TestASiteIsReadRightlyOrAskedAboutWithTheRightOption(t *testing.T) {
	random, asked := rand.New(rand.NewPCG(3, 1)), 0
	const sites = 400
	for range sites {
		s := drawSite(random)
		text := table("Device A,Device B", strings.Join(s.rows, " "))
		links, err := Read("in", strings.NewReader(text), Options{})
		question, isQuestion := errors.AsType[*msg.Error](err)
		if !isQuestion {
			if err != nil || !s.isReadRightly(links) {
				t.Fatalf("%s\nis read as %s", text, described(text, Options{}))
			}
			continue
		}
		asked++
		isRight := func(r msg.Remedy) bool {
			links, err := Read("in", strings.NewReader(text), tiers(r.Settings[0].Value))
			return err == nil && s.isReadRightly(links)
		}
		if !slices.ContainsFunc(question.Remedies, isRight) {
			t.Fatalf("no advice gives %v: %v\n%s", s.switches, err, text)
		}
	}
	if asked == 0 || asked == sites {
		t.Errorf("asked about %d of %d", asked, sites)
	}
}

func TestWhatIsNoSwitchCarriesNoCalls(t *testing.T) {
	either := func(cables string) string { return table("Device A,Device B", cables) }
	const hosts = "p,a q,a b,r b,s "
	checkReadings(t, []reading{
		{either(hosts + "a,sw1 b,sw1 a,sw2 b,sw2 a,box1 b,box1"), Options{}, `use Options.Tiers "a*|b,sw*"`},
		{either("leaf1,p leaf1,q leaf2,r leaf2,s leaf1,box leaf2,box"), Options{}, "a server may be wired as it is"},
		{table("lower,upper", "leaf1,spine1 leaf2,spine1 leaf3,spine1 leaf1,box leaf2,box"), Options{}, "it joins 2 switches below"},
		{either("leaf1,spine1 leaf2,spine1 leaf1,spine-lb1 leaf2,spine-lb1"), Options{}, `"spine-lb1" would carry calls`},
		{table("lower,upper", "leaf1,spine1 leaf2,spine2 spine1,core1 spine2,core1 spine1,fw1 spine2,fw1"), Options{}, `"fw1" would carry calls as a top`},
		{table("leaf,spine", "a,spine1 b,spine1 c,spine1 a,lb1 b,lb1"), Options{}, `"lb1" would carry calls`},
		{table("leaf,spine", "a,spine1 b,spine1 c,spine1 a,spine2 b,spine2"), Options{}, "[spine1 spine2]"},
		{either("leaf1,nyc-spine1 leaf2,nyc-spine1 leaf1,lon-spine2 leaf2,lon-spine2 leaf1,N/A leaf2,N/A"), Options{}, "[nyc-spine1 lon-spine2]"},
		{either("leaf1,spine1 leaf2,spine1 leaf2,panel1 panel1,h1"), Options{}, `use Options.Tiers "leaf*,spine*"`},
		{either("leaf1,spine1 leaf2,x x,y y,spine1"), tiers("leaf*,spine*"), `"x" seems to be a patch panel`},
		{either("leaf1,spine1 leaf2,spine1 leaf2,x x,spine1"), tiers("leaf*,spine*"), "1 cable joining no neighboring tiers"},
		{either("leaf1,spine1 leaf2,spine1 leaf2,panel1 panel1,h1"), tiers("leaf*,spine*"), "[[] [leaf1 leaf2] [spine1] []]"},
		{either("a,x1 b,x2 x1,x3 x2,x3"), tiers("a|b,x*"), `use Options.Tiers "a*|b*,x1*|x2*,x3*"`},
		{table("lower,upper", "0,4 0,5 1,4 1,5 4,9 5,9"), Options{}, `use Options.Tiers "0-1,4-5,9"`},
	})
}

func TestOnlyACableOnAPathMustBeWhole(t *testing.T) {
	const fabric = "Device A,Port A,Device B,Port B,Speed\nleaf1,e1,spine1,e1,100G\nleaf2,e1,spine1,e2,100G\n"
	const both = "leaf1>spine1=100 leaf2>spine1=100."
	checkReadings(t, []reading{
		{fabric + "leaf1,Console,con1,p1,RS-232\n", Options{}, both},
		{fabric + "leaf1,e9,leaf2,e9,\n", Options{}, both},
		{fabric + "leaf1,e9,,,\nleaf2,e9,,,n/a\n,,,,\n", Options{}, "2 cables for management or outside the fabric"},
		{fabric + "spine1,e1,leaf1,e1,\n", Options{}, both},
		{fabric + "leaf1,e2,spine1,e3,\n", Options{}, `in:4: the cable between "leaf1" and "spine1" has no speed`},
		{fabric + "leaf1,e2,spine1,e3,\n", Options{Capacity: "25G"}, "leaf1>spine1=100 leaf1>spine1=25 "},
		{fabric + "leaf1,e2,spine1,e3,#N/A\n", Options{Capacity: "25G"}, `in:4: capacity "#N/A"`},
		{fabric + "spine1,e3,\"leaf1,leaf2\",,100G\n", Options{}, "in:4: this cable has several terminations"},
		{fabric + "leaf1,\"e7,e8\",leaf2,\"e7,e8\",100G\n", Options{}, both},
	})
}
