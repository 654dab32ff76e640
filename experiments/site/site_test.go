package site_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange/online"
)

// read takes each file's content for its path.
func read(files site.Files, opts site.Options) (*site.Site, error) {
	files.Open = func(content string) (string, io.ReadCloser, error) {
		return "f", io.NopCloser(strings.NewReader(content)), nil
	}
	return site.Read(files, opts)
}

// Here ingress 0 is a, but egress 0 is b.
const (
	bothWays = "ingress,egress,rate\na,b,10\nb,a,10\n"
	links    = "switch,middle,capacity\na,s,10\nb,s,10\na,t,10\nb,t,10\n"
)

func TestACableFailsAtOneSwitchInBothDirections(t *testing.T) {
	for _, c := range []struct {
		links, cable string
		middle       int
	}{{links, "a,s", 0}, {"", "a,0", 2}} {
		opts := site.Options{Middle: c.middle}
		opts.Calls.Capacity = "10"
		s, err := read(site.Files{Calls: bothWays, Links: c.links}, opts)
		if err != nil {
			t.Fatal(err)
		}
		if err := s.FailCable(c.cable); err != nil {
			t.Fatal(err)
		}
		for _, sw := range []fabric.Switch{{}, {Index: 1}, {Side: fabric.Egress}, {Side: fabric.Egress, Index: 1}} {
			if isDown := s.Cabling.Capacity(sw, 0, 0) == 0; isDown != (s.Calls.Name(sw) == "a") {
				t.Errorf("after %s, %s is down: %v", c.cable, s.Calls.Describe(sw), isDown)
			}
		}
		if err := s.FailCable(c.cable); err == nil {
			t.Errorf("%s failed twice", c.cable)
		}
	}
}

func TestALiveFabricFailsTheSameCable(t *testing.T) {
	s, err := read(site.Files{Calls: bothWays, Links: links}, site.Options{})
	if err != nil {
		t.Fatal(err)
	}
	live, err := online.New(online.Config{Switches: 2, Capacity: s.Calls.Capacity, Cabling: s.Cabling})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := live.Fail(online.Cable(0, 0, 0)); err != nil {
		t.Fatal(err)
	}
	for _, link := range live.Links() {
		if link.Middle == 0 && s.Calls.Name(link.Switch) == "a" || len(live.Links()) != 6 {
			t.Errorf("%s still has its cable, among %d", s.Calls.Describe(link.Switch), len(live.Links()))
		}
	}
}

func TestOlderRoutesStandForTheFabric(t *testing.T) {
	const calls = "ingress,egress,rate\na,b,0.5\n"
	s, err := read(site.Files{Calls: calls, From: "ingress,egress,rate,middle,uplink,downlink\na,b,1/3,x,2,0\nc,d,1,y,0,0\n"}, site.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if s.Cabling.Middle() != 2 || s.Cabling.Parallel() != 3 || s.OldCalls != 2 || s.Previous.Rates[0]*3 != s.Calls.Capacity {
		t.Errorf("%+v, %+v", s.Cabling, s.Previous)
	}
	if _, err := read(site.Files{Calls: calls, From: "ingress,egress,rate,middle\n"}, site.Options{}); !errors.Is(err, site.ErrNoMiddle) {
		t.Error(err)
	}
}

func TestOnlyACallThatNoFailureCutOffIsBadInput(t *testing.T) {
	s, err := read(site.Files{Calls: bothWays, Links: links}, site.Options{})
	if err := errors.Join(err, s.FailCable("a,s"), s.FailSwitch("t")); err != nil {
		t.Fatal(err)
	}
	if problem, err := s.Problem(); err != nil || problem.CheckEachCall() == nil {
		t.Error(err)
	}
	s, _ = read(site.Files{Calls: bothWays, Links: "switch,middle,capacity\na,s,10\nb,t,10\n"}, site.Options{})
	if _, err := s.Problem(); err == nil || !strings.HasPrefix(err.Error(), "f:2:") {
		t.Error(err)
	}
}
