package callfile

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

func TestDemandsBecomeCalls(t *testing.T) {
	for _, c := range []struct {
		opts        Options
		rates, want string
	}{
		{Options{}, "0.5 1/3", "[3 2] of 6"},
		{Options{Capacity: "400G"}, "100000Mbps 50%", "[1 2] of 4"},
		{Options{Load: big.NewRat(1, 1)}, "10 30", "[1 3] of 4"},
		{Options{Split: true}, "2.5", "[2 2 1] of 2"},
		{Options{Piece: "0.5"}, "0.75", "[2 1] of 4"},
		{Options{}, "2.5", "in:2: the rate is 2.5 links, above one link"},
		{Options{}, "5G", "in:2: this rate has a unit"},
		{Options{Capacity: "400GB"}, "5Gbps", "in: the rates are in bits"},
	} {
		s := newSeries(c.opts)
		text := "src,dst,bw\na,b," + strings.ReplaceAll(c.rates, " ", "\na,b,")
		if _, err := s.add("in", strings.NewReader(text), ledger.Calls); err != nil {
			t.Fatal(err)
		}
		f, err := s.only("in")
		got := fmt.Sprint(err)
		if err == nil {
			var rates []int64
			for _, call := range f.Calls.Calls {
				rates = append(rates, call.Rate)
			}
			got = fmt.Sprint(rates, " of ", f.Calls.Capacity)
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s gave %s, want %s", c.rates, got, c.want)
		}
	}
}

func TestChangedCallsFindTheirRows(t *testing.T) {
	f, err := ReadRoutes("in", strings.NewReader("src,dst,bw,middle\na,b,0.5,0\nc,d,1,0\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	f.Calls.Calls = []fabric.Call{{Ingress: 1, Egress: 1, Rate: 1}, f.Calls.Calls[0], {Egress: 1, Rate: 1}}
	if got, changed, err := f.demandsOfCalls(); !slices.Equal(got, demandList{1, 0, -1}) || !changed || err != nil {
		t.Error(got, changed, err)
	}
}
