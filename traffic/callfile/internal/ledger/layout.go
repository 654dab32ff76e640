package ledger

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// The values of [Layout.Format] that rows of cells can have.
const (
	TableFormat  = "table"
	MatrixFormat = "matrix"
	SeriesFormat = "series"
)

// A Layout is everything that decides how a file is read. callfile.Layout has the same fields.
type Layout struct {
	Format string // table, matrix, series, mtx, sndlib, sndlib-xml or htsim
	JSON   bool   // a table, matrix or series is written in JSON
	Sheet  string // of a workbook, whose rows count as lines

	Delimiter  string // one of [Delimiters], for delimited text
	HeaderLine int    // 0 without one
	FirstLine  int    // where the rows start

	// A table has Width columns. In a matrix or a series, the rows and the width
	// are those of the numbers.
	Rows, Width             int
	RowLabels, ColumnLabels bool
	Transposed              bool // the rows are egresses, as a corner of to\from says
	EmptyRows               bool // a line of only delimiters is a row of the matrix

	Columns                    []Column // of a table: ingress, egress and, but for edges, rate
	UnitColumn, SnapshotColumn Column

	Decimal string // "point" or "comma"; "" if no number has a mark
	Unit    string // of the rates that have none; "" if it is the capacity's
}

// A Column is one column of a table. The zero Column is none.
type Column struct {
	Number int    // from 1
	Name   string // "" without a header
}

// String returns the column's name, or else its number.
func (c Column) String() string { return cmp.Or(c.Name, strconv.Itoa(c.Number)) }

// String describes the layout's shape, as in "a 4 × 4 matrix with row labels".
func (l Layout) String() string {
	switch side := SquareRoot(l.Width); l.Format {
	case TableFormat:
		return l.describeTable()
	case MatrixFormat:
		return fmt.Sprintf("a %d × %d matrix%s", l.Rows, l.Width, l.describeLabels())
	case SeriesFormat:
		return fmt.Sprintf("a series of %d × %d matrices%s", side, side, l.describeLabels())
	}
	return cmp.Or(titles[l.Format], l.Format)
}

// titles describe the formats that have only one shape.
var titles = map[string]string{
	"mtx":        "a Matrix Market file",
	"htsim":      "an htsim connection matrix",
	"sndlib-xml": "SNDlib's XML",
	"sndlib":     "SNDlib's native format",
	"json":       "JSON",
	"xlsx":       "delimited text",
}

// DescribeColumn names the column in a message.
func DescribeColumn(c Column) string {
	if c.Name == "" {
		return "column " + c.String()
	}
	return strconv.Quote(msg.Excerpt(c.Name))
}

func (l Layout) describeTable() string {
	if len(l.Columns) < EdgeRoles {
		return "a table"
	}
	text := "a table"
	if l.HeaderLine == 0 && !l.JSON {
		text += " with no header,"
	}
	text += " from " + DescribeColumn(l.Columns[Ingress]) + " to " + DescribeColumn(l.Columns[Egress])
	if len(l.Columns) > Rate {
		text += " at the rates in " + DescribeColumn(l.Columns[Rate])
	}
	return text
}

// InBrief is String for a remedy, whose settings already name the columns.
func InBrief(l Layout) string {
	if l.Format != TableFormat {
		return l.String()
	}
	text := "a table of edges"
	if len(l.Columns) > Rate {
		text = "a table with its rates in " + DescribeColumn(l.Columns[Rate])
	}
	if l.HeaderLine == 0 && !l.JSON {
		text += " and no header"
	}
	return strings.Replace(text, "edges and", "edges with", 1)
}

func labelings() []string { return []string{"none", "rows", "columns", "both"} }

// LabelsOf returns the value of [Options.Labels] that the layout has.
func LabelsOf(l Layout) string {
	i := 0
	if l.RowLabels {
		i++
	}
	if l.ColumnLabels {
		i += 2
	}
	return labelings()[i]
}

func (l Layout) describeLabels() string {
	descriptions := [...]string{" without labels", " with row labels", " with column labels", " with labels"}
	return descriptions[slices.Index(labelings(), LabelsOf(l))]
}

// Delimiters returns the values of [Options.Delimiter], which may also be the character itself.
func Delimiters() []string { return []string{"tab", "semicolon", "pipe", "space", "comma"} }

// DelimiterName returns one of [Delimiters].
func DelimiterName(delimiter byte) string {
	return Delimiters()[slices.Index(scan.Delimiters[:], delimiter)]
}

// DelimiterNamed undoes [DelimiterName].
func DelimiterNamed(name string) byte { return scan.Delimiters[slices.Index(Delimiters(), name)] }

// SquareRoot returns k if n is k², and 0 otherwise.
func SquareRoot(n int) int {
	if k := int(math.Round(math.Sqrt(float64(max(0, n))))); k*k == n {
		return k
	}
	return 0
}
