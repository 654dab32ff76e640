package wiring

import (
	"fmt"
	"strings"
	"testing"
)

// cablesIn words each cable of a file with its Gb/s, or else the error.
func cablesIn(text string) string {
	l, err := Read("in", strings.NewReader(text), Options{})
	if err != nil {
		return err.Error()
	}
	var cables []string
	for _, c := range l.Cables {
		state := "down"
		if !c.Down {
			bits, _ := l.Speeds[c.Speed].Size.Float64()
			state = fmt.Sprint(bits / 1e9)
		}
		cables = append(cables, l.Devices[c.Ends[0]].Name+"-"+l.Devices[c.Ends[1]].Name+" "+state)
	}
	return strings.Join(cables, ", ")
}

func TestEachFormatGivesItsCables(t *testing.T) {
	const tier = "Downlink_speed_Gbps 100\nRadix_Down 2\n"
	const fatTree = "Nodes 4\nTiers 2\nPodsize 4\nTier 0\n" + tier + "Radix_Up 1\nTier 1\n" + tier
	const ibnet = `Switch 8 "a"
		[1] "b"[1] # 4xQDR
		[2] "b"[2] # 2xHDR
		Switch 8 "b"
		[1] "a"[1] # 4xQDR`
	for text, want := range map[string]string{
		"lower,upper,capacity\na,b,400G\na,b,100G":         "a-b 400, a-b 100",
		`graph { a -- b -- c [speed="400G"] }`:             "a-b 400, b-c 400",
		"3 1 2\n2\n0 2 100Gbps 1000ns 0\n1 2 25Gbps 1us 0": "0-2 100, 1-2 25",
		ibnet:   "a-b 32, a-b 100",
		fatTree: "0-tor0 100, 1-tor0 100, 2-tor1 100, 3-tor1 100, tor0-agg0 100, tor1-agg0 100",
	} {
		if got := cablesIn(text); got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestOnePortHoldsOneCable(t *testing.T) {
	const first = "device_a,port_a,device_b,port_b,speed,status\na,Eth1,b,Eth2,100G,up\n"
	for second, want := range map[string]string{
		"a,Eth3,b,Eth4,100G,up":      "a-b 100, a-b 100",
		"a,Ethernet1,b,Eth2,100G,up": "a-b 100",
		"b,Eth2,a,Eth1,0.1T,up":      "a-b 100",
		"b,Eth2,a,Eth1,100G,down":    "a-b down",
		"a,Eth1,c,Eth2,100G,down":    "a-b 100, a-c down",
		"a,Eth1,c,Eth2,100G,up":      `in:3: port "eth1" of "a" has another cable on line 2`,
		"b,Eth2,a,Eth1,400G,up":      "in:3: this is the cable of line 2 again, but with another speed, state or side",
	} {
		if got, _, _ := strings.Cut(cablesIn(first+second), ";"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", second, got, want)
		}
	}
}

func TestRoleIsThatOfTheLastWordUnlessOneSetsItAside(t *testing.T) {
	for text, want := range map[string]Role{
		"l3leaf": Leaf, "storage-leaf1": Leaf, "leaf1-server2": Host, "h12": Host,
		"Super Spine": Core, "oob-leaf1": Aside, "monitor7": NoRole,
	} {
		if got := RoleIn(text); got != want {
			t.Errorf("%s: got role %d, want %d", text, got, want)
		}
	}
}
