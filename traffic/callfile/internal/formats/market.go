package formats

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

// A market is a Matrix Market file being read. Its switches count from 1.
type market struct {
	*ledger.Pass
	array, pattern, symmetric bool

	rows, columns, entries int // as declared; entries is -1 until the line of sizes
	read                   int
	row, column            int // of an array's next value
	above, below           bool
}

// readMarket reads a Matrix Market file, of coordinates or an array.
func readMarket(p *ledger.Pass) error {
	m, s, line := &market{Pass: p, entries: -1}, p.Begin(), 0
	bannered, sizeLine := false, 1
	for text := range bytes.Lines(p.Text) {
		var err error
		line++
		switch words := bytes.Fields(text); {
		case len(words) == 0:
			p.Lines.Record(ledger.BlankLine, line, nil)
		case !bannered:
			bannered, err = true, m.readBanner(text, line)
		case words[0][0] == '%':
			p.Lines.Record(ledger.CommentLine, line, text)
		case m.entries < 0:
			sizeLine, err = line, m.readSizes(words, line)
		default:
			err = m.readEntry(s, words, line)
		}
		if err != nil {
			return err
		}
	}
	switch {
	case m.entries < 0:
		return p.Errorf(line, "the file ends before its line of sizes")
	case m.read != m.entries:
		return p.Errorf(sizeLine, "%d entries are declared, but the file holds %d", m.entries, m.read)
	case m.symmetric && p.Opts.General:
		p.Assumef("symmetric, with one edge for each pair")
	case m.symmetric:
		p.Assumef("symmetric, so each entry off the diagonal runs both ways")
	}
	p.Layout.Rows, p.Layout.Width, p.Layout.HeaderLine = m.rows, m.columns, sizeLine
	return nil
}

func (m *market) readBanner(text []byte, line int) error {
	m.Lines.Record(ledger.HeaderLine, line, text)
	words := strings.Fields(strings.ToLower(strings.TrimLeft(string(text), "% \t")))
	if len(words) == 5 && words[0] == "matrixmarket" && words[1] == "matrix" {
		m.array, m.pattern, m.symmetric = words[2] == "array", words[3] == "pattern", words[4] == "symmetric"
		numeric := slices.Contains([]string{"real", "double", "integer", "unsigned-integer"}, words[3])
		if (m.array || words[2] == "coordinate") && (numeric || m.pattern && !m.array) && (m.symmetric || words[4] == "general") {
			return nil
		}
	}
	return m.Errorf(line, "expected %%%%MatrixMarket matrix, then coordinate or array, real, integer or pattern, "+
		"and general or symmetric, not %q", msg.Excerpt(strings.Join(words[min(2, len(words)):], " ")))
}

func wholeNumbers(words [][]byte) (numbers []int, ok bool) {
	for _, word := range words {
		n, err := strconv.ParseUint(string(word), 10, 31)
		numbers = append(numbers, int(n))
		if err != nil {
			return nil, false
		}
	}
	return numbers, true
}

func (m *market) readSizes(words [][]byte, line int) error {
	m.Lines.Record(ledger.HeaderLine, line, nil)
	sizes, ok := wholeNumbers(words)
	switch {
	case ok && m.array && len(sizes) == 2 && m.symmetric:
		m.entries = sizes[0] * (sizes[0] + 1) / 2
	case ok && m.array && len(sizes) == 2:
		m.entries = sizes[0] * sizes[1]
	case ok && !m.array && len(sizes) == 3:
		m.entries = sizes[2]
	default:
		return m.Errorf(line, "expected the numbers of rows, of columns and, but for an array, of entries")
	}
	m.rows, m.columns, m.row, m.column = sizes[0], sizes[1], 1, 1
	if m.symmetric && m.rows != m.columns {
		return m.Errorf(line, "a symmetric matrix cannot be %d × %d", m.rows, m.columns)
	}
	return nil
}

// place returns an entry's row and column. An array goes down each column in turn, from the diagonal if it is symmetric.
func (m *market) place(words [][]byte) (row, column int, ok bool) {
	if m.array {
		row, column = m.row, m.column
		m.row++
		if m.row > m.rows {
			m.row, m.column = 1, m.column+1
			if m.symmetric {
				m.row = m.column
			}
		}
		return row, column, len(words) == 1
	}
	if len(words) != 3 && !m.pattern || len(words) != 2 && m.pattern {
		return 0, 0, false
	}
	ends, ok := wholeNumbers(words[:2])
	if !ok {
		return 0, 0, false
	}
	return ends[0], ends[1], true
}

func (m *market) readEntry(s *ledger.Snapshot, words [][]byte, line int) error {
	m.Lines.Counts[ledger.DataLine]++
	row, column, ok := m.place(words)
	m.read, m.above, m.below = m.read+1, m.above || row < column, m.below || row > column
	switch {
	case !ok:
		return m.Errorf(line, "%q is not an entry of this kind of matrix", msg.Excerpt(bytes.Join(words, []byte{' '})))
	case m.read > m.entries:
		return m.Errorf(line, "this is past the %d entries that are declared", m.entries)
	case min(row, column) < 1 || row > m.rows || column > m.columns:
		return m.Errorf(line, "row %d, column %d is outside the %d × %d matrix, which counts from 1",
			row, column, m.rows, m.columns)
	case m.symmetric && m.above && m.below:
		return m.Errorf(line, "a symmetric file lists one triangle, and this entry is in the other")
	}
	from, to, value := strconv.AppendInt(nil, int64(row), 10), strconv.AppendInt(nil, int64(column), 10), words[len(words)-1]
	if m.pattern {
		value = []byte("1")
	}
	err := m.AddEntry(s, from, to, value, line)
	if err == nil && m.symmetric && row != column && !m.Opts.General {
		err = m.AddEntry(s, to, from, value, line)
	}
	return err
}
