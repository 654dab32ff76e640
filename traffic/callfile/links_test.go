package callfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func TestUnitsOfCallsAndCables(t *testing.T) {
	for _, c := range []struct{ calls, cables, unit, want string }{
		{"src,dst,rate (Gbps)\na,a,300\n", "leaf,spine,speed\na,s,400000\n", "", `as in "speed (Mbps)"`},
		{"src,dst,rate (Gbps)\na,a,300\n", "leaf,spine,speed\na,s,400000\n", "Mbps", "a>a=0.75"},
		{"src,dst,rate\na,a,300000\n", "leaf,spine,speed (Gbps)\na,s,400\n", "Mbps", "a>a=0.75"},
		{"src,dst,rate\na,a,300\n", "leaf,spine,speed\na,s,400G\na,t,1000M\n", "", `use Options.Unit "Gbps" for that unit`},
		{"src,dst,rate\na,a,300\n", "leaf,spine,speed\na,s,400G\na,t,1000M\n", "Gbps", "a>a=0.75"},
		{"src,dst,rate\na,a,300000\n", "leaf,spine,speed\na,s,400G\na,t,1000M\n", "", "a>a=0.75"},
		{"src,dst,rate\na,a,30GB\n", "leaf,spine,speed\na,s,40GB\n", "", "a>a=0.75"},
	} {
		links, err := ReadLinks("links", strings.NewReader(c.cables), Options{Unit: c.unit})
		if err != nil {
			t.Fatal(err)
		}
		f, err := Read("in", strings.NewReader(c.calls), Options{Unit: c.unit, Links: links})
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && describe(f.Calls) != c.want {
			t.Errorf("%q on %q: %v, want %s", c.calls, c.cables, err, c.want)
		} else if err == nil && !slices.ContainsFunc(f.Notes, func(note string) bool { return strings.Contains(note, "to itself") }) {
			t.Errorf("%q: no word of the call to itself", c.calls)
		}
	}
}

func TestCallsKeepTheirIdentity(t *testing.T) {
	const swapped, inOrder = "[1 0]", "[0 1]"
	for _, c := range []struct{ column, old, now, id, want string }{
		{"Demand ID", "D1 D2", "D2 D1", "", swapped},
		{"flowId", "7 9", "9 7", "", swapped},
		{"customer", "Ann Bo", "Bo Ann", "", `use Options.ID "customer" for a match by that, or Options.ID "none"`},
		{"customer", "Ann Bo", "Bo Ann", "customer", swapped},
		{"customer", "Ann Bo", "Bo Ann", "none", inOrder},
		{"customer", "Ann Bo", "Ann Bo", "", inOrder},
		{"customer", "Ann Bo", "Cy Di", "", inOrder},
		{"customer", "Ann Bo", "Bo Bo", "", inOrder},
		{"Demand ID", "1 2", "1.0 2.0", "", "no value in common"},
		{"#", "D1 D2", "D2 D1", "", `use Options.ID "1" for`},
		{"cost", "1.5 2.5", "2.5 1.5", "", inOrder},
	} {
		old, now := strings.Fields(c.old), strings.Fields(c.now)
		routes := mustRead(t, fmt.Sprintf("%s,ingress,egress,rate,middle\n%s,a,x,0.5,0\n%s,a,x,0.5,1\n", c.column, old[0], old[1]), Options{})
		calls := mustRead(t, fmt.Sprintf("%s,src,dst,bw\n%s,a,x,0.5\n%s,a,x,0.5\n", c.column, now[0], now[1]), Options{ID: c.id})
		from, err := calls.Carry(routes)
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && fmt.Sprint(from.Middle) != c.want {
			t.Errorf("%+v: %v, %v", c, from, err)
		}
	}
}

func TestAColumnThatTellsTwinsApartIsAskedAbout(t *testing.T) {
	for routes, calls := range map[string]string{
		"who,src,dst,bw,middle\nA,a,x,0.5,0\nB,a,x,0.5,1\nA,b,y,1,0\n": "who,src,dst,bw\nB,a,x,0.5\nA,a,x,0.5\nA,b,y,1\n",
		"id,src,dst,bw,middle\nA,a,x,0.5,0\nB,a,x,0.5,1\n":             "Circuit,src,dst,bw\nB,a,x,0.5\nA,a,x,0.5\n",
		"flow_id,src,dst,bw,middle\n1,a,x,1,0\n2,b,y,1,0\n":            "flow_id,src,dst,bw\n1,b,y,1\n2,a,x,1\n",
	} {
		if _, err := mustRead(t, calls, Options{}).Carry(mustRead(t, routes, Options{})); err == nil || !strings.Contains(err.Error(), "use Options.ID") {
			t.Errorf("%q: %v", calls, err)
		}
	}
}

