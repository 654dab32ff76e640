package table

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
)

// Rows are those of a table that may be too large to hold. Each comes as a table of that one row, which lasts until the next.
type Rows = iter.Seq[*Table]

// Each returns the table's rows.
func (t *Table) Each() Rows {
	return func(yield func(*Table) bool) {
		for row := range t.Rows {
			if !yield(&Table{Columns: t.Columns, Rows: t.Rows[row : row+1]}) {
				return
			}
		}
	}
}

// A Stream is a CSV file that is read anew each time that its rows are wanted.
type Stream struct {
	ctx  context.Context
	path string
	err  error
}

// NewStream returns a stream that ends early once the context is done.
func NewStream(ctx context.Context, path string) *Stream { return &Stream{ctx: ctx, path: path} }

// Rows returns nil if there is no such file.
func (s *Stream) Rows() Rows {
	if _, err := os.Stat(s.path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return func(yield func(*Table) bool) {
		if err := s.read(yield); err != nil && s.err == nil {
			s.err = fmt.Errorf("%s: %w", s.path, err)
		}
	}
}

// Err returns the first error that cut the rows short.
func (s *Stream) Err() error { return s.err }

func (s *Stream) read(yield func(*Table) bool) error {
	file, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	records := csv.NewReader(bufio.NewReaderSize(file, 1<<16))
	one := &Table{Rows: make([][]string, 1)}
	one.Columns, err = records.Read()
	records.ReuseRecord = true
	for err == nil {
		one.typed = nil
		if one.Rows[0], err = records.Read(); err == nil && !yield(one) {
			return nil
		}
		err = cmp.Or(err, s.ctx.Err())
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
