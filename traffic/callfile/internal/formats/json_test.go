package formats

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/sniff"
)

func read(src *ledger.Source) (*ledger.Pass, error) {
	d, err := ParseJSON(src)
	if err != nil {
		return nil, err
	}
	proposals, err := d.Propose(src)
	if err != nil {
		return nil, err
	}
	layout, err := sniff.Choose(src, proposals, func(ledger.Layout) error { return nil })
	if err != nil {
		return nil, err
	}
	p := ledger.NewPass(src, layout, 0, 9)
	return p, d.Read(p)
}

func TestShapes(t *testing.T) {
	for text, want := range map[string]string{
		`[{"src": "a", "dst": "b", "bw": 1}, {"bw": 2, "dst": "d", "src": "c"}]`: "a>b=1 c>d=2 ;",
		`{"src": ["a"], "dst": ["b"], "bw": [0.1]}`:                              "a>b=1/10 ;",
		`{"a": {"b": 1}, "b": {"c": 2}}`:                                         "a>b=1 b>c=2 ;",
		`{"nodes": ["a", "b"], "matrix": [[0, 1], [2, 0]]}`:                      "a>b=1 b>a=2 ;",
		`[[[0, 1], [0, 0]], [[0, 0], [2, 0]]]`:                                   "0>1=1 ; 1>0=2 ;",
		"[[0, 1],\n[2":                                                           "in:2: bad JSON",
	} {
		if got := Describe(read(Source(t, text, ledger.Options{}))); !strings.HasPrefix(got, want) {
			t.Errorf("%s gave %s, want %s", text, got, want)
		}
	}
}
