package callfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/closfab/closfab/fabric"
)

func describe(calls *fabric.CallSet) string {
	var out []string
	for _, c := range calls.Calls {
		out = append(out, fmt.Sprintf("%s>%s=%s", calls.Name(fabric.Switch{Index: c.Ingress}),
			calls.Name(fabric.Switch{Side: fabric.Egress, Index: c.Egress}), fabric.FormatRate(big.NewRat(c.Rate, calls.Capacity))))
	}
	return strings.Join(out, " ")
}

func mustRead(t *testing.T, text string, opts Options) *File {
	t.Helper()
	f, err := Read("in", strings.NewReader(text), opts)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return f
}

func wide(text string, bigEndian bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func zipped(text string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

const clean = "ingress,egress,rate\nKöln,b,0.25\nc,Köln,0.5\n"

// A reading is a file, and the calls or the part of an error that it must give.
type reading struct {
	text string
	opts Options
	want string
}

func tables() (list []reading) {
	for _, text := range []string{
		clean, strings.TrimSpace(clean), "\ufeff" + clean, zipped(clean),
		wide("\ufeff"+clean, false), wide("\ufeff"+clean, true), wide(clean, false),
		strings.ReplaceAll(clean, "ö", "\xf6"), strings.Replace(clean, "ö", "\xf6", 1),
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		"SRC;Dst;Bandwidth\nKöln;b;0,25\nc;Köln;0,5\n",
		"sep=;\nfrom;to;weight;\nKöln;b;25 %;\nc;Köln;50,0%;\n",
		"source\ttarget\tdemand\nKöln\tb\t2.5e-1\nc\tKöln\t5E-01\n",
		"Traffic from A to B by demand\n\nsrc  dest   bw\n  Köln b 1/4\n# none\nc\tKöln  .5\n",
		"My \"plan\", 2026\n,,,\nrate,note,egress,ingress\n\"0,25\",\"x\ny\",b,Köln\n\n 0.5 ,,\"Köln\",c\n",
		"# ingress egress rate\nweight,ingress,egress,rate\n9,Köln,b,0.25\n9,a,a,0\n9,c,Köln,+0.50000000000000000000000000\n",
		"#id,src,dst,bw\n1,Köln,b,0.25\n2,c,Köln,0.5\n",
		"Köln,b,0.25\nc,Köln,0.5\n", "Plan\nKöln;b;0,25\nc;Köln;0,5", "Köln b 0,25\nc Köln 0,5\n",
		",b,Köln\nKöln,0.25,0\nc,,0.5\n", "from\\to;b;Köln;\nKöln;0,25;-;\nc;0;0,5;\n", "b Köln\nKöln 0.25 0\nc 0 0.5\n",
		"Köln,b,0.25\nc,Köln,0.5\n# columns: src dst rate\n", "Köln,b,0.25\nc,Köln,0.5\n#src,dst,rate\n",
		`[{"src": "Köln", "dst": "b", "rate": 0.25}, {"rate": 0.5, "src": "c", "dst": "Köln"}]`,
		`{"src": {"0": "Köln", "1": "c"}, "dst": {"0": "b", "1": "Köln"}, "bw": {"0": 0.25, "1": 0.5}}`,
		`{"columns": ["to", "from", "bw"], "index": [0, 1], "data": [["b", "Köln", 0.25], ["Köln", "c", 0.5]]}`,
		`{"Köln": {"b": 0.25, "c": 0}, "c": {"Köln": 5e-1}}`,
		`{"columns": ["b", "Köln"], "index": ["Köln", "c"], "data": [[0.25, null], [0, 0.5]]}`,
	} {
		list = append(list, reading{text: text, want: "Köln>b=0.25 c>Köln=0.5"})
	}
	return list
}

const (
	sndlibText = "?SNDlib native format\nMETA (\n unit = MBITPERSEC\n)\nDEMANDS (\n D1 ( a b ) 1 250.0 UNLIMITED # x\n D2 ( b a ) 1 0 3\n)\n"
	sndlibXML  = "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<network><meta><unit>MBITPERSEC</unit></meta><demands>\n" +
		"<demand><source>\xe4</source><target>b</target><demandValue> 2.5E2 </demandValue></demand></demands></network>"
	banner     = "%%MatrixMarket matrix "
	subtotals  = "src,dst,rate\na,b,0.1\na,c,0.2\na,Total,0.3\nb,a,0.1\nb,Total,0.1\n"
	longSeries = "time,src,dst,rate\n10,a,b,0.5\n9,a,c,0.25\n9.0,b,a,1\n"
	htsimText  = "Nodes 8\nConnections 3\nTriggers 1\n0->4 id 1 start 0\n0->5 size 1\n1->0\ntrigger id 1 oneshot\n"
)

func withOptions() []reading {
	const header = "ingress,egress,rate\n"
	return []reading{
		{header + "a,b,25 Gbps\na,c,100G\nb,c,5 GB/s\nc,c,50%\nd,d,40\n", Options{Capacity: "400G"}, "a>b=0.0625 a>c=0.25 b>c=0.1 c>c=0.5 d>d=0.1"},
		{"src dst bw\na b 25 Gbps\n", Options{Capacity: "100 Gbit/s"}, "a>b=0.25"},
		{"src,dst,Bandwidth (Mbps)\na,b,2500\n", Options{Capacity: "10G"}, "a>b=0.25"},
		{header + "a,b,2500\n", Options{Capacity: "1000", Split: true}, "a>b=1 a>b=1 a>b=0.5"},
		{header + "a,b,10\na,c,20\nb,b,90\n", Options{Load: big.NewRat(1, 1), Folded: true}, "a>b=1/3 a>c=2/3"},
		{"a;b;1,234\n", Options{Decimal: "comma", Capacity: "2"}, "a>b=0.617"},
		{"a;b;1,234\n", Options{Decimal: "point", Capacity: "2000"}, "a>b=0.617"},
		{"a;b;1,234\na;b;1,000.5\n", Options{Capacity: "2000"}, "a>b=0.617 a>b=0.50025"},
		{"a;b;1,234\na;b;1 000,5\n", Options{Capacity: "2000"}, "a>b=0.000617 a>b=0.50025"},
		{"x,y,z,w\n1,a,b,0.5\n", Options{Columns: []string{"Z", "y", "w"}}, "b>a=0.5"},
		{"x,y,z,w\n1,a,b,0.5\n", Options{Columns: []string{"2", "3", "4"}}, "a>b=0.5"},
		{"0,1,0.5\n1,2,0.25\n2,0,1\n", Options{}, "0>1=0.5 1>2=0.25 2>0=1"},
		{"0 1 0\n0 0 1\n1 0 0\n", Options{Format: "matrix"}, "0>1=1 1>2=1 2>0=1"},
		{"0 .5 0\n0 0 1\n.1 0 0\n", Options{}, "0>1=0.5 1>2=1 2>0=0.1"},
		{"0,0.5,\n1,0,\n", Options{}, "0>1=0.5 1>0=1"},
		{",1,2\n1,0,0.5\n2,1,0\n", Options{}, "1>2=0.5 2>1=1"},
		{",101,105\n101,0,0.5\n105,1,0\n", Options{}, "101>105=0.5 105>101=1"},
		{",0.5,1\n0.25,,0\n1,0,\n", Options{}, "0>1=0.5 0>2=1 1>0=0.25 2>0=1"},
		{"src,7,8,9\nA,0,1,0\nB,0,0,1\n", Options{}, "A>8=1 B>9=1"},
		{"# demand from row to column\n0 1 0 0 0\n" + strings.Repeat("0 0 0 0 0\n", 4), Options{}, "0>1=1"},
		{"1 2 25 Gbps\n2 3 50 Gbps\n", Options{Capacity: "100G"}, "1>2=0.25 2>3=0.5"},
		{"src,dst,Mbps\na,b,100\n", Options{Columns: []string{"src", "dst", "3"}, Capacity: "1G"}, "a>b=0.1"},
		{`{"unit": "Mbps", "matrix": [[0, 100], [0, 0]]}`, Options{Capacity: "1G"}, "0>1=0.1"},
		{"[[0, 0.5], [1, 0]]", Options{}, "0>1=0.5 1>0=1"},
		{"[[[0, 1], [0, 0]], [[0, 0], [0.5, 0]]]", Options{Snapshot: 2}, "1>0=0.5"},
		{"[0, 1, 0, 0]\n[0, 0, 0.5, 0]\n", Options{Snapshot: 2}, "1>0=0.5"},
		{"0 8 0 0\n0 0 2 0\n", Options{Snapshot: 2, Load: big.NewRat(1, 1)}, "1>0=0.25"},
		{sndlibText, Options{Capacity: "1000"}, "a>b=0.25"},
		{sndlibXML, Options{Capacity: "1G"}, "ä>b=0.25"},
		{"<network><demands/></network>", Options{}, ""},
		{htsimText, Options{Ports: 4}, "0>1=0.5 0>1=0.5 0>0=1"},
		{htsimText, Options{Ports: 4, Folded: true}, "0>1=0.5 0>1=0.5"},
		{header + "a,b,1/3\na,b,1e-12\n", Options{}, "a>b=0.333333333334 a>b=0.000000000001"},
		{header + "a,b,0.500000000001\n01,1,1e-400\n", Options{}, "a>b=0.500000000001 01>1=0.000000000001"},
		{header, Options{}, ""},
		{"EU,AS,0.1\nEU,NA,0.2\nAS,NA,0.3\n", Options{}, "EU>AS=0.1 EU>NA=0.2 AS>NA=0.3"},
		{"a,b,1\nb,NA,1\nc,a,1\n", Options{}, "a>b=1 b>NA=1 c>a=1"},
		{"src,dst,0\na,b,0.5\n", Options{}, "a>b=0.5"},
		{"src,dst,rate (%)\na,b,10\n", Options{Capacity: "400G"}, "a>b=0.1"},
		{"src,dst,Bandwidth (MiB/s)\na,b,1\n", Options{Capacity: "16777216 bps"}, "a>b=0.5"},
		{"src,dst,rate_bytes_per_sec\na,b,125\n", Options{Columns: []string{"1", "2", "3"}, Capacity: "2k"}, "a>b=0.5"},
		{"to\\from,a,b\na,0,0.5\nb,0,0\n", Options{}, "b>a=0.5"},
		{"| src | dst | rate |\n|---|---|--:|\n| a | b | 0.5 |\n", Options{}, "a>b=0.5"},
		{subtotals, Options{Totals: "skip"}, "a>b=0.1 a>c=0.2 b>a=0.1"},
		{"t,src,dst,rate\n2024-01-01 10:00,a,b,1\n2024-01-01 9:00,a,b,0.5\n", Options{SnapshotColumn: "t", Snapshot: 1}, "a>b=0.5"},
		{`[{"a": 0, "b": 0.5}, {"a": 1, "b": 0}]`, Options{Format: "matrix"}, "0>b=0.5 1>a=1"},
		{"[[0,1,0.5],[1,2,0.5]]", Options{}, "0>1=0.5 1>2=0.5"},
		{`{"0": {"src": 1, "dst": 2, "rate": 0.5}}`, Options{}, "1>2=0.5"},
		{`[{"src": "a", "dst": "b", "rate": 1, "unit": "Gbps"}, {"src": "a", "dst": "c", "rate": 500, "unit": "Mbps"}]`, Options{Capacity: "2G"}, "a>b=0.5 a>c=0.25"},
		{"src,dst,rate,unit\na,b,100,Mbps\n", Options{Capacity: "1000"}, "a>b=0.1"},
		{"src,dst,rate,unit\na,b,1,sales\n", Options{}, "a>b=1"},
		{"von,nach,Last,Einheit\na,b,100,Mbit/s\nb,a,1,Gbit/s\n", Options{Columns: []string{"1", "2", "3"}, Capacity: "1G"}, "a>b=0.1 b>a=1"},
		{header + "a,b,100\n", Options{Unit: "Mbps", Capacity: "1G"}, "a>b=0.1"},
		{header + "a,b,0.10000000000000001\na,b,2.999999999999999889e-01\na,b,0.200000000000000011102\n", Options{}, "a>b=0.1 a>b=0.3 a>b=0.2"},
		{header + "a,b,0.50000000000000001\n", Options{}, "a>b=0.500000000001"},
		{"\"src\" \"dst\" \"rate\"\n\"1\" 7 8 0.5\n\"2\" 8 7 1\n", Options{}, "7>8=0.5 8>7=1"},
		{"#N/A,0.5\n1,#N/A\n", Options{}, "0>1=0.5 1>0=1"},
		{",,\n0.5,,1\n0.5,1,\n", Options{}, "1>0=0.5 1>2=1 2>0=0.5 2>1=1"},
		{"0,0.5,1\n,,\n0.5,1,0\n", Options{Folded: true}, "0>1=0.5 0>2=1 2>0=0.5 2>1=1"},
		{"#,b,a\na,0.5,0\nb,0,1\n", Options{}, "a>b=0.5 b>a=1"},
		{"a,b\n0.5,0.25\n1,0.5\n", Options{Folded: true}, "a>b=0.25 b>a=1"},
		{",1,2\n1,0,0.5\n2,1,0\n", Options{Labels: "none", Capacity: "2"}, "0>1=0.5 0>2=1 1>0=0.5 1>2=0.25 2>0=1 2>1=0.5"},
		{"a,b,0.5\nsrc,dst,rate\ne,f,0.5\n", Options{Header: "2"}, "e>f=0.5"},
		{"a b,c;d,0.5\n", Options{Delimiter: ","}, "a b>c;d=0.5"},
		{",a,b,Σ\na,0,0.5,0.5\nb,0.25,0.25,0.5\nΣ,0.25,0.75,1\n", Options{Totals: "skip"}, "a>b=0.5 b>a=0.25 b>b=0.25"},
		{"0,1,1\n1,0,1\n1,1,0\n", Options{Format: "matrix"}, "0>1=1 0>2=1 1>0=1 1>2=1 2>0=1 2>1=1"},
		{",a,All\na,0,1\nAll,1,0\n", Options{Totals: "keep"}, "a>All=1 All>a=1"},
		{header + "a,b,0.25\nb,a,0.5\nSumme,Summe,0.75\n", Options{Totals: "skip"}, "a>b=0.25 b>a=0.5"},
		{longSeries, Options{SnapshotColumn: "Time", Snapshot: 1}, "a>c=0.25 b>a=1"},
		{longSeries, Options{SnapshotColumn: "1", Snapshot: 2}, "a>b=0.5"},
		{banner + "coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n", Options{}, "2>1=1 1>2=1 3>3=1"},
		{banner + "coordinate pattern symmetric\n3 3 1\n2 1\n", Options{General: true}, "2>1=1"},
		{banner + "array real general\n2 1\n0.5\n0.25\n", Options{Format: "matrix"}, "1>1=0.5 2>1=0.25"},
		{strings.Replace(sndlibXML, "<demandValue>", "<routingUnit>2</routingUnit><demandValue>", 1), Options{Capacity: "1G"}, "ä>b=0.5"},
	}
}

func refusals() []reading {
	const header = "ingress,egress,rate\n"
	return []reading{
		{"", Options{}, "in:1: the file is empty"},
		{header + "\na,b,-0.5\n", Options{}, `in:3: rate "-0.5" is negative`},
		{header + "\"a\nb\",b,1\na,b,NaN\n", Options{}, `in:4: rate "NaN" is not a number`},
		{header + "a,b,1.000000000001\n", Options{}, "in:2: the rate is 1.000000000001 links, above one link"},
		{header + "a,b,1e400\n", Options{}, "in:2: the rate is far above"},
		{header + "a,b,1e15\n", Options{Split: true}, "in:2: splitting"},
		{header + "a,b,1e401\n", Options{}, "limit of ±400"},
		{header + "a,b,0." + strings.Repeat("1", 101), Options{}, "limit of 100 digits"},
		{header + strings.Repeat("a", 1025) + ",b,1", Options{}, "limit of 1024 bytes"},
		{header + "a,b,1/0\n", Options{}, "divides by zero"},
		{header + "a,b,0,5\n", Options{}, "in:2: 4 fields under 3 columns"},
		{header + "a,b\n", Options{}, "in:2: 2 fields"},
		{header + ",b,1\n", Options{}, "in:2: a switch's name is missing"},
		{header + "a,\"b,1\n", Options{}, "in:2: a quote is never closed"},
		{header + "a,b,25G\n", Options{}, "in:2: this rate has a unit"},
		{header + "a,a,1\n", Options{General: true}, "in:2: a loop"},
		{header + "a,b,\"1,234\"\n", Options{Capacity: "9999"}, "in:2: \"1,234\" is ambiguous"},
		{"a;b;1.234\n", Options{Capacity: "9999"}, `use Options.Decimal "point" for a decimal, or Options.Decimal "comma" for 1234`},
		{"a;b;0,5\n", Options{Decimal: "point"}, "decimal mark"},
		{"a,b,0.5\nsrc,dst,rate\ne,f,0.5\n", Options{}, "in:1: this looks like a row"},
		{",A,B\nA,0,0.5\nB,0.5,0\nNote: demand from row to column\n", Options{}, "in:4:"},
		{",A,B\nA,0,0.5\nB,0.5,0\n,0.5,0.25\n", Options{}, "in:4: a switch's name is missing"},
		{"src,A,B,All\nA,0,1,1\nB,0,0,0\nAll,0,1,1\n", Options{}, "totals"},
		{"0,0.1,0.2\n0.3,0,0.4\n", Options{}, `Options.Format "table" for a table`},
		{"[[0,1,0.5,1,1],[1,2,0.5,1,1]]", Options{}, "ambiguous"},
		{"src,dst,Rate (Gbps)\na,b,25\n", Options{Split: true}, "this rate has a unit"},
		{"a,b,oops\nc,d,1\n", Options{}, "in:1: no column has a usual name for the ingress"},
		{"src,from,dst,bw\n1,2,3,1\n", Options{}, `Options.Columns "from,dst,bw"`},
		{"0 1 1\n1 0 1\n1 1 0\n", Options{}, `Options.Format "table" for a table`},
		{"0,1,0.5,7\n1,2,0.5,8\n", Options{}, `Options.Columns "1,2,3"`},
		{",a,b,c\na,0,x,1\nb,0,0,1\nc,0,1,0\n", Options{}, `in:2: rate "x"`},
		{",a,b\na,0,1\nb,1,0\nTotal,1,1\n", Options{Format: "matrix"}, `in:4: there seem to be totals in row "Total"`},
		{"0 8 0 0\n0 0 2 0\n", Options{}, "series of 2 snapshots"},
		{"[[0, 1],\n[1]]", Options{}, "in:2: 1 value in this row"},
		{strings.Repeat("[", 100), Options{}, "limit of 16 levels"},
		{strings.TrimSuffix(sndlibText, ")\n"), Options{}, "without a whole DEMANDS"},
		{sndlibXML[:len(sndlibXML)-12], Options{}, "bad XML"},
		{strings.Replace(htsimText, "1->0\n", "", 1), Options{}, "in:2: 3 connections are declared"},
		{strings.Replace(htsimText, "1->0", "1->8", 1), Options{}, "in:6: host 8"},
		{"a,b,\nb,a,0.5\n", Options{}, "in:1: the rate is missing"},
		{"1,2,NaN\n2,1,0.5\n", Options{Columns: []string{"1", "2", "3"}}, `in:1: rate "NaN"`},
		{"4 4 3\n1 2 1\n2 4 1\n4 3 1\n", Options{}, `Options.Header "1"`},
		{"a,b,0.1\nb,,0.2\n", Options{}, "in:2: a switch's name is missing"},
		{"src,dst,2023,2024\n1,2,0.1,0.2\n2,3,0.3,0.4\n3,1,0.3,0.4\n", Options{}, `use Options.Columns "1,2,3"`},
		{subtotals, Options{}, `in:4: there seem to be totals in the rows of "Total"`},
		{"   a    b    c\na       0.1  0.2\nb  0.3       0.4\nc  0.5  0.6\n", Options{}, "in:"},
		{`{"rate": {"(a, b)": 0.1, "(b, a)": 0.2}}`, Options{}, "ambiguous"},
		{`{"f1": {"x": 1, "y": 2, "gbps": 1}, "f2": {"x": 2, "y": 3, "gbps": 1}}`, Options{}, "in:1:"},
		{"New York Boston 0.1\nBoston Chicago 0.2\nChicago Boston 0.3\n", Options{}, "in:"},
		{"dst_leaf,src_leaf,rate\na,b,0.1\n", Options{}, `Options.Columns "src_leaf,dst_leaf,rate"`},
		{"0,0,1,0.1\n1,1,2,0.2\n2,2,0,0.3\n", Options{}, `use Options.Columns "2,3,4"`},
		{",,0\n0,0,0.5\n0,1,0.1\n1,0,0.3\n", Options{}, `Options.Columns "1,2,3"`},
		{"src,dst\n1,2\n", Options{}, "in:1: no rate column"},
		{"0,1,2\na,b,0.5\n", Options{}, "ambiguous"},
		{",in1,in2\nout1,0.5,1\nout2,1,0.5\n", Options{Folded: true}, "no row has the label of a column"},
		{header + "a,b,0.25\nb,a,0.5\nTotal,all,0.75\n", Options{}, "in:4: there seem to be totals"},
		{"src,dst,rate,unit\na,b,1,Mbps\na,b,1,furlongs\n", Options{Capacity: "1G"}, `in:3: unit "furlongs"`},
		{longSeries, Options{SnapshotColumn: "day"}, "must name one of the other columns"},
		{banner + "coordinate real general\n2 2 2\n1 2 1\n", Options{}, "in:2: 2 entries are declared"},
		{banner + "coordinate real general\n2 2 1\n0 1 1\n", Options{}, "in:3: row 0, column 1 is outside"},
		{banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", Options{}, "in:4: a symmetric file lists one triangle"},
		{banner + "coordinate complex general\n1 1 0\n", Options{}, `not "coordinate complex general"`},
		{"<network><demands><demand>" + strings.Repeat("<a>", 40), Options{}, "limit of 32 levels"},
		{sndlibText + " D3 ( a b ) 1 1 1\n", Options{}, "in:9: this demand is outside"},
		{zipped(clean)[:30], Options{}, "gzip"},
		{clean, Options{Format: "matirx"}, `did you mean "matrix"`},
		{clean, Options{Capacity: "0"}, "Options.Capacity"},
		{clean, Options{Columns: []string{"ingress", "egress", "size"}}, `no column "size"`},
	}
}

func TestReadings(t *testing.T) { checkReadings(t, append(tables(), withOptions()...)) }

func TestRefusals(t *testing.T) { checkRefusals(t, refusals()) }

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		if f, err := Read("in", strings.NewReader(c.text), c.opts); err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := describe(f.Calls); got != c.want {
			t.Errorf("%q gave %s, want %s", c.text, got, c.want)
		}
	}
}

func checkRefusals(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		if _, err := Read("in", strings.NewReader(c.text), c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %q", c.text, err, c.want)
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestSizeLimits(t *testing.T) {
	if os.Getenv("CLOSFAB_TEST_LONG") != "1" {
		t.Skip("needs CLOSFAB_TEST_LONG=1")
	}
	if _, err := Read("in", endless('x'), Options{}); err == nil || !strings.Contains(err.Error(), "for a line") {
		t.Errorf("an endless line: %v", err)
	}
	for _, top := range []string{"", "ingress,egress,rate\n"} {
		if _, err := Read("in", strings.NewReader(top+strings.Repeat("1,", MaxColumns+1)), Options{}); err == nil || !strings.Contains(err.Error(), "limit of 4194304 columns") {
			t.Errorf("too many columns: %v", err)
		}
	}
	if _, err := Read("in", strings.NewReader(zipped(strings.Repeat("x", MaxLine+1))), Options{}); err == nil || !strings.Contains(err.Error(), "gzip: line 1") {
		t.Errorf("a compressed long line: %v", err)
	}
}

func TestLoadIsNeverAHairMore(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 100 {
		text := "src,dst,bw\n"
		for range 1 + random.IntN(60) {
			text += fmt.Sprintf("%d,%d,%v\n", random.IntN(4), random.IntN(4), random.ExpFloat64()*1e8)
		}
		calls := mustRead(t, text, Options{Load: big.NewRat(4, 1), Split: true}).Calls
		if short := 4*calls.Capacity - calls.Load(); short < 0 || calls.InLinks(short) > 1e-9 {
			t.Fatalf("the load is %d units short of 4", short)
		}
	}
}

func routesOf(t *testing.T, f *File) string {
	t.Helper()
	var out strings.Builder
	if err := f.WriteRoutes(&out, make([]int32, len(f.Calls.Calls))); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestRoutesKeepColumnsAndDefuseFormulas(t *testing.T) {
	for _, c := range []reading{
		{"id,to,from,bw,Middle\n7,b,a,0.50,9\n", Options{}, "id,egress,ingress,rate,middle\n7,b,a,0.50,0\n"},
		{"src;dst;bw;note\na;b;1500,5;x, y\n", Options{Capacity: "1000", Split: true}, "ingress,egress,rate,note,middle\na,b,1000,\"x, y\",0\na,b,500.5,\"x, y\",0\n"},
		{"src,dst,bw,@n\n=1+1,'=1+1,1,-5\n\"#a\",-x,1,+1\n", Options{}, "ingress,egress,rate,'@n,middle\n'=1+1,''=1+1,1,-5,0\n\"#a\",'-x,1,'+1,0\n"},
		{"src,dst,bw,unit\na,b,500,Mbps\na,b,2,Gbps\n", Options{Capacity: "4G"}, "ingress,egress,rate,original_unit,middle,unit\na,b,0.5,Mbps,0,Gbps\na,b,2,Gbps,0,Gbps\n"},
		{"a,b,3\n", Options{Capacity: "400", Load: big.NewRat(1, 2)}, "ingress,egress,rate,middle\na,b,200,0\n"},
		{"a,b,rate,c\n1,2,9,0.5\n", Options{Columns: []string{"a", "b", "c"}}, "ingress,egress,original_rate,rate,middle\n1,2,9,0.5,0\n"},
	} {
		f := mustRead(t, c.text, c.opts)
		if got := routesOf(t, f); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
		if back := mustRead(t, c.want, Options{Capacity: c.opts.Capacity}); describe(back.Calls) != describe(f.Calls) {
			t.Errorf("%s read back as %s", describe(f.Calls), describe(back.Calls))
		}
	}
}

func TestEdgesAndTraces(t *testing.T) {
	for text, want := range map[string]string{
		"a,b,0.5\nb,c,0.5\n": "a>b=1 b>c=1", "0 1\n1 2\n# edges go from left to right\n": "0>1=1 1>2=1",
		"u,v\na,b\n": "a>b=1", "1 2\n2 3\n": "1>2=1 2>3=1", "left;right;note\n1;2;x\n": "1>2=1", "id,dst,src\n1,b,a\n": "a>b=1",
		"u,v,w\n1,2,3\n2,3,4\n3,1,5\n": "1>2=1 2>3=1 3>1=1", "id,u,v\n0,a,b\n": "a>b=1",
		"   u  v\n0  5  6\n1  6  7\n": "5>6=1 6>7=1", "\"V1\" \"V2\"\n\"1\" a b\n\"2\" b c\n": "a>b=1 b>c=1", "u,v\n0,1\n1,0\n": "0>1=1 1>0=1", ",a,b\na,0,7\nb,0,0\n": "a>b=1",
	} {
		if f, err := ReadEdges("in", strings.NewReader(text), Options{}); err != nil || describe(f.Calls) != want {
			t.Errorf("%q: %v, %v; want %s", text, f, err, want)
		}
	}
	spans, err := mustRead(t, "src;dst;bw;start;duration\na;b;1;0,1;0,2\na;b;1;0,3;1\n", Options{}).Spans()
	if err != nil || spans[0].End != spans[1].Start {
		t.Errorf("%v, %v", spans, err)
	}
	if _, err := mustRead(t, "src,dst,bw,start,duration\na,b,1,0,-1\n", Options{}).Spans(); err == nil || err.Error() != `in:2: duration "-1" is negative` {
		t.Error(err)
	}
}

func TestPublicFiles(t *testing.T) {
	dir := filepath.Join("..", "..", "..", "shared", "data", "formats")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the reference data is absent")
	}
	for _, c := range []struct {
		reading
		snapshots, calls int
	}{
		{reading{"projector_tors_128_probabilities.txt", Options{Columns: []string{"src", "dst", "pdf_num_bytes"}}, ""}, 1, 8366},
		{reading{"Abilene.0000.demands", Options{Capacity: "2000000"}, "5.760138"}, 1, 110},
		{reading{"perm_32n_32c_2MB.cm", Options{Ports: 4}, "4"}, 1, 32},
		{reading{"outcast_incast.cm", Options{Ports: 8}, "7/3"}, 1, 21},
		{reading{"permutation.cm", Options{Ports: 12}, "12"}, 1, 432},
		{reading{"sndlib-small.txt", Options{Capacity: "1000"}, "1.3505"}, 1, 3},
		{reading{"sndlib-small.xml", Options{Capacity: "1000"}, "1.3505"}, 1, 3},
		{reading{"meta_pods_first24.hist", Options{Load: big.NewRat(6, 1), Split: true}, "6"}, 24, 0},
	} {
		series, err := ReadSeries([]string{filepath.Join(dir, c.text)}, c.opts)
		if err != nil || series.Len() != c.snapshots {
			t.Fatalf("%s: %v", c.text, err)
		}
		peak := new(big.Rat)
		for i := range series.Len() {
			f, err := series.At(i)
			if err != nil || c.calls > 0 && len(f.Calls.Calls) != c.calls {
				t.Fatalf("%s: %v, or not %d calls", c.text, err, c.calls)
			}
			if load := big.NewRat(f.Calls.Load(), f.Calls.Capacity); load.Cmp(peak) > 0 {
				peak = load
			}
		}
		if c.want != "" && fabric.FormatRate(peak) != c.want {
			t.Errorf("%s: load %s, want %s", c.text, fabric.FormatRate(peak), c.want)
		}
	}
}

// FuzzRead reaches every parser, by detection and by name. Whatever is read must
// be valid, and must survive a trip through a routes file.
func FuzzRead(f *testing.F) {
	for i, c := range append(append(tables(), withOptions()...), refusals()...) {
		f.Add(c.text, uint8(0), uint8(i))
		f.Add(c.text, uint8(i), uint8(0))
	}
	for seed := range uint64(60) {
		f.Add(newWriting(seed).write(), uint8(0), uint8(8))
	}
	f.Fuzz(func(t *testing.T, text string, format, flags uint8) {
		opts := Options{Format: Formats()[int(format)%len(Formats())], Folded: flags&1 > 0, General: flags&2 > 0, Snapshot: 1}
		if flags&4 > 0 {
			opts.Load, opts.Split = big.NewRat(3, 1), true
		}
		switch flags >> 4 {
		case 1, 2, 3, 4:
			opts.Labels = []string{"none", "rows", "columns", "both"}[flags>>4-1]
		case 5, 6:
			opts.Header = []string{"none", "2"}[flags>>4-5]
		case 7:
			opts.Columns = []string{"2", "3", "4"}
		case 8:
			opts.SnapshotColumn = "1"
		case 9:
			opts.Totals = "skip"
		}
		if flags&8 > 0 {
			opts.Capacity = "400G"
		}
		if edges, err := ReadEdges("in", strings.NewReader(text), opts); err == nil {
			if err := edges.WriteParts(io.Discard, make([]int32, len(edges.Calls.Calls))); err != nil {
				t.Fatal(err)
			}
		}
		file, err := Read("in", strings.NewReader(text), opts)
		if refusal, ok := errors.AsType[*Error](err); ok {
			for _, r := range refusal.Remedies {
				if _, again := Read("in", strings.NewReader(text), follow(opts, r)); again != nil && again.Error() == err.Error() {
					t.Fatalf("%v changes nothing: %v", r, err)
				}
			}
		}
		if err != nil {
			return
		}
		if in, err := Inspect("in", strings.NewReader(text), opts); err == nil && in.Layout.Sheet == "" && !strings.HasPrefix(text, "\x1f") {
			checkAccount(t, text, in)
		}
		_, _ = file.Spans()
		again := Options{General: opts.General, Capacity: opts.Capacity}
		written := routesOf(t, file)
		back := mustRead(t, written, again)
		if _, err := back.Middle(); err != nil || describe(back.Calls) != describe(file.Calls) {
			t.Fatalf("%s was written as %q and read back as %s, %v", describe(file.Calls), written, describe(back.Calls), err)
		}
	})
}
