package output

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/convert"
)

func read(t *testing.T, text string) *convert.File {
	t.Helper()
	f, err := convert.ReadRoutes("in", strings.NewReader(text), convert.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRoutesReplaceOlderOnes(t *testing.T) {
	f := read(t, "src,middle,dst,bw,uplink,note\na,7,b,0.50,1,=x\n")
	var out strings.Builder
	err := Routes(&out, f, fabric.Paths{Middle: []int32{2}}, []int32{1})
	if err != nil || out.String() != "ingress,egress,rate,note,middle,step\na,b,0.50,'=x,2,1\n" {
		t.Errorf("%q, %v", &out, err)
	}
	if err := Parts(io.Discard, f, nil); err == nil {
		t.Error("a call was written with no part")
	}
}

func TestCallsAndPlans(t *testing.T) {
	f := read(t, "src,dst,bw,middle\na,b,25%,0\n")
	var out strings.Builder
	steps := []fabric.Step{{}, {}}
	steps[0].Middle, steps[1].Middle = fabric.Interrupted, 3
	err := errors.Join(Calls(&out, f.Calls), Plan(&out, f, steps, strconv.Itoa, nil))
	if err != nil || out.String() != "ingress,egress,rate\na,b,0.25\nid,middle\n0,\n0,3\n" {
		t.Errorf("%q, %v", &out, err)
	}
}
