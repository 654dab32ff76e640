package formats

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

func TestFormats(t *testing.T) {
	const symmetric = "%%MatrixMarket matrix coordinate real symmetric\n"
	const demand = "<demand><source>a</source><target>b</target><demandValue>3</demandValue></demand>"
	for _, c := range []struct {
		read       func(*ledger.Pass) error
		text, want string
	}{
		{readMarket, symmetric + "2 2 1\n2 1 0.5", "2>1=1/2 1>2=1/2 ;"},
		{readMarket, symmetric + "2 2 2\n2 1 0.5", "in:2: 2 entries are declared"},
		{readMarket, "%%MatrixMarket matrix array real general\n2 2\n0\n1\n2\n0", "2>1=1 1>2=2 ;"},
		{readHtsim, "Nodes 3\nConnections 2\n0->1 size 5\n0->2 size 5", "0>1=1/2 0>2=1/2 ;"},
		{readHtsim, "Nodes 3\nConnections 1\n0->3", "in:3: host 3 is not among"},
		{readSndlib, "DEMANDS (\n D1 ( a b ) 2 3.0 UNLIMITED\n)", "a>b=6 ;"},
		{readSndlib, "DEMANDS (\n", "in:1: the file ends without"},
		{readSndlibXML, "<network><demands>" + demand + "</demands></network>", "a>b=3 ;"},
		{readSndlibXML, "<network/>", "in: this XML has no list"},
	} {
		p := ledger.NewPass(Source(t, c.text, ledger.Options{}), ledger.Layout{}, 0, 9)
		if got := Describe(p, c.read(p)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gave %s, want %s", c.text, got, c.want)
		}
	}
}
