package experiments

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

// A runRecord is run.json: how the finished results in a folder came to be.
type runRecord struct {
	journal.Header
	Machine machine  `json:"machine"`
	Timings timings  `json:"timings"`
	Files   []string `json:"files"`
}

type machine struct {
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	Cores int    `json:"cores"`
	Go    string `json:"go"`
}

// timings are those of the process that wrote the results.
type timings struct {
	Seconds      float64 `json:"seconds"`
	TrialsRun    int     `json:"trials_run"`
	TrialsReused int     `json:"trials_reused"`
}

func thisMachine() machine {
	return machine{runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), runtime.Version()}
}

// readRun returns nil if the folder has no run.json.
func (f folder) readRun() (*runRecord, error) {
	text, err := os.ReadFile(f.path(runFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if _, err := journal.ParseHeader(f.path(runFile), text); err != nil {
		return nil, err
	}
	var r runRecord
	if err := json.Unmarshal(text, &r); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", f.path(runFile), err)
	}
	// These names get moved and removed, so none may lead out of the folder.
	r.Files = slices.DeleteFunc(r.Files, func(name string) bool {
		return name == runFile || name != filepath.Base(name) || !slices.Contains([]string{".csv", ".yaml", ".html", ".png", ".svg"}, filepath.Ext(name))
	})
	return &r, nil
}

func (r *runRecord) write(path string) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(text, '\n'))
}

func timeStamp(t time.Time) string { return t.UTC().Format("20060102-150405.000000") }
