package formats

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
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
	r.values++
	if depth > deepestJSON || r.values > fabric.MaxCalls {
		return value{}, fmt.Errorf("past the limit of %d levels or %d values", deepestJSON, fabric.MaxCalls)
	}
	token, err := r.token()
	if err != nil {
		return value{}, err
	}
	v := value{line: r.line}
	v.kind, _ = token.(json.Delim)
	if v.kind == 0 {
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

func (v value) keys() []string {
	var keys []string
	for _, item := range v.items {
		if v.kind == '{' {
			keys = append(keys, item.key)
		}
	}
	return keys
}

// transposed turns an object of columns into rows. A short column, or one in
// another order, leaves rows short.
func (v value) transposed() []value {
	var rows []value
	for _, column := range v.items {
		if column.kind == 0 {
			column.items = []value{column}
		}
		for i, cell := range column.items {
			if i == len(rows) {
				rows = append(rows, value{kind: '[', line: cell.line, key: cell.key})
			}
			if column.kind != '{' || cell.key == rows[i].key {
				rows[i].items = append(rows[i].items, cell)
			}
		}
	}
	return rows
}

func (v value) cells() [][]byte {
	cells := make([][]byte, len(v.items))
	for i, item := range v.items {
		cells[i] = []byte(item.text)
	}
	return cells
}

// aligned turns objects into rows under the first one's keys. The cell for a key
// that an object lacks is empty.
func (v value) aligned() (header []string, rows []value) {
	header = v.items[0].keys()
	for _, object := range v.items {
		if !slices.Equal(object.keys(), header) {
			members := object.items
			object.items = make([]value, len(header))
			for _, member := range members {
				if column := slices.Index(header, member.key); column >= 0 {
					object.items[column] = member
				}
			}
		}
		rows = append(rows, object)
	}
	return header, rows
}

// parseJSON reads one value, or one a line as a list.
func parseJSON(s *ledger.Source) (value, error) {
	r := jsonReader{Decoder: json.NewDecoder(bytes.NewReader(s.Text)), text: s.Text, line: 1}
	r.UseNumber()
	top := value{kind: '[', line: 1}
	for len(bytes.TrimSpace(s.Text[r.offset:])) > 0 {
		v, err := r.read(0)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return top, s.Errorf(int(r.line), "bad JSON: %v", err)
		}
		top.items = append(top.items, v)
	}
	if only := top.items[0]; len(top.items) == 1 && (only.kind == '{' || len(only.items) > 0 && only.items[0].kind != 0) {
		return only, nil
	}
	return top, nil
}
