package folder

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/experiments/internal/journal"
)

// Publish puts a run's results in place, and returns their paths. Write makes them
// in a folder of their own, and names them with the summary first, so that a
// failure leaves the older ones as they were.
func (f Folder) Publish(c Claim, header journal.Header, took Timings, write func(Folder) ([]string, error)) ([]string, error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	displaced, revised, err := f.judgeFinished(c, h.Run)
	if err := cmp.Or(err, f.checkResults(h.Run)); err != nil {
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
	record := &Record{Header: header, Machine: thisMachine(), Timings: took, Files: names, Digests: map[string]string{}}
	for _, name := range names {
		record.Digests[name] = Digest(staging.Path(name))
	}
	if err := record.write(staging.Path(RunFile)); err != nil {
		return nil, err
	}

	if err := f.spare(h.Run, f.foreign(h.Run, names), c.Force); err != nil {
		return nil, err
	}
	if reason := cmp.Or(displaced, revised); reason != "" {
		_, err = f.setAside(h, h.Journals, reason)
	} else {
		err = f.clear(h.Run, record)
	}
	if err != nil {
		return nil, err
	}
	names = append(names, RunFile)
	for _, name := range slices.Backward(names) {
		if err := os.Rename(staging.Path(name), f.Path(name)); err != nil {
			return nil, err
		}
	}
	return f.Paths(names), nil
}

// spare refuses to go on where a user's files are in the way, or by force sets them aside.
func (f Folder) spare(run *Record, names []string, force bool) error {
	if len(names) > 0 && !force {
		return &ConflictError{Dir: f.Dir, Changes: []string{someOf(names)}, holds: "files under closfab's names that were edited, or that it did not write"}
	}
	return f.setFilesAside(run, names, "they are not as closfab wrote them")
}

// clear makes way for results that have all that the old ones had. It deletes only what the old run wrote.
func (f Folder) clear(old, next *Record) error {
	isSame := Digest(f.Path(SummaryFile)) == next.Digests[SummaryFile]
	var edited, outdated []string
	stale := []string{SummaryFile} // without it, the folder shows that it is between two states
	for _, name := range f.results(old) {
		switch {
		case isSame && !old.lists(name) && !next.lists(name): // plot drew it, and it still holds
		case f.isEdited(old, name):
			edited = append(edited, name)
		case old.lists(name):
			stale = append(stale, name)
		case !next.lists(name):
			outdated = append(outdated, name)
		}
	}
	err := errors.Join(f.setFilesAside(old, edited, "they were edited"), f.setFilesAside(old, outdated, "they show older results"))
	for i := 0; i < len(stale) && err == nil; i++ {
		if err = os.Remove(f.Path(stale[i])); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	return err
}

// A File is one that is ready to be written.
type File struct {
	Name    string
	Content []byte
}

// Write writes each of some files whole, and returns their names.
func (f Folder) Write(files []File) (names []string, err error) {
	for _, file := range files {
		if err := atomicfile.WriteBytes(f.Path(file.Name), slices.Concat(file.Content, sealOf(file.Name, file.Content))); err != nil {
			return names, err
		}
		names = append(names, file.Name)
	}
	return names, nil
}

// Receive writes what was drawn from the results in a folder, which may be this one, and returns the paths.
// It replaces earlier drawings, but without force neither a user's files nor those of other results.
func (f Folder) Receive(files []File, from Folder, force bool) ([]string, error) {
	h, err := f.Holdings()
	if err != nil {
		return nil, err
	}
	var names, precious []string
	for _, file := range files {
		names = append(names, file.Name)
	}
	if !f.Is(from.Dir) && (h.Run != nil || h.Journals != nil || f.looksOurs(SummaryFile)) {
		if !force {
			return nil, &ConflictError{Dir: f.Dir, Changes: []string{"its charts would no longer match its tables"}, holds: "other results than " + from.Dir}
		}
		if _, err := f.setAside(h, nil, "it held other results than "+from.Dir); err != nil {
			return nil, err
		}
	}
	for _, name := range names {
		if f.isEdited(h.Run, name) {
			precious = append(precious, name)
		}
	}
	err = f.spare(h.Run, append(precious, f.foreign(h.Run, names)...), force)
	if err == nil {
		err = os.MkdirAll(f.Dir, 0o777)
	}
	if err == nil {
		_, err = f.Write(files)
	}
	return f.Paths(names), err
}
