package sniff

import (
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

// judge returns the layout of some text, or "?" if the user would be asked.
func judge(text string, about ledger.Subject) string {
	src := &ledger.Source{Subject: about, Text: []byte(strings.ReplaceAll(text, " / ", "\n"))}
	proposals, err := Delimited(src)
	if err != nil {
		return err.Error()
	}
	l, err := Choose(src, proposals, func(ledger.Layout) error { return nil })
	if err != nil {
		return "?"
	}
	var columns []int
	for _, c := range l.Columns {
		columns = append(columns, c.Number)
	}
	if l.Format == ledger.TableFormat {
		return fmt.Sprintf("%v from line %d", columns, l.FirstLine)
	}
	return l.String()
}

func TestHeuristics(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"numbersItsRows", "src dst bw / 1 a b 0.5 / 2 c d 0.5", "[2 3 4] from line 2"},
		{"endsInUnits", "src dst bw / 1 2 25 Gbps / 2 3 25 Gbps", "[1 2 3] from line 2"},
		{"hasUnnamedSeries", "src,dst,0 / a,b,0.5", "[1 2 3] from line 2"},
		{"isLongTitle", "Traffic of May 2024 / a b 0.5 / c d 0.5", "[1 2 3] from line 2"},
		{"hasEmptyRate", "a,b, / c,d,0.5", "[1 2 3] from line 1"},
		{"isBareTriples", "a,b,0.5 / c,d,0.5", "[1 2 3] from line 1"},
		{"numbersTheColumns", "0,1,2 / a,b,0.5 / c,d,0.5", "?"},
		{"cutsWrongly", "a, b, 0.5 / c, d, 0.5", "[1 2 3] from line 1"},
		{"convinces", "# src dst bw / a b 0.5", "[1 2 3] from line 2"},
		{"rowAbove", "a,b,0.5 / src,dst,bw / c,d,0.5", "the header is below it"},
		{"columnsDiffer", "1,2,0.5 / 3,1,0.2 / 2,1,0.1", "[1 2 3] from line 1"},
		{"Matched", ",a,b / a,0,1 / b,1,0", "2 × 2 matrix with labels"},
		{"lacksCorner", "a b / a 0 1 / b 1 0", "2 × 2 matrix with labels"},
		{"namesEachRow", "a,0,1,2 / b,3,0,4 / c,5,6,0", "3 × 3 matrix with row labels"},
		{"headsSwitches", "leaf1,leaf2,leaf3 / 1,2,3 / 4,5,7 / 2,2,9", "3 × 3 matrix with column labels"},
		{"needsEmptyRows", "0,.1,.2,.1 / ,,, / .3,.4,0,.1 / .1,.1,.1,0", "4 × 4 matrix without labels"},
		{"LooksFlattened", "0,.1,.2,0 / 0,.3,.4,0", "series of 2 × 2 matrices without labels"},
		{"startsWithTimes", "300,0,.1,.2,0 / 600,0,.3,.4,0", "series of 2 × 2 matrices with row labels"},
	} {
		if got := judge(c.text, ledger.Calls); !strings.Contains(got, c.want) {
			t.Errorf("%s: %q gave %s, want %s", c.name, c.text, got, c.want)
		}
	}
}

func TestHeuristicsOfEdges(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"isProse", "Edges in the graph / 1 2 / 2 3", "[1 2] from line 2"},
		{"headsEdges", "my,graph / u,v / a,b", "[1 2] from line 3"},
		{"givesTheSize", "4 3 / 1 2 / 2 3 / 3 4", "?"},
		{"isLikeOneOf", "leaf1,leaf2 / leaf3,leaf4", "?"},
	} {
		if got := judge(c.text, ledger.Edges); got != c.want {
			t.Errorf("%s: %q gave %s, want %s", c.name, c.text, got, c.want)
		}
	}
}
