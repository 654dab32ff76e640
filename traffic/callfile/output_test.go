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
	f, err := readRoutes("in", strings.NewReader(text), conversion{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRoutesReplaceOlderOnes(t *testing.T) {
	f := read(t, "src,middle,dst,bw,uplink,note\na,7,b,0.50,1,=x\n")
	var out strings.Builder
	err := writeRoutes(&out, f, fabric.Paths{Middle: []int32{2}}, []int32{1})
	if err != nil || out.String() != "ingress,egress,rate,note,middle,step\na,b,0.50,'=x,2,1\n" {
		t.Errorf("%q, %v", &out, err)
	}
	if err := writeParts(io.Discard, f, nil); err == nil {
		t.Error("a call was written with no part")
	}
}

func TestCallsAndPlans(t *testing.T) {
	f := read(t, "src,dst,bw,middle\na,b,25%,0\n")
	var out strings.Builder
	steps := []fabric.Step{{}, {}}
	steps[0].Middle, steps[1].Middle = fabric.Interrupted, 3
	err := errors.Join(writeCalls(&out, f.Calls), writePlan(&out, f, steps, strconv.Itoa, nil))
	if err != nil || out.String() != "ingress,egress,rate\na,b,0.25\nid,middle\n0,\n0,3\n" {
		t.Errorf("%q, %v", &out, err)
	}
}
