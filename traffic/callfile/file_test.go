package callfile

import (
	"cmp"
	"errors"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

func TestChangedCallsKeepTheirRows(t *testing.T) {
	f := mustRead(t, "src,dst,bw,id,middle\na,x,0.25,one,7\nb,x,0.50,two,8\na,y,1.5,three,9\n", Options{Split: true})
	slices.SortStableFunc(f.Calls.Calls, func(a, b fabric.Call) int { return cmp.Compare(b.Rate, a.Rate) })
	if middle, err := f.Middle(); err != nil || !slices.Equal(middle, []int32{9, 8, 9, 7}) {
		t.Errorf("sorted: %v, %v", middle, err)
	}
	f.Calls.Calls[3].Rate *= 3
	f.Calls.Calls = append(f.Calls.Calls[1:], fabric.Call{Ingress: 1, Egress: 1, Rate: 1})
	const want = "ingress,egress,rate,id,middle\nb,x,0.5,two,0\na,y,0.5,three,0\na,x,0.75,one,0\nb,y,0.25,,0\n"
	if got := routesOf(t, f); got != want {
		t.Errorf("got %q", got)
	}
	if _, err := f.Middle(); err == nil {
		t.Error("a new call has a middle switch")
	}
}

func TestHandBuiltValues(t *testing.T) {
	own := &File{Calls: &fabric.CallSet{Capacity: 4, Calls: []fabric.Call{{Egress: 1, Rate: 1}}}}
	if got := routesOf(t, own); got != "ingress,egress,rate,middle\n0,1,0.25,0\n" {
		t.Errorf("got %q", got)
	}
	_, middleErr := own.Middle()
	_, spansErr := (&File{}).Spans()
	_, atErr := (&Series{}).At(0)
	for i, err := range []error{
		middleErr, spansErr, atErr, (&File{}).WriteRoutes(io.Discard, nil), WriteCalls(io.Discard, nil),
		WriteCalls(io.Discard, &fabric.CallSet{Calls: []fabric.Call{{Rate: 1}}}),
		WriteCalls(io.Discard, &fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Ingress: -1, Rate: 1}}}),
	} {
		if err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
}

