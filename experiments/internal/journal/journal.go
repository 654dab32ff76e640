// Package journal records finished trials so that no crash can lose or spoil them.
//
// Each process appends to a file of its own, so writers never meet, even on a
// shared file system without locks. A file is a header and then a line for each
// trial, and every line ends in a checksum, so a torn one is simply not there.
package journal

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Format is the version of the results folder that this program writes.
const Format = 1

// A Header says what a file's trials are trials of.
type Header struct {
	Format    int       `json:"format_version"`
	Program   string    `json:"program_version"`
	Started   time.Time `json:"started"`
	Config    string    `json:"config"` // resolved YAML
	Inputs    []Input   `json:"inputs,omitempty"`
	Snapshots int       `json:"snapshots,omitempty"` // in the inputs
	Shards    int       `json:"shards,omitempty"`    // among which the work was divided
	Own       []Own     `json:"own_strategies,omitempty"`
	Rivals    string    `json:"rivals,omitempty"` // a digest of the strategies, where each one's result depends on the others

	Switches int `json:"switches,omitempty"` // the edge switches of fabric.links
	Search   int `json:"search,omitempty"`   // the version of the search for fabric.middle: auto; 0 for the first
}

// An Own is the version of a strategy that the user brought.
type Own struct {
	Strategy string `json:"strategy"`
	SHA256   string `json:"sha256"`
	InGo     bool   `json:"in_go,omitempty"` // and so not described in the config
}

// Label returns what a strategy's trials are recorded under, so that two versions of one never mix.
func (h Header) Label(strategy string) string {
	for _, own := range h.Own {
		if own.Strategy == strategy {
			return strategy + "@" + own.SHA256[:min(16, len(own.SHA256))]
		}
	}
	return strategy
}

// An Input is a file that the trials read.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// ParseHeader reads a header, or refuses one from a newer format. Path is for messages.
func ParseHeader(path string, text []byte) (Header, error) {
	var version struct {
		Format int `json:"format_version"`
	}
	var h Header
	if err := json.Unmarshal(text, &version); err != nil || version.Format < 1 {
		return h, fmt.Errorf("%s is damaged, or not closfab's: it has no format_version", path)
	}
	if version.Format > Format {
		return h, fmt.Errorf("%s has format version %d, from a newer closfab; this one reads up to version %d, so upgrade it", path, version.Format, Format)
	}
	if err := json.Unmarshal(text, &h); err != nil {
		return h, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return h, nil
}

// A File is one process's journal.
type File struct {
	Path string
	Header
}

// List returns the journals in a folder, oldest first.
func List(dir string) ([]File, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var files []File
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".log" {
			continue
		}
		f := File{Path: filepath.Join(dir, entry.Name())}
		var header []byte
		err := eachLine(f.Path, func(offset int64, body []byte) bool {
			if offset == 0 {
				header = bytes.Clone(body)
			}
			return false
		})
		if err == nil && header != nil {
			f.Header, err = ParseHeader(f.Path, header)
			files = append(files, f)
		}
		if err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(files, func(a, b File) int { return a.Started.Compare(b.Started) })
	return files, nil
}

// OfProgram returns the journals that one version of the program wrote.
func OfProgram(files []File, program string) []File {
	return slices.DeleteFunc(slices.Clone(files), func(f File) bool { return f.Program != program })
}

// eachLine shows visit the sound lines of a file. One that has just been moved
// away by another process counts as empty.
func eachLine(path string, visit func(offset int64, body []byte) bool) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewReaderSize(file, 1<<16)
	for offset := int64(0); ; {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if body, ok := unseal(line); ok && !visit(offset, body) {
			return nil
		}
		offset += int64(len(line))
	}
}

func seal(body []byte) []byte { return fmt.Appendf(body, " %08x\n", crc32.ChecksumIEEE(body)) }

func unseal(line []byte) (body []byte, ok bool) {
	line = bytes.TrimRight(line, "\r\n")
	space := bytes.LastIndexByte(line, ' ')
	if space < 0 {
		return nil, false
	}
	sum, err := strconv.ParseUint(string(line[space+1:]), 16, 32)
	return line[:space], err == nil && uint32(sum) == crc32.ChecksumIEEE(line[:space])
}

// A Cell is one strategy at one point.
type Cell struct{ Point, Strategy string }

// A Writer appends trials to a new journal. It is safe for concurrent use.
type Writer struct {
	mutex       sync.Mutex
	file, times *os.File
	line        []byte
	synced      time.Time
	err         error
}

// syncEvery bounds what a power cut can lose. A killed process loses nothing.
const syncEvery = 2 * time.Second

// Create starts a journal in a folder.
func Create(dir, label string, header Header) (*Writer, error) {
	text, err := json.Marshal(header)
	if err != nil {
		return nil, err
	}
	name := label + "-" + strings.ToLower(rand.Text()[:10]) + ".log"
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if _, err := file.Write(seal(text)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	times, err := os.OpenFile(TimesPath(file.Name()), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Writer{file: file, times: times, synced: time.Now()}, nil
}

// Append records a trial. After one failure it records no more, since the file
// may end in a torn line.
func (w *Writer) Append(cell Cell, trial int, values []float64) error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.err != nil {
		return w.err
	}
	w.line = fmt.Appendf(w.line[:0], "%s %s %d", cell.Point, cell.Strategy, trial)
	for _, x := range values {
		w.line = strconv.AppendFloat(append(w.line, ' '), x, 'g', -1, 64)
	}
	w.line = seal(w.line)
	if _, w.err = w.file.Write(w.line); w.err == nil && time.Since(w.synced) > syncEvery {
		w.err, w.synced = w.file.Sync(), time.Now()
	}
	return w.err
}

// Close makes the journal durable.
func (w *Writer) Close() error { return errors.Join(w.file.Sync(), w.file.Close(), w.times.Close()) }

// Discard closes and removes a journal that holds no trials. One that stays does no harm.
func (w *Writer) Discard() {
	for _, file := range []*os.File{w.file, w.times} {
		_, _ = file.Close(), os.Remove(file.Name())
	}
}
