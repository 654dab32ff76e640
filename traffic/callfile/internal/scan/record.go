package scan

import (
	"bytes"
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
)

// AppendRecord appends cells as a line of CSV, without its ending. A cell that a
// spreadsheet would run as a formula gets an apostrophe in front.
func AppendRecord(line []byte, cells []string) []byte {
	fields := make([][]byte, len(cells))
	for i, cell := range cells {
		fields[i] = []byte(cell)
	}
	return AppendRow(line, fields)
}

// AppendRow is [AppendRecord] for fields.
func AppendRow(line []byte, fields [][]byte) []byte {
	for i, field := range fields {
		if i > 0 {
			line = append(line, ',')
		}
		if isFormula(field) {
			field = append([]byte{'\''}, field...)
		}
		if needsQuotes(field) {
			field = slices.Concat([]byte(`"`), bytes.ReplaceAll(field, []byte(`"`), []byte(`""`)), []byte(`"`))
		}
		line = append(line, field...)
	}
	return line
}

// SplitRow undoes appendRow.
func (s *Scanner) SplitRow(row []byte) [][]byte {
	s.Delimiter, s.Fields = ',', s.Fields[:0]
	_, _ = s.splitQuoted(row) // appendRow wrote it, so it is well formed
	for i, field := range s.Fields {
		s.Fields[i] = RestoreFormula(field)
	}
	return s.Fields
}

// NeedsCare reports whether appendRow might change a field.
func NeedsCare(field []byte) bool {
	for _, c := range field {
		if c == ';' || c == '\t' {
			return true
		}
	}
	return len(field) > 0 && (field[0] < '0' || field[0] == '=' || field[0] == '@')
}

// needsQuotes covers semicolons and tabs too, at which some spreadsheets split.
func needsQuotes(field []byte) bool {
	return LooksLikeComment(field) || bytes.ContainsAny(field, ",\"\n;\t")
}

// isFormula looks past apostrophes, so that adding one can always be undone.
func isFormula(field []byte) bool {
	bare := bytes.TrimLeft(field, "'")
	if len(bare) == 0 || bytes.IndexByte([]byte("=+-@"), bare[0]) < 0 {
		return false
	}
	return field[0] != '-' || !numeric.IsPlain(field[1:])
}

// RestoreFormula takes off the apostrophe that [AppendRow] added.
func RestoreFormula(field []byte) []byte {
	if len(field) > 1 && field[0] == '\'' && isFormula(field[1:]) {
		return field[1:]
	}
	return field
}

// LooksLikeComment reports whether a cell would make a comment of a line that it starts.
func LooksLikeComment(cell []byte) bool {
	_, comment := (&Scanner{Percent: true}).CutComment(cell)
	return comment
}

// Quote returns one cell as CSV has it.
func Quote(cell string) []byte { return AppendRecord(nil, []string{cell}) }
