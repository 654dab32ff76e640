package workbook

import (
	"fmt"
	"strings"
	"testing"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
)

func TestASheetBecomesText(t *testing.T) {
	s := &sheet{Source: &ledger.Source{Subject: ledger.Calls}}
	for row, texts := range [][]string{{"", "src", "dst", "bw"}, {"", "a,1", "b", "1", "", "see me"}, {"", "", "c", "2"}} {
		for column, text := range texts {
			if text != "" {
				_ = s.add(Cell{Place: Place{Row: row + 1, Column: column}, Text: text}) // far within the limit
			}
		}
	}
	merged := Range{First: Place{Row: 2, Column: 1}, Last: Place{Row: 3, Column: 1}}
	err := s.writeText(Survey{Merged: []Range{merged}})
	if err != nil || string(s.Text) != "\nsrc,dst,bw\n\"a,1\",b,1\n\"a,1\",c,2\n" || !strings.Contains(fmt.Sprint(s.Remarks), "F3") {
		t.Errorf("%q, %q, %v", s.Text, s.Remarks, err)
	}
}

func TestOnlyADoubtAboutARateStopsTheReading(t *testing.T) {
	layout := ledger.Layout{Format: ledger.TableFormat, FirstLine: 1, Columns: []ledger.Column{{Number: 1}, {Number: 2}, {Number: 3}}}
	for column := range int32(4) {
		ds := Doubts{list: []doubt{{1, column, dateForAmount}}, columns: []int{0, 1, 2, 3}}
		if err := ds.Settle(&ledger.Pass{Layout: layout}, nil); (err != nil) != (column == 2) {
			t.Errorf("a date in column %d: %v", column, err)
		}
	}
}

func TestAFormatCanHoldTheUnit(t *testing.T) {
	for label, want := range map[string]string{"Mbps": "1.5Mbps", "k": "1500", "pieces": "1500"} {
		if got, ok := asMeant(Cell{Text: "1500", Label: label, Scale: -3}); got != want || !ok {
			t.Errorf("%s gave %s", label, got)
		}
	}
}
