package program

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// DefaultTimeout is how long a program may take over one answer.
const DefaultTimeout = time.Minute

// A Program is a strategy that runs as a process of its own, with no shell.
type Program struct {
	Name    string
	Command []string      // the program and its arguments
	Dir     string        // to run it in; the working folder if empty
	Timeout time.Duration // for one answer; [DefaultTimeout] if 0
	Files   []string      // that it depends on, besides those that Command names
}

// An Error says that a program failed, or that its answer was refused.
type Error struct {
	Err    error
	Stderr string // the end of it
}

func (e *Error) Error() string {
	if e.Stderr == "" {
		return e.Err.Error()
	}
	return e.Err.Error() + "\nThe end of its standard error:\n  " + strings.ReplaceAll(e.Stderr, "\n", "\n  ")
}

func (e *Error) Unwrap() error { return e.Err }

// A TimeoutError says that a program was stopped for taking too long.
type TimeoutError struct{ Limit time.Duration }

func (e *TimeoutError) Error() string {
	return fmt.Sprintf("it gave no answer within the time limit of %v", e.Limit)
}

func (p Program) inDir(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(p.Dir, path)
}

// executable finds the program: on the PATH, or from Dir if its name has a slash.
func (p Program) executable() (string, error) {
	if len(p.Command) == 0 {
		return "", errors.New("the command is empty")
	}
	name := p.Command[0]
	if filepath.Base(name) != name {
		name, _ = filepath.Abs(p.inDir(name)) // LookPath reports any failure
	}
	path, err := exec.LookPath(name)
	if cause, ok := errors.AsType[*exec.Error](err); ok {
		if _, statErr := os.Stat(p.inDir(name)); statErr == nil && !filepath.IsAbs(name) {
			return "", fmt.Errorf("cannot run %q, which is not on the PATH; write ./%[1]s, or put its interpreter first", name)
		}
		return "", fmt.Errorf("cannot run %q: %w", p.Command[0], cause.Err)
	}
	if err == nil {
		err = checkInterpreter(path)
	}
	return path, err
}

// checkInterpreter explains a script that the system would report as missing, when its interpreter is.
func checkInterpreter(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // a program can be run without being read
	}
	defer func() { _ = file.Close() }()
	top, _ := bufio.NewReader(io.LimitReader(file, 256)).ReadString('\n')
	line, isScript := strings.CutPrefix(top, "#!")
	words := strings.Fields(line)
	if !isScript || len(words) == 0 {
		return nil
	}
	endsInName := len(words) == 1 || len(words) == 2 && filepath.Base(words[0]) == "env"
	if endsInName && strings.HasSuffix(line, words[len(words)-1]+"\r\n") {
		return fmt.Errorf("cannot run %s: it has Windows line ends (CRLF), which spoil its first line; save it with LF, or put its interpreter first", filepath.Base(path))
	}
	if _, err := os.Stat(words[0]); err != nil && filepath.IsAbs(words[0]) {
		return fmt.Errorf("cannot run %s: its first line names the interpreter %q, which is missing", filepath.Base(path), words[0])
	}
	return nil
}

// Sources returns the files that make the program what it is: those that its
// arguments name, its Files, and the executable. An interpreter that is found on
// the PATH is left out, since it may differ between a cluster's nodes.
func (p Program) Sources() ([]string, error) {
	executable, err := p.executable()
	if err != nil {
		return nil, err
	}
	var paths []string
	for i, argument := range p.Command[1:] {
		words := strings.FieldsFunc(argument, func(c rune) bool { return strings.ContainsRune(" =;", c) })
		if p.Command[i] == "-m" { // a Python module
			words = append(words, strings.ReplaceAll(argument, ".", "/")+".py")
		}
		for _, word := range append([]string{argument}, words...) {
			if info, err := os.Stat(p.inDir(word)); err == nil && info.Mode().IsRegular() && !slices.Contains(paths, p.inDir(word)) {
				paths = append(paths, p.inDir(word))
			}
		}
	}
	if paths == nil && len(p.Command) == 1 || filepath.Base(p.Command[0]) != p.Command[0] {
		paths = append(paths, executable)
	}
	for _, pattern := range p.Files {
		matches, _ := filepath.Glob(p.inDir(pattern))
		if _, err := os.Stat(p.inDir(pattern)); err == nil {
			matches = []string{p.inDir(pattern)}
		}
		if matches == nil {
			return nil, fmt.Errorf("no file matches %s", p.inDir(pattern))
		}
		paths = append(paths, matches...)
	}
	return paths, nil
}

// Digest identifies the command, and the content of its [Program.Sources].
func (p Program) Digest() (string, error) {
	paths, err := p.Sources()
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q", p.Command) // a hash takes any bytes
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		size, err := io.Copy(hash, file)
		if err := cmp.Or(err, file.Close()); err != nil {
			return "", err
		}
		_, _ = fmt.Fprintln(hash, size)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}
