package callfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
)

// parseJSON reads rows, a list of matrices, a flattened matrix a line, an object
// that holds one of those with labels, an object of objects, or a table.
func (p *parser) parseJSON(format string) error {
	r := jsonReader{Decoder: json.NewDecoder(bytes.NewReader(p.text)), text: p.text, line: 1}
	r.UseNumber()
	top := value{kind: '[', line: 1}
	for len(bytes.TrimSpace(p.text[r.offset:])) > 0 {
		v, err := r.read(0)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return p.errorf(int(r.line), "bad JSON: %w", err)
		}
		top.items = append(top.items, v)
	}
	if only := top.items[0]; len(top.items) == 1 && (only.kind == '{' || len(only.items) > 0 && only.items[0].kind != 0) {
		top = only
	}
	if err := p.readJSON(top, format); err != nil {
		return err
	}
	if i := slices.IndexFunc(top.items, func(v value) bool { return strings.EqualFold(strings.TrimSuffix(v.key, "s"), "unit") }); i >= 0 {
		for _, s := range p.snapshots {
			s.unit = parseUnit(top.items[i].text)
		}
	}
	return nil
}

func (p *parser) readJSON(top value, format string) error {
	if named, err := p.roleColumns(top.keys(), int(top.line)); err != nil {
		return err
	} else if named != nil {
		return p.readRecords(top.transposed(), top.keys())
	}
	body, wrapped := top.field("matrix", "data", "values", "demands", "traffic", "matrices", "series", "calls")
	if top.kind == '[' {
		body = top
	} else if !wrapped {
		return p.readObjects(top)
	}
	columns, _ := top.field("labels", "nodes", "names", "switches", "columns", "egress")
	if named, _ := p.roleColumns(columns.texts(), 1); named != nil || len(body.items) > 0 && body.items[0].kind == '{' {
		return p.readRecords(body.items, columns.texts())
	}
	rows, ok := top.field("index", "rows", "ingress")
	if !ok {
		rows = columns
	}
	return p.readArrays(body, rows.texts(), columns.texts(), format)
}

// readRecords reads a table whose rows are objects, or lists under a header.
func (p *parser) readRecords(records []value, header []string) error {
	s := p.begin()
	var named []string
	var columns []int
	for _, record := range records {
		if record.kind == '{' {
			header = record.keys()
		}
		if !slices.Equal(header, named) {
			var err error
			if columns, err = p.roleColumns(header, int(record.line)); err != nil {
				return err
			}
			named = header
		}
		if columns == nil || len(record.items) != len(header) {
			return p.errorf(int(record.line), `expected a call such as {"src": "a", "dst": "b", "rate": 0.5}; --columns names other keys`)
		}
		cells := [roles][]byte{rateRole: []byte("1")} // edges have no rate
		for role, column := range columns {
			cells[role] = []byte(record.items[column].text)
		}
		if _, err := p.addCell(s, cells[ingressRole], cells[egressRole], cells[rateRole], int(record.line)); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readArrays(v value, rowLabels, columnLabels []string, format string) error {
	if len(v.items) == 0 || v.items[0].kind != '[' || len(v.items[0].items) == 0 {
		return p.errorf(int(v.line), "expected a matrix: a list of rows, each a list of numbers")
	}
	matrices, width := []value{v}, len(v.items[0].items)
	switch {
	case v.items[0].items[0].kind == '[':
		matrices, width, format = v.items, len(v.items[0].items[0].items), "matrix"
	case format != "matrix" && format != "series":
		if format = "matrix"; len(v.items) != width && squareRoot(width) > 1 && len(columnLabels) != width {
			format = "series"
			p.notef("read each row as a flattened matrix (--format overrides)")
		} else if len(v.items) != width && columnLabels == nil {
			return p.errorf(int(v.line), "%d rows of %d numbers are not square; use --format matrix if they are one", len(v.items), width)
		}
	}
	for _, matrix := range matrices {
		sink, err := p.newMatrixSink(format, width, int(matrix.line))
		if err != nil {
			return err
		}
		if format == "matrix" && (columnLabels != nil && len(columnLabels) != width || rowLabels != nil && len(rowLabels) != len(matrix.items)) {
			return p.errorf(int(matrix.line), "the labels do not match a %d × %d matrix", len(matrix.items), width)
		}
		sink.columns = columnLabels
		if err := addJSONRows(sink, matrix, rowLabels); err != nil {
			return err
		}
	}
	return nil
}

func addJSONRows(sink *matrixSink, matrix value, labels []string) error {
	if matrix.kind != '[' {
		return sink.errorf(int(matrix.line), "expected a list of rows")
	}
	for i, row := range matrix.items {
		var cells [][]byte
		for _, cell := range row.items {
			if cell.kind != 0 {
				return sink.errorf(int(cell.line), "expected a number")
			}
			cells = append(cells, []byte(cell.text))
		}
		var label []byte
		if i < len(labels) {
			label = []byte(labels[i])
		}
		if err := sink.addRow(label, cells, int(row.line)); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) readObjects(top value) error {
	s := p.begin()
	for _, row := range top.items {
		if row.kind != '{' || slices.ContainsFunc(row.items, func(cell value) bool { return cell.kind != 0 }) {
			return p.errorf(int(row.line), `expected {"matrix": [[…]]}, or {"ingress name": {"egress name": rate}}`)
		}
		for _, cell := range row.items {
			if cell.text == "" {
				s.zeros++
			} else if _, err := p.addCell(s, []byte(row.key), []byte(cell.key), []byte(cell.text), int(cell.line)); err != nil {
				return err
			}
		}
	}
	return nil
}