func TestFilesReadAlike(t *testing.T) {
	var paths []string
	for i, text := range []string{"a,x,200\nb,y,100\n", "b,z,50\na,x,400/3\n"} {
		paths = append(paths, filepath.Join(t.TempDir(), "calls.csv"))
		if err := os.WriteFile(paths[i], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	series, err := ReadSeries(paths, Options{Capacity: "400"})
	if err != nil {
		t.Fatal(err)
	}
	files, err := series.Alike()
	if err != nil {
		t.Fatal(err)
	}
	want := []fabric.Call{{Ingress: 0, Egress: 0, Rate: 12}, {Ingress: 1, Egress: 1, Rate: 6}, {Ingress: 1, Egress: 2, Rate: 3}, {Ingress: 0, Egress: 0, Rate: 8}}
	if got := slices.Concat(files[0].Calls.Calls, files[1].Calls.Calls); !slices.Equal(got, want) || files[0].Calls.Capacity != 24 || files[1].Calls.Capacity != 24 {
		t.Errorf("got %v", got)
	}
	if got := routesOf(t, files[1]); got != "ingress,egress,rate,middle\nb,z,50,0\na,x,400/3,0\n" {
		t.Errorf("got %q", got)
	}
}

func TestNotes(t *testing.T) {
	for _, c := range []reading{
		{clean, Options{}, ""},
		{"Src,Dst,BW\na,b,1\n\n", Options{}, ""},
		{"Plan\n# May\nsrc;dst;bw\na;b;0,5\na;c;0\n", Options{},
			`in: read as a table from "src" to "dst" at the rates in "bw"; semicolons between cells; header on line 3; decimal commas; skipped the title "Plan", 1 comment, 1 zero demand`},
		{"src,dst,bw\na,b,0.5\na,c,2.5\nb,c,1\n", Options{Split: true}, "in: split 1 demand into 3 calls\nin: a piece of a whole link makes the fullest link 1 by itself, which hides what a failure or a missing middle switch costs; Options.Piece cuts smaller ones"},
		{"src,dst,bw\n1,b,1\n1.0,b,1\n", Options{}, `in: "1.0" and "1" count as different switches, though they differ only in case or spelling`},
		{"src,dst,bw\nA,b,1\nB,a,1\n", Options{}, ""},
		{"time,src,dst,bw\n5,a,b,1\n5,b,a,1\n", Options{}, ""},
		{"time,src,dst,bw\n1,a,b,0\n2,b,a,1\n", Options{SnapshotColumn: "time", Snapshot: 2}, "in: no demand in 1 of the 2 snapshots; skipped 1 zero demand"},
		{htsimText + "Failures 1\nfailure switch_type AGG switch_id 0 link_id 0\n", Options{Ports: 4},
			"in: read as an htsim connection matrix; passed over 1 trigger, so all flows run at once; passed over 1 failure, so the fabric is whole\nin: 1 demand runs from a switch to itself, and would cross a middle switch; Options.Folded drops such traffic"},
	} {
		if got := strings.Join(mustRead(t, c.text, c.opts).Notes, "\n"); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestTraceTimes(t *testing.T) {
	for text, want := range map[string][]Span{
		"start_time,duration\n5,2\n":                                      {{5, 7}},
		"Start (s),duration (ms)\n5,2\n":                                  {{5, 5.002}},
		"arrival,end_time\n5,7\n":                                         {{5, 7}},
		"time,start,end,duration\n9,5,8,2\n":                              {{5, 7}},
		"start,duration\n1700000000000000010,5\n1700000000000000000,10\n": {{10, 15}, {0, 10}},
		"start,end\n0,1\n1700000000000000000,1700000000000000001\n":       {{0, 1}, {17e17, 17e17 + 256}},
	} {
		header, rows, _ := strings.Cut(text, "\n")
		whole := header + ",src,dst,bw\n" + strings.ReplaceAll(rows, "\n", ",a,b,1\n")
		if got, err := mustRead(t, whole, Options{}).Spans(); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	if _, err := mustRead(t, "src,dst,bw,start,end\na,b,1,5,4\n", Options{}).Spans(); err == nil || err.Error() != "in:2: the call ends before it starts" {
		t.Error(err)
	}
}

func TestOneReadingServesEveryLoad(t *testing.T) {
	series := newSeries(Options{Load: big.NewRat(1, 1)})
	if _, err := series.add("in", strings.NewReader("a,b,30\n"), ledger.Calls); err != nil {
		t.Fatal(err)
	}
	half, err := series.WithLoad(big.NewRat(1, 2))
	if err == nil {
		half, err = half.WithLoad(big.NewRat(1, 4))
	}
	if err != nil {
		t.Fatal(err)
	}
	if f, err := half.At(0); err != nil || describe(f.Calls) != "a>b=0.25" {
		t.Errorf("%v, %v", f, err)
	}
}

func TestEveryRefusalIsAnError(t *testing.T) {
	errOf := func(_ *File, err error) error { return err }
	f, empty := mustRead(t, clean, Options{}), strings.NewReader("")
	_, inspectErr := Inspect("in", empty, Options{})
	_, linksErr := ReadLinks("in", empty, Options{})
	_, seriesErr := ReadSeries(nil, Options{Capacity: "x"})
	_, loadErr := (&Series{}).WithLoad(new(big.Rat))
	_, spansErr := f.Spans()
	_, pathsErr := f.Paths()
	_, _, fabricErr := f.Fabric()
	_, carryErr := f.Carry(f)
	for i, err := range []error{
		errOf(Read("in", empty, Options{})), errOf(ReadRoutes("in", empty, Options{})),
		inspectErr, linksErr, seriesErr, loadErr, spansErr, pathsErr, fabricErr, carryErr,
	} {
		if _, ok := errors.AsType[*Error](err); !ok {
			t.Errorf("case %d gave %T", i, err)
		}
	}
	both := errors.Join(&msg.Error{Cause: "one"}, &msg.Error{Cause: "two"})
	publish(&both)
	if first, ok := errors.AsType[*Error](both); !ok || first.Cause != "one" || both.Error() != "one\ntwo" {
		t.Errorf("two refusals became %v", both)
	}
}
