package journal

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A place is 1 + a file's number in the high bits, and an offset in the low.
type place uint64

const (
	offsetBits = 40
	mostOpen   = 128 // files at a time
)

// An Index knows where each recorded trial is, at 8 bytes a trial. It leaves
// the values on disk.
type Index struct {
	ctx    context.Context // ends any reading
	files  []File
	places map[Cell][]place
	open   map[int]*os.File
	buffer []byte
}

// NewIndex finds the trials of the given cells that are numbered below limit.
func NewIndex(ctx context.Context, files []File, cells []Cell, limit int) (*Index, error) {
	x := &Index{ctx: ctx, files: files, places: map[Cell][]place{}, open: map[int]*os.File{}, buffer: make([]byte, 512)}
	for _, cell := range cells {
		x.places[cell] = nil
	}
	for number, f := range files {
		err := eachLine(f.Path, func(offset int64, body []byte) bool {
			words := strings.SplitN(string(body), " ", 4)
			if offset == 0 || len(words) < 4 {
				return true
			}
			cell := Cell{words[0], words[1]}
			places, wanted := x.places[cell]
			if trial, err := strconv.Atoi(words[2]); wanted && err == nil && trial >= 0 && trial < limit {
				if trial >= len(places) {
					places = slices.Grow(places, trial+1-len(places))[:trial+1]
					x.places[cell] = places
				}
				places[trial] = place(number+1)<<offsetBits | place(offset)
			}
			return ctx.Err() == nil
		})
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// Has reports whether a trial is recorded.
func (x *Index) Has(cell Cell, trial int) bool {
	places := x.places[cell]
	return trial < len(places) && places[trial] != 0
}

// Values reads a recorded trial. It is not safe for concurrent use.
func (x *Index) Values(cell Cell, trial int) ([]float64, error) {
	if err := x.ctx.Err(); err != nil {
		return nil, err
	}
	at := x.places[cell][trial]
	number, offset := int(at>>offsetBits)-1, int64(at&(1<<offsetBits-1))
	line, err := x.lineAt(number, offset)
	body, sound := unseal(line)
	if err != nil || !sound {
		return nil, fmt.Errorf("%s changed while it was being read", x.files[number].Path)
	}
	var values []float64
	for _, word := range strings.Fields(string(body))[3:] {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, fmt.Errorf("%s is damaged: %w", x.files[number].Path, err)
		}
		values = append(values, value)
	}
	return values, nil
}

func (x *Index) lineAt(number int, offset int64) ([]byte, error) {
	if x.open[number] == nil {
		if len(x.open) == mostOpen {
			x.Close()
		}
		file, err := os.Open(x.files[number].Path)
		if err != nil {
			return nil, err
		}
		x.open[number] = file
	}
	for {
		n, _ := x.open[number].ReadAt(x.buffer, offset) // a short read shows below
		if end := bytes.IndexByte(x.buffer[:n], '\n'); end >= 0 {
			return x.buffer[:end], nil
		}
		if n < len(x.buffer) {
			return nil, io.ErrUnexpectedEOF
		}
		x.buffer = make([]byte, 2*n)
	}
}

// Close releases the files that Values opened.
func (x *Index) Close() {
	for _, file := range x.open {
		_ = file.Close() // they were only read
	}
	clear(x.open)
}
