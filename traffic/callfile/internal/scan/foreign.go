package scan

import (
	"bytes"
	"fmt"
	"regexp"
)

// A foreignFormat is one that closfab does not read, but knows well enough to refuse by name.
type foreignFormat struct{ mark, name, advice string }

const (
	saveAsWorkbook = "save it as xlsx or CSV"
	exportAsCSV    = "export its table as CSV"
	unpack         = "unpack it first, or use gzip"
)

func (f foreignFormat) Error() string {
	return fmt.Sprintf("this is %s, which closfab does not read; %s", f.name, f.advice)
}

// foreignBinary knows a file by its first bytes. It returns nil for one that may be text.
func foreignBinary(data []byte) error {
	for _, f := range []foreignFormat{
		{"\xd0\xcf\x11\xe0", "an old or an encrypted workbook", saveAsWorkbook + ", with no password"},
		{"%PDF-", "a PDF document", exportAsCSV},
		{`{\rtf`, "an RTF document", exportAsCSV},
		{"\x89PNG", "a PNG picture", exportAsCSV},
		{"\xff\xd8\xff", "a JPEG picture", exportAsCSV},
		{"PAR1\x15", "a Parquet file", exportAsCSV},
		{"ARROW1\x00", "an Arrow file", exportAsCSV},
		{"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"},
		{"\x80\x04\x95", "a Python pickle", exportAsCSV},
		{"\x80\x05\x95", "a Python pickle", exportAsCSV},
		{"\x89HDF", "an HDF5 file", exportAsCSV},
		{"MATLAB 5.0 MAT", "a MATLAB file", exportAsCSV},
		{"MATLAB 7.3 MAT", "a MATLAB file", exportAsCSV},
		{"SQLite format 3\x00", "an SQLite database", exportAsCSV},
		{"\xd4\xc3\xb2\xa1", "a packet capture", "sum its traffic by pair of switches first"},
		{"BZh91AY", "a bzip2 archive", unpack},
		{"\xfd7zXZ", "an xz archive", unpack},
		{"\x28\xb5\x2f\xfd", "a Zstandard archive", unpack},
		{"7z\xbc\xaf", "a 7-Zip archive", unpack},
	} {
		if bytes.HasPrefix(data, []byte(f.mark)) {
			return f
		}
	}
	return nil
}

// ForeignArchive knows a zip archive by the names in it, which are never compressed.
func ForeignArchive(data []byte) error {
	for _, f := range []foreignFormat{
		{"opendocument.spreadsheet", "an OpenDocument spreadsheet (ods)", saveAsWorkbook},
		{"xl/workbook.bin", "a binary workbook (xlsb)", saveAsWorkbook},
		{"Index/Document.iwa", "an Apple Numbers document", saveAsWorkbook},
		{"word/document.xml", "a Word document", exportAsCSV},
		{"\x93NUMPY", "a NumPy archive (npz)", "write one array with numpy.savetxt"},
	} {
		if bytes.Contains(data, []byte(f.mark)) {
			return f
		}
	}
	return foreignFormat{name: "a zip archive with no xlsx workbook in it", advice: unpack}
}

// ForeignText names text that no layout fits, or returns nil. The marks are patterns.
func ForeignText(text []byte) error {
	for _, f := range []foreignFormat{
		{`(?i)<(!doctype html|html|table)\b`, "a web page", exportAsCSV},
		{`<graphml\b`, "a GraphML graph", exportAsCSV},
		{`<gexf\b`, "a GEXF graph", exportAsCSV},
		{`urn:schemas-microsoft-com:office:spreadsheet|<office:document\b`, "a spreadsheet in XML", saveAsWorkbook},
		{`<(physicalTopology|demandSet|layer)\b`, "a Net2Plan design", "export its demands as CSV"},
		{`(?m)^\s*(strict\s+)?(di)?graph\b[^\n{,]*\{`, "a Graphviz (DOT) graph", exportAsCSV},
		{`(?m)^\s*graph\s*\[`, "a GML graph", exportAsCSV},
		{`(?mi)^\s*(Switch|Block)Name=`, "Slurm's topology.conf", "it lists no cables, so export those, as ibnetdiscover does"},
		{`(?m)^kind:\s*\w+\s*$`, "a YAML config", "an experiment is run, and not read as calls"},
	} {
		if regexp.MustCompile(f.mark).Match(text[:min(len(text), 4096)]) {
			return f
		}
	}
	return nil
}
