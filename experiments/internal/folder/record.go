package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/journal"
)

// A Record is run.json: how the finished results in a folder came to be.
type Record struct {
	journal.Header
	Machine machine  `json:"machine"`
	Timings Timings  `json:"timings"`
	Files   []string `json:"files"`

	Digests map[string]string `json:"sha256,omitempty"` // of the files, by name
}

// lists reports whether a run, which may be nil, wrote a file.
func (r *Record) lists(name string) bool {
	if r == nil {
		return false
	}
	_, isListed := r.Digests[name]
	return isListed
}

type machine struct {
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	Cores int    `json:"cores"`
	Go    string `json:"go"`
}

// Timings are those of the process that wrote the results.
type Timings struct {
	Seconds      float64 `json:"seconds"`
	TrialsRun    int     `json:"trials_run"`
	TrialsReused int     `json:"trials_reused"`
}

func thisMachine() machine {
	return machine{runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), runtime.Version()}
}

// readRun returns nil if the folder has no run.json.
func (f Folder) readRun() (*Record, error) {
	text, err := os.ReadFile(f.Path(RunFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if _, err := journal.ParseHeader(f.Path(RunFile), text); err != nil {
		return nil, err
	}
	var r Record
	if err := json.Unmarshal(text, &r); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", f.Path(RunFile), err)
	}
	// These names get moved and removed, so none may lead out of the folder.
	r.Files = slices.DeleteFunc(r.Files, func(name string) bool {
		return name == RunFile || name != filepath.Base(name) || !slices.Contains([]string{".csv", ".yaml", ".html", ".png", ".svg", ".pdf", ".tex", ".bib"}, filepath.Ext(name))
	})
	digests := make(map[string]string, len(r.Files))
	for _, name := range r.Files {
		digests[name] = r.Digests[name] // "" in an older record
	}
	r.Digests = digests
	return &r, nil
}

func (r *Record) write(path string) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(text, '\n'))
}

func timeStamp(t time.Time) string { return t.UTC().Format("20060102-150405.000000") }
