package callfile

import (
	"reflect"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic"
)

func TestTablesAndMatricesGiveTheirFlows(t *testing.T) {
	both := []int32{0, 1}
	for text, want := range map[string][]traffic.Flow{
		"# a remark\nSource\tDst\tSize\tid\tafter\tstart\na\tb\t1KiB\tx\ty\t2ms\nb\ta\t2.5e3\ty": {
			{Src: 0, Dst: 1, Bytes: 1024, Start: 0.002, After: []int32{1}}, {Src: 1, Dst: 0, Bytes: 2500},
		},
		"My flows\nsrc;dst;Size (MB);start (ms)\n0;1;1,5;2,5":              {{Dst: 1, Bytes: 1.5e6, Start: 0.0025}},
		"id,src,dst,bytes,after\n1,0,1,\"1,000,000\",\n2,1,0,1,1.0":        {{Dst: 1, Bytes: 1e6}, {Src: 1, Bytes: 1, After: []int32{0}}},
		"src dst bytes id after\n0 1 5 a\n1 0 6 b a":                       {{Dst: 1, Bytes: 5}, {Src: 1, Bytes: 6, After: []int32{0}}},
		"1\n2 1 3 100 2000 2\n3 1 3 100 1500 2.5\n\nFirst line: the count": {{Dst: 1, Bytes: 2000, Start: 2}, {Src: 2, Dst: 1, Bytes: 1500, Start: 2.5}},
		`Nodes 2
		0->1 start 5000000 size 1 send_done_trigger 1 recv_done_trigger 2
		0->1 start 0 size 2 send_done_trigger 1 recv_done_trigger 2
		1->0 trigger 1 size 3
		1->0 trigger 1 size 4
		1->0 trigger 2 size 5
		trigger id 1 multishot
		trigger id 2 barrier count 2`: {
			{Dst: 1, Bytes: 1, Start: 5e-6}, {Dst: 1, Bytes: 2},
			{Src: 1, Bytes: 3, After: both, Quorum: 1}, {Src: 1, Bytes: 4, After: both, Quorum: 2}, {Src: 1, Bytes: 5, After: both, Quorum: 2},
		},
	} {
		if f, err := ReadFlows("f", strings.NewReader(text)); err != nil {
			t.Error(err)
		} else if !reflect.DeepEqual(f.flows, want) {
			t.Errorf("got %+v, want %+v", f.flows, want)
		}
	}
}

func TestFaultsHaveTheirLines(t *testing.T) {
	for text, want := range map[string]string{
		"":                                            "f: expected a header",
		"src,dst,bytes":                               "f: there are no flows",
		"src,dst,rate\n0,1,1":                         "f:1: expected a header",
		"src,dst,bytes,start_at\n0,1,1,5":             `f:1: the column "start_at" may say when`,
		"src;dst;bytes\n0;1;1.500":                    `f:2: "1.500" is ambiguous`,
		"src,dst,bytes,size\n0,1,1,5":                 `f:1: the columns "bytes" and "size"`,
		"src,dst,bytes\n0,1,1,000":                    "f:2: 4 fields under 3 columns",
		"src,dst,bytes\n0,1":                          `f:2: "" is not a number of bytes`,
		"src,dst,bytes\n0,1,64M":                      `f:2: "64M" is not a number of bytes`,
		"src,dst,bytes\n0,1,NaN":                      `f:2: "NaN" is not`,
		"src,dst,bytes\n0,,1":                         "f:2: a flow needs both",
		"src,dst,bytes,start\n0,1,1,-1":               "f:2: start: ",
		"src,dst,bytes,start\n0,1,1,1700000000":       "f:2: a start of 1.7e+09 seconds",
		"id,src,dst,bytes\na,0,1,1\n\na,0,1,1":        `f:4: the id "a" is also that of line 2`,
		"id,src,dst,bytes,after\na,0,1,1,b":           `f:2: after: no flow has the id "b"`,
		"Nodes 2\n0->2 start 0 size 1":                "f:2: host 2 is not among",
		"Connections 2\n0->1 start 0 size 1":          "f:1: 2 connections are declared",
		"0->1 size 1":                                 "f:1: a flow needs a size, and either",
		"0->1 start 0 sise 1":                         `f:1: unknown word "sise"`,
		"0->1 trigger 1 size 1":                       "f:1: no line declares trigger 1",
		"0->1 trigger 1 size 1\ntrigger id 1 oneshot": "f:1: the flow never starts",
		"Nodes 2\ntrigger id 1 barrier":               "f:2: a barrier needs a count",
		"Nodes 2\nfailure switch_type TOR":            "f:2: expected failure switch_type AGG",
	} {
		if _, err := ReadFlows("f", strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
