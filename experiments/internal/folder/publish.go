package folder

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/closfab/closfab/experiments/internal/journal"
)

// Publish puts a run's results in place, and returns their paths. Write makes them
// in a folder of their own, and names them with the summary first, so that a
// failure leaves the older ones as they were.
func (f Folder) Publish(header journal.Header, took Timings, write func(Folder) ([]string, error)) ([]string, error) {
	old, err := f.readRun()
	if err == nil {
		err = f.checkResults(old)
	}
	if err != nil {
		return nil, err
	}
	staging := Folder{f.Path(JournalDir, ".staging"), f.Notify}
	if err := errors.Join(os.RemoveAll(staging.Dir), os.MkdirAll(staging.Dir, 0o777)); err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(staging.Dir) }()

	names, err := write(staging)
	if err != nil {
		return nil, err
	}
	record := Record{Header: header, Machine: thisMachine(), Timings: took, Files: names}
	if err := record.write(staging.Path(RunFile)); err != nil {
		return nil, err
	}

	// Without summary.csv the folder shows that it is between two states.
	stale := []string{SummaryFile}
	if old != nil {
		stale = append(stale, old.Files...)
	}
	for _, name := range stale {
		if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	names = append(names, RunFile)
	for _, name := range slices.Backward(names) {
		if err := os.Rename(staging.Path(name), f.Path(name)); err != nil {
			return nil, err
		}
	}
	return f.Paths(names), nil
}
