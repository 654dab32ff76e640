package formats

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// Describe lists a pass's demands, with ";" after each snapshot, or else its error.
func Describe(p *ledger.Pass, err error) string {
	if err != nil {
		return err.Error()
	}
	var list []string
	for _, s := range p.Snapshots {
		for _, d := range s.Demands {
			amount, _ := s.AmountOf(d)
			list = append(list, s.Ingress.List[d.From]+">"+s.Egress.List[d.To]+"="+amount.RatString())
		}
		list = append(list, ";")
	}
	return strings.Join(list, " ")
}

// Source returns some text as a file of calls named "in".
func Source(t *testing.T, text string, opts ledger.Options) *ledger.Source {
	t.Helper()
	src, err := ledger.NewSource("in", opts, ledger.Calls)
	if err != nil {
		t.Fatal(err)
	}
	src.Text = []byte(text)
	return src
}
