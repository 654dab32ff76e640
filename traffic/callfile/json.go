package callfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
)

const deepestJSON = 16

// A value is a piece of JSON, with its numbers still as text.
type value struct {
	kind  json.Delim // '[' or '{', or 0 for a scalar
	line  int32
	key   string // within an object
	text  string
	items []value
}

// field returns the first member of an object that has one of the names.
func (v value) field(names ...string) (value, bool) {
	i := slices.IndexFunc(v.items, func(item value) bool {
		return item.kind == '[' && slices.Contains(names, strings.ToLower(item.key))
	})
	if i < 0 {
		return value{}, false
	}
	return v.items[i], true
}

func (v value) texts() []string {
	var texts []string
	for _, item := range v.items {
		texts = append(texts, item.text)
	}
	return texts
}

type jsonReader struct {
	*json.Decoder
	text           []byte
	offset, values int
	line           int32
}

func (r *jsonReader) token() (json.Token, error) {
	token, err := r.Token()
	offset := int(r.InputOffset())
	r.line += int32(bytes.Count(r.text[r.offset:offset], []byte{'\n'}))
	r.offset = offset
	return token, err
}

func (r *jsonReader) read(depth int) (value, error) {
	if r.values++; depth > deepestJSON || r.values > fabric.MaxCalls {
		return value{}, fmt.Errorf("past the limit of %d levels or %d values", deepestJSON, fabric.MaxCalls)
	}
	token, err := r.token()
	if err != nil {
		return value{}, err
	}
	v := value{line: r.line}
	if v.kind, _ = token.(json.Delim); v.kind == 0 {
		if token != nil {
			v.text = strings.TrimSpace(fmt.Sprint(token))
		}
		return v, nil
	}
	for r.More() {
		var key json.Token
		if v.kind == '{' {
			if key, err = r.token(); err != nil {
				return v, err
			}
		}
		item, err := r.read(depth + 1)
		if err != nil {
			return v, err
		}
		item.key, _ = key.(string)
		v.items = append(v.items, item)
	}
	_, err = r.token()
	return v, err
}

// parseJSON reads rows, a list of matrices, a flattened matrix a line, an object
// that holds one of those with labels, or an object of objects.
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
	if top.kind == '[' {
		return p.readArrays(top, nil, nil, format)
	}
	body, ok := top.field("matrix", "data", "values", "demands", "traffic", "matrices", "series")
	if !ok {
		return p.readObjects(top)
	}
	columns, _ := top.field("labels", "nodes", "names", "switches", "columns", "egress")
	rows, ok := top.field("index", "rows", "ingress")
	if !ok {
		rows = columns
	}
	return p.readArrays(body, rows.texts(), columns.texts(), format)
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
