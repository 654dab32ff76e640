package ledger

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// Options are the fields of callfile.Options that say how to read a file. They are documented there.
type Options struct {
	Format, Sheet, Delimiter, Header, Labels, Totals, Decimal, Unit string

	Columns            []string
	SnapshotColumn, ID string
	Folded, General    bool
	Ports              int
	Spell              func(msg.Setting) string

	// UnitYields lets a file's own unit override Unit, which may be meant for the other of two files: calls and cables.
	UnitYields bool

	// Hosts, unless nil, are those of the cables that the calls are for, by their numbers.
	Hosts map[int]Host
}

// A Host is one that a list of cables has.
type Host struct {
	Name  string
	Share *big.Rat // its cable's, of a link
}

// NoHeader is the header's line where the user says that there is none.
const NoHeader = -1

// Stated is the part of a layout that the options give. A zero is left open.
type Stated struct {
	Format, Labels, Totals string
	Delimiter, Mark        byte
	Header                 int
	Columns                []string
	Positions              []int // of the columns, from 0, if all are given by number
}

func statedBy(opts Options, roles int) (s Stated, err error) {
	v := msg.Reporter{Spell: opts.Spell}
	choose := func(what, value string, valid []string, synonyms ...string) string {
		name := strings.ToLower(value)
		if i := slices.Index(synonyms, name); i >= 0 && i%2 == 0 {
			name = synonyms[i+1]
		}
		if name == "auto" || name == "" {
			return ""
		}
		if !slices.Contains(valid, name) && err == nil {
			err = v.Errorf(0, "%v", suggest.Unknown(what, value, valid))
		}
		return name
	}
	s.Format = choose("format", opts.Format, Formats(), "csv", TableFormat)
	s.Labels = choose("labels", opts.Labels, labelings())
	s.Totals = choose("totals", opts.Totals, []string{"skip", "keep"})
	mark := choose("decimal mark", opts.Decimal, []string{"point", "comma"}, "dot", "point", ".", "point", ",", "comma")
	delimiter := choose("delimiter", opts.Delimiter, Delimiters(),
		"\t", "tab", `\t`, "tab", ";", "semicolon", "|", "pipe", " ", "space", ",", "comma")
	if err != nil {
		return s, err
	}
	s.Mark = map[string]byte{"point": '.', "comma": ','}[mark]
	if delimiter != "" {
		s.Delimiter = DelimiterNamed(delimiter)
	}
	if opts.Unit != "" && units.ParseUnit(opts.Unit) == nil {
		return s, v.Errorf(0, "%s is not a unit such as Mbps or GB/s", msg.Set(msg.Unit, opts.Unit))
	}
	if err := s.takeHeader(v, opts.Header); err != nil {
		return s, err
	}
	return s, s.takeColumns(v, opts.Columns, roles)
}

func (s *Stated) takeHeader(v msg.Reporter, header string) (err error) {
	switch strings.ToLower(header) {
	case "", "auto":
	case "none", "0":
		s.Header = NoHeader
	default:
		if s.Header, err = strconv.Atoi(header); err != nil || s.Header < 1 {
			return v.Errorf(0, `%s is neither a line, counted from 1, nor "none"`, msg.Set(msg.Header, header))
		}
	}
	return nil
}

func (s *Stated) takeColumns(v msg.Reporter, columns []string, roles int) error {
	if len(columns) == 0 {
		return nil
	}
	if len(columns) < roles || len(columns) > CallRoles {
		return v.Errorf(0, "%s takes the ingress, egress and rate columns, as in %s, but has %d",
			msg.Columns, msg.Set(msg.Columns, "src,dst,bw"), len(columns))
	}
	if s.Format == MatrixFormat || s.Format == SeriesFormat || s.Labels != "" {
		return v.Errorf(0, "%s is for a table, and a matrix or a series is stated too", msg.Columns)
	}
	for _, column := range columns[:roles] {
		s.Columns = append(s.Columns, strings.TrimSpace(column))
		if n, err := strconv.Atoi(strings.TrimSpace(column)); err == nil && n >= 1 {
			s.Positions = append(s.Positions, n-1)
		}
	}
	if len(s.Positions) < roles {
		s.Positions = nil
	}
	return nil
}

// Allows reports whether rows of cells may be read in a format.
func (s *Stated) Allows(format string) bool {
	switch {
	case s.Format == TableFormat || s.Format == MatrixFormat || s.Format == SeriesFormat:
		return s.Format == format
	case s.Columns != nil:
		return format == TableFormat
	}
	return s.Labels == "" || format != TableFormat
}

// Formats returns the values of [Options.Format].
func Formats() []string {
	return []string{"auto", "table", "csv", "matrix", "series", "json", "sndlib", "sndlib-xml", "htsim", "mtx", "xlsx"}
}

// NamesColumns reports whether the user gave some column by its name, so that only a header can find it.
func (s *Stated) NamesColumns() bool { return s.Columns != nil && s.Positions == nil }
