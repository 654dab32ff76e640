package callfile

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func read(t *testing.T, text string) *File {
	t.Helper()
	f, err := ReadRoutes("in", strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRoutesReplaceOlderOnes(t *testing.T) {
	f := read(t, "src,middle,dst,bw,uplink,note\na,7,b,0.50,1,=x\n")
	var out strings.Builder
	err := f.WriteSteps(&out, fabric.Paths{Middle: []int32{2}}, []int32{1})
	if err != nil || out.String() != "ingress,egress,rate,note,middle,step\na,b,0.50,'=x,2,1\n" {
		t.Errorf("%q, %v", &out, err)
	}
	if err := f.WriteParts(io.Discard, nil); err == nil {
		t.Error("a call was written with no part")
	}
}

func TestCallsAndPlans(t *testing.T) {
	f := read(t, "src,dst,bw,middle\na,b,25%,0\n")
	var out strings.Builder
	steps := []fabric.Step{{}, {}}
	steps[0].Middle, steps[1].Middle = fabric.Interrupted, 3
	err := errors.Join(WriteCalls(&out, f.Calls), f.WritePlan(&out, steps, strconv.Itoa))
	if err != nil || out.String() != "ingress,egress,rate\na,b,0.25\nid,middle\n0,\n0,3\n" {
		t.Errorf("%q, %v", &out, err)
	}
}
