package formats

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

func TestStrictReading(t *testing.T) {
	table := ledger.Layout{Format: ledger.TableFormat, HeaderLine: 1, FirstLine: 2, Width: 3}
	table.Columns = []ledger.Column{{Number: 1}, {Number: 2}, {Number: 3}}
	matrix := ledger.Layout{Format: ledger.MatrixFormat, HeaderLine: 1, FirstLine: 2, Width: 2, RowLabels: true, ColumnLabels: true}
	skip := ledger.Options{Totals: "skip"}
	for _, c := range []struct {
		layout     ledger.Layout
		opts       ledger.Options
		text, want string
	}{
		{table, ledger.Options{}, "x,y,z\na,b,1\n# c\n\nc,d,0\nc,d,2", "a>b=1 c>d=2 ;"},
		{table, ledger.Options{}, "x,y,z\na,b,0,5", "in:2: 4 fields under 3 columns"},
		{table, ledger.Options{}, "x,y,z\na,b,1\nc,d,2\n,,3", "in:4: this row lacks a switch"},
		{table, skip, "x,y,z\na,b,1\nc,d,2\nall,all,3", "a>b=1 c>d=2 ;"},
		{table, ledger.Options{SnapshotColumn: "t"}, "x,y,z,t\na,b,1,10\na,b,2,9", "a>b=2 ; a>b=1 ;"},
		{matrix, skip, ",a,b\na,,1\nb,2,0\nTotal,2,1", "a>b=1 b>a=2 ;"},
		{matrix, ledger.Options{}, ",a,b\na,1", "in:2: 1 value in this row"},
		{ledger.Layout{Format: ledger.SeriesFormat, Width: 4}, ledger.Options{}, "0,1,0,0\n0,0,2,0", "0>1=1 ; 1>0=2 ;"},
	} {
		c.layout.Delimiter = "comma"
		p := ledger.NewPass(Source(t, c.text, c.opts), c.layout, 0, 9)
		err := readDelimited(p)
		if err == nil {
			p, err = withoutTableTotals(p, readDelimited)
		}
		if got := Describe(p, err); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q gave %s, want %s", c.text, got, c.want)
		}
	}
}
