package callfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
)

// The values of [Layout.Format] that rows of cells can have.
const (
	tableFormat  = "table"
	matrixFormat = "matrix"
	seriesFormat = "series"
)

// A Layout is everything that decides how a file is read.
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
	switch side := squareRoot(l.Width); l.Format {
	case tableFormat:
		return l.describeTable()
	case matrixFormat:
		return fmt.Sprintf("a %d × %d matrix%s", l.Rows, l.Width, l.describeLabels())
	case seriesFormat:
		return fmt.Sprintf("a series of %d × %d matrices%s", side, side, l.describeLabels())
	}
	for _, s := range syntaxes() {
		if s.formats[0] == l.Format {
			return s.title
		}
	}
	return l.Format
}

func (c Column) describe() string {
	if c.Name == "" {
		return "column " + c.String()
	}
	return strconv.Quote(excerpt(c.Name))
}

func (l Layout) describeTable() string {
	if len(l.Columns) < edgeRoles {
		return "a table"
	}
	text := "a table"
	if l.HeaderLine == 0 && !l.JSON {
		text += " with no header,"
	}
	text += " from " + l.Columns[ingressRole].describe() + " to " + l.Columns[egressRole].describe()
	if len(l.Columns) > rateRole {
		text += " at the rates in " + l.Columns[rateRole].describe()
	}
	return text
}

// inBrief is String for a remedy, whose settings already name the columns.
func (l Layout) inBrief() string {
	if l.Format != tableFormat {
		return l.String()
	}
	text := "a table of edges"
	if len(l.Columns) > rateRole {
		text = "a table with its rates in " + l.Columns[rateRole].describe()
	}
	if l.HeaderLine == 0 && !l.JSON {
		text += " and no header"
	}
	return strings.Replace(text, "edges and", "edges with", 1)
}

func labelings() []string { return []string{"none", "rows", "columns", "both"} }

// labels returns the value of [Options.Labels] that the layout has.
func (l Layout) labels() string {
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
	return [...]string{" without labels", " with row labels", " with column labels", " with labels"}[slices.Index(labelings(), l.labels())]
}

// Delimiters returns the values of [Options.Delimiter], which may also be the character itself.
func Delimiters() []string { return []string{"tab", "semicolon", "pipe", "space", "comma"} }

func delimiterName(delimiter byte) string {
	return Delimiters()[slices.Index(delimiters[:], delimiter)]
}

func delimiterNamed(name string) byte { return delimiters[slices.Index(Delimiters(), name)] }

// noHeader is the header's line where the user says that there is none.
const noHeader = -1

// stated is the part of a layout that the options give. A zero is left open.
type stated struct {
	format, labels, totals string
	delimiter, mark        byte
	header                 int
	columns                []string
	positions              []int // of the columns, from 0, if all are given by number
}

func statedBy(opts Options, roles int) (s stated, err error) {
	v := voice{spell: opts.Spell}
	choose := func(what, value string, valid []string, synonyms ...string) string {
		name := strings.ToLower(value)
		if i := slices.Index(synonyms, name); i >= 0 && i%2 == 0 {
			name = synonyms[i+1]
		}
		if name == "auto" || name == "" {
			return ""
		}
		if !slices.Contains(valid, name) && err == nil {
			err = v.errorf(0, "%v", suggest.Unknown(what, value, valid))
		}
		return name
	}
	s.format = choose("format", opts.Format, Formats(), "csv", tableFormat)
	s.labels = choose("labels", opts.Labels, labelings())
	s.totals = choose("totals", opts.Totals, []string{"skip", "keep"})
	mark := choose("decimal mark", opts.Decimal, []string{"point", "comma"}, "dot", "point", ".", "point", ",", "comma")
	delimiter := choose("delimiter", opts.Delimiter, Delimiters(), "\t", "tab", `\t`, "tab", ";", "semicolon", "|", "pipe", " ", "space", ",", "comma")
	if err != nil {
		return s, err
	}
	s.mark = map[string]byte{"point": '.', "comma": ','}[mark]
	if delimiter != "" {
		s.delimiter = delimiterNamed(delimiter)
	}
	if opts.Unit != "" && parseUnit(opts.Unit) == nil {
		return s, v.errorf(0, "%s is not a unit such as Mbps or GB/s", Unit.set(opts.Unit))
	}
	if err := s.takeHeader(v, opts.Header); err != nil {
		return s, err
	}
	return s, s.takeColumns(v, opts.Columns, roles)
}

func (s *stated) takeHeader(v voice, header string) (err error) {
	switch strings.ToLower(header) {
	case "", "auto":
	case "none", "0":
		s.header = noHeader
	default:
		if s.header, err = strconv.Atoi(header); err != nil || s.header < 1 {
			return v.errorf(0, `%s is neither a line, counted from 1, nor "none"`, Header.set(header))
		}
	}
	return nil
}

func (s *stated) takeColumns(v voice, columns []string, roles int) error {
	if len(columns) == 0 {
		return nil
	}
	if len(columns) < roles || len(columns) > callRoles {
		return v.errorf(0, "%s takes the ingress, egress and rate columns, as in %s, but has %d", Columns, Columns.set("src,dst,bw"), len(columns))
	}
	if s.format == matrixFormat || s.format == seriesFormat || s.labels != "" {
		return v.errorf(0, "%s is for a table, and a matrix or a series is stated too", Columns)
	}
	for _, column := range columns[:roles] {
		s.columns = append(s.columns, strings.TrimSpace(column))
		if n, err := strconv.Atoi(strings.TrimSpace(column)); err == nil && n >= 1 {
			s.positions = append(s.positions, n-1)
		}
	}
	if len(s.positions) < roles {
		s.positions = nil
	}
	return nil
}

// allows reports whether rows of cells may be read in a format.
func (s *stated) allows(format string) bool {
	switch {
	case s.format == tableFormat || s.format == matrixFormat || s.format == seriesFormat:
		return s.format == format
	case s.columns != nil:
		return format == tableFormat
	}
	return s.labels == "" || format != tableFormat
}
