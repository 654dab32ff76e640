package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// Write replaces the file at path with what write produces. It follows a symbolic
// link, keeps an existing file's permissions, and refuses one that is read-only.
// A device, a pipe or an open descriptor such as /dev/stdout cannot be replaced,
// so it appends to those.
func Write(path string, write func(io.Writer) error) error { return named(path, replace(path, write)) }

// WriteBytes is [Write] for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Check reports what would stop [Write], and changes nothing.
func Check(path string) error {
	target := Target(path)
	if isStream(target) {
		return nil // opening a pipe would tell its reader that the writing is over
	}
	file, err := startBeside(target)
	if err == nil {
		err = errors.Join(file.Close(), os.Remove(file.Name()))
	}
	return named(path, err)
}

func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // it would name the temporary file
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

var descriptor = regexp.MustCompile(`^/(dev|proc/[^/]+(/task/\d+)?)/fd/\d+$`)

// Target follows symbolic links to the file that [Write] would make or replace.
func Target(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		next, err := os.Readlink(path)
		if err != nil || descriptor.MatchString(path) {
			break
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(path) + string(filepath.Separator) + next
		}
		path = next
	}
	return path
}

func isStream(target string) bool {
	info, err := os.Stat(target)
	return err == nil && !info.IsDir() && (!info.Mode().IsRegular() || descriptor.MatchString(target))
}

// startBeside creates the temporary file that is to take a target's place.
func startBeside(target string) (*os.File, error) {
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(target)); err != nil {
			return nil, fmt.Errorf("there is no folder %s", filepath.Dir(target))
		}
	case err != nil:
		return nil, err
	case old.IsDir():
		return nil, errors.New("it is a folder")
	case old.Mode().Perm()&0o222 == 0 || !mayWrite(target): // renaming over it would ask only the folder's leave
		return nil, errors.New("the file is read-only")
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(target), ".closfab-"+rand.Text()[:10]+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return file, err
}

func mayWrite(path string) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close() // nothing was written
	}
	return !errors.Is(err, fs.ErrPermission)
}

func replace(path string, write func(io.Writer) error) error {
	target := Target(path)
	if isStream(target) {
		file, err := os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	file, err := startBeside(target)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }() // it is gone already if all went well
	if err = write(file); err == nil {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), target)
}
