package callfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func fillSheet(book *excelize.File, sheet string, left int, rows [][]string) {
	for i, row := range rows {
		for j, text := range row {
			name, _ := excelize.CoordinatesToCellName(left+j+1, i+1)
			if value, err := strconv.ParseFloat(text, 64); err == nil && text != "NaN" {
				_ = book.SetCellFloat(sheet, name, value, -1, 64)
			} else if formula, ok := strings.CutPrefix(text, "="); ok {
				_ = book.SetCellFormula(sheet, name, formula)
			} else if text != "" {
				_ = book.SetCellStr(sheet, name, text)
			}
		}
	}
}

func workbook(edit func(*excelize.File)) string {
	book := excelize.NewFile()
	edit(book)
	content, _ := book.WriteToBuffer()
	return content.String()
}

func workbookOf(rows [][]string) string {
	return workbook(func(book *excelize.File) { fillSheet(book, "Sheet1", 0, rows) })
}

func TestWorkbooks(t *testing.T) {
	calls := [][]string{{"Plan, 2026"}, {}, {"src", "dst", "rate", "note"}, {"a", "b", "0.123456789", "two\nlines"}, {"b", "c", "0.5"}}
	two := workbook(func(book *excelize.File) {
		fillSheet(book, "Sheet1", 0, calls)
		_, _ = book.NewSheet("Empty")
		_, _ = book.NewSheet("Next year")
		fillSheet(book, "Next year", 2, [][]string{{"", "a", "b"}, {"a", "", "0.25"}, {"b", "1", ""}})
	})
	styled := func(format string) string {
		return workbook(func(book *excelize.File) {
			fillSheet(book, "Sheet1", 0, calls)
			style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			_ = book.SetCellStyle("Sheet1", "C4", "C5", style)
		})
	}
	merged := func(first, last string) string {
		return workbook(func(book *excelize.File) {
			fillSheet(book, "Sheet1", 0, calls)
			_ = book.MergeCell("Sheet1", first, last)
		})
	}
	checkReadings(t, []reading{
		{workbookOf(calls), Options{}, "a>b=0.123456789 b>c=0.5"},
		{two, Options{Sheet: "next year"}, "a>b=0.25 b>a=1"},
		{two, Options{Sheet: "1", Format: "xlsx"}, "a>b=0.123456789 b>c=0.5"},
		{styled("0.0"), Options{}, "a>b=0.123456789 b>c=0.5"},
		{styled(`0.0"%"`), Options{}, "a>b=0.00123456789 b>c=0.005"},
		{styled(`0.000," Gbps"`), Options{Capacity: "1M"}, "a>b=0.123456789 b>c=0.5"},
		{workbookOf([][]string{{"src", "dst", "rate"}, {"#1", "#2", "1"}, {"# checked"}}), Options{}, "#1>#2=1"},
		{styled(`0.0,"k"`), Options{}, "a>b=0.123456789 b>c=0.5"},
		{styled(`"$"0.00`), Options{}, "a>b=0.123456789 b>c=0.5"},
		{workbookOf([][]string{{"src", "dst", "rate", "twice"}, {"a", "b", "0.5", "=C2*2"}}), Options{}, "a>b=0.5"},
		{workbookOf([][]string{{"", "a", "b"}, {"a", "", "0.5", "", "ask Ann"}, {"b", "1", ""}, {"", "", "", "", "and Bo"}}), Options{}, "a>b=0.5 b>a=1"},
		{workbookOf([][]string{{"src", "dst", "rate"}, {"a", "b", "0.5"}, {"Total", "", "=SUM(C2)"}}), Options{Totals: "skip"}, "a>b=0.5"},
		{merged("A4", "A5"), Options{}, "a>b=0.123456789 a>c=0.5"},
		{styled("0%"), Options{Capacity: "400"}, "a>b=0.123456789 b>c=0.5"},
		{styled(`0.0 "Gbps"`), Options{Capacity: "1000M"}, "a>b=0.123456789 b>c=0.5"},
	})
	checkRefusals(t, []reading{
		{two, Options{}, `use Options.Sheet "Sheet1" for that sheet, or Options.Sheet "Next year"`},
		{two, Options{Sheet: "Last year"}, `no sheet "Last year"`},
		{two[:len(two)/2], Options{}, "not a readable xlsx workbook"},
		{merged("C4", "C5"), Options{}, "in:5: cell C5 is merged with the cell above"},
		{styled(`0.0" TB/day"`), Options{}, "in:4: cell C4 has a number format with a unit"},
		{workbookOf([][]string{{"src", "dst", "rate"}, {"a", "b", "0.5", "Mbps"}}), Options{}, "4 fields under 3 columns"},
		{clean, Options{Sheet: "1"}, "not an xlsx workbook"},
		{workbookOf([][]string{{"", "a", "b"}, {"a", "0", "=1/2"}, {"b", "1", "0"}}), Options{}, "in:2: cell C2 has a formula but no value"},
		{workbookOf(append(calls, []string{"c", "d", "lots"})), Options{}, `in:6: rate "lots"`},
	})
}

func TestATraceInDates(t *testing.T) {
	spans, err := mustRead(t, workbook(func(book *excelize.File) {
		fillSheet(book, "Sheet1", 0, [][]string{{"src", "dst", "rate", "start", "duration"}, {"a", "b", "1", "45292.5", "0.75"}, {"a", "b", "1", "45293.25", "0.25"}})
		date, _ := book.NewStyle(&excelize.Style{NumFmt: 22})
		clock, _ := book.NewStyle(&excelize.Style{NumFmt: 46})
		_, _ = book.SetCellStyle("Sheet1", "D2", "D3", date), book.SetCellStyle("Sheet1", "E2", "E3", clock)
	}), Options{}).Spans()
	if err != nil || spans[0].End != spans[1].Start || spans[1].End-spans[0].Start != 86400 {
		t.Error(spans, err)
	}
}

// FuzzWorkbook changes the sheet inside a workbook, since changes to the archive would only break its checksums.
func FuzzWorkbook(f *testing.F) {
	const sheet = "xl/worksheets/sheet1.xml"
	whole := workbookOf([][]string{{"src", "dst", "rate"}, {"a", "b", "0.5"}, {"1", "2", "=1/4"}})
	archive, _ := zip.NewReader(strings.NewReader(whole), int64(len(whole)))
	original, _ := fs.ReadFile(archive, sheet)
	f.Add(original)
	f.Add(bytes.Replace(original, []byte("<f>1/4</f>"), []byte("<v>1</v>"), 1))
	f.Fuzz(func(t *testing.T, content []byte) {
		var changed bytes.Buffer
		w := zip.NewWriter(&changed)
		for _, file := range archive.File {
			if file.Name != sheet {
				_ = w.Copy(file)
			}
		}
		part, _ := w.CreateHeader(&zip.FileHeader{Name: sheet})
		_, _ = part.Write(content)
		_ = w.Close()
		if file, err := Read("in", &changed, Options{}); err == nil && describe(mustRead(t, routesOf(t, file), Options{}).Calls) != describe(file.Calls) {
			t.Fatalf("%s did not survive a routes file", describe(file.Calls))
		}
	})
}

func TestAnyColumnOfCablesMayHoldTheirStates(t *testing.T) {
	book := workbookOf([][]string{{"leaf", "spine", "speed", "Link"}, {"l", "s", "1", "=B9"}})
	if _, err := ReadLinks("in", strings.NewReader(book), Options{}); !strings.Contains(fmt.Sprint(err), "cell D2 has a formula") {
		t.Error(err)
	}
}