func TestWhatWouldPassForACallIsAskedAbout(t *testing.T) {
	checkRefusals(t, []reading{
		{"Traffic in Mbps\nsrc,dst,rate\na,b,200\n", Options{Capacity: "400G"}, `use Options.Unit "Mbps"`},
		{"ingress,egress,rate,middle,unit\na,b,300,0,Gbps\n", Options{Capacity: "100000"}, `as in Options.Capacity "100000Mbps"`},
		{"src,dst,rate\na,b,0.5\nTOTAL:,-,0.5\n", Options{}, "seems to be a total"},
		{"src,dst,rate\na,b,0.5\na,Subtotal,0.5\n", Options{}, "seems to be a total"},
		{"src,dst,rate\n#1,#2,0.9\n4,5,0.1\n", Options{}, "in:2: this looks like a row"},
	})
}

func TestForeignFilesAreNamed(t *testing.T) {
	checkRefusals(t, []reading{
		{"%PDF-1.7\n1 0 obj\n", Options{}, "a PDF document"},
		{"\x93NUMPY\x01\x00", Options{}, "numpy.savetxt"},
		{`<?xml version="1.0"?><graphml><graph/></graphml>`, Options{}, "GraphML"},
		{`<network><nodes><node id="a"/></nodes></network>`, Options{}, "not SNDlib's"},
		{`<network><demands><flow from="a" to="b"/></demands></network>`, Options{}, "<flow> is not SNDlib's"},
		{`{"PORT": {}, "VLAN": {}}`, Options{}, "may not be traffic at all"},
		{"digraph G {\n a -> b;\n}\n", Options{}, "Graphviz"},
	})
}

func TestCallsBetweenHostsOrSwitches(t *testing.T) {
	const (
		header    = "src,dst,rate\n"
		fastHosts = "lower,upper,capacity\nh0,a,800G\nh1,b,800G\nh2,b,100G\nh3,a,100G\nh3,b,100G\na,x,400G\nb,x,400G\n"
		open      = "lower,upper,capacity\np,a,1\np,b,1\na,x,1\nb,x,1\nq,a,1\n"
	)
	for _, c := range []struct{ calls, cables, want string }{
		{header + "a,b,50%\n", fastHosts, "a>b=0.5 on 0 hosts, 2 tiers, 400000000000/1"},
		{header + "h0,b,200\n", fastHosts, "h0>b=0.25 on 4 hosts, 2 tiers, 800000000000/1"},
		{"Nodes 4\nConnections 2\n0->1\n0->2\n", fastHosts, "h0>h1=0.5 h0>h2=0.125 on 4 hosts"},
		{"Nodes 9\nConnections 1\n0->8\n", fastHosts, "in:3: the cables have no host 8"},
		{header + "a,b,1\nh3,h0,1\n", fastHosts, "a>b=0.00125 h3@a>h0=0.000625 h3@b>h0=0.000625 on 5 hosts"},
		{header + "a,x,1\n", fastHosts, `in:2: "x" is a middle switch`},
		{header + "a,h9,1\n", fastHosts, `in:2: unknown switch or host "h9"`},
		{header + "p,q,1\n", open, "on 0 hosts, 3 tiers"},
		{header + "a,b,1\n", open, "on 0 hosts, 2 tiers"},
	} {
		links, err := ReadLinks("links", strings.NewReader(c.cables), Options{})
		if err != nil {
			t.Fatal(err)
		}
		f, err := Read("in", strings.NewReader(c.calls), Options{Links: links})
		if err == nil {
			err = f.Cabling.Takes(f.Calls)
		}
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s on %d hosts, %d tiers, %v", describe(f.Calls), f.Cabling.Count(fabric.HostTier), f.Cabling.Tiers(), f.LinkSpeed)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.calls, got, c.want)
		}
	}
}
