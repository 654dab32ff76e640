package formats

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

func TestFromBytesToDemands(t *testing.T) {
	for _, c := range []struct{ format, text, want string }{
		{"", "src;dst;bw\r\na;b;0,5\r\n", "a>b=1/2 ;"},
		{"", "src\tdst\tbw\na\tb\t1,000\nc\td\t0.5\n", "a>b=1000 c>d=1/2 ;"},
		{"", "src,dst,bw (kbps)\na,b,2\n", "a>b=2000 ;"},
		{"", `{"a": {"b": 1}, "b": {}}`, "a>b=1 ;"},
		{"", "Nodes 2\nConnections 1\n0->1\n", "0>1=1 ;"},
		{"htsim", "0->1\n", "0>1=1 ;"},
		{"xlsx", "a,b,1\n", "in: this is not an xlsx"},
		{"", `{"PORT": {}}`, "in: this JSON holds no demand"},
		{"", "<html>\n", "in: this is a web page"},
		{"", " \n", "in:1: the file is empty"},
	} {
		p, err := Read("in", strings.NewReader(c.text), ledger.Options{Format: c.format}, ledger.Calls, 9)
		if got := Describe(p, err); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gave %s, want %s", c.text, got, c.want)
		}
	}
}
