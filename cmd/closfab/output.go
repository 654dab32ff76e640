package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/closfab/closfab/experiments/atomicfile"
	"github.com/closfab/closfab/internal/halt"
)

// An output is a file that a flag names. The path "-" is standard output, and "" nothing.
type output struct{ flag, path string }

// checkExtension refuses a name that promises a format which closfab does not write there.
func (o output) checkExtension() error {
	foreign, written := []string{".pdf", ".png", ".svg", ".jpg", ".jpeg", ".eps", ".xlsx", ".xls", ".docx", ".pptx", ".json", ".parquet", ".gz", ".zip", ".tex"}, "plain text"
	if o.flag == "--report" {
		foreign, written = append(foreign, ".csv", ".md", ".txt"), "HTML"
	} else {
		foreign = append(foreign, ".html", ".htm")
	}
	if extension := strings.ToLower(filepath.Ext(o.path)); o.flag != ownName && slices.Contains(foreign, extension) {
		return fmt.Errorf("%s writes %s, and not %s files such as %s", o.flag, written, extension, o.path)
	}
	return nil
}

// ownName is the flag of an output that closfab names itself, within the folder of --out.
const ownName = "the folder of --out"

// regularFile returns nil unless a stream or a path is an ordinary file, whose content can be lost.
func regularFile(info fs.FileInfo, err error) fs.FileInfo {
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

func (a *app) inputFile(path string) fs.FileInfo {
	if stream, ok := a.stdin.(*os.File); ok && path == "-" {
		return regularFile(stream.Stat())
	}
	return regularFile(os.Stat(path))
}

// samePlace also knows two paths to a file that does not exist yet.
func samePlace(a, b string) bool {
	if one := regularFile(os.Stat(a)); one != nil || a == "-" || b == "-" {
		return a == b || os.SameFile(one, regularFile(os.Stat(b)))
	}
	_, missing := os.Stat(a)
	a, b = atomicfile.Target(a), atomicfile.Target(b)
	folder, _ := os.Stat(filepath.Dir(a))
	other, _ := os.Stat(filepath.Dir(b))
	return missing != nil && filepath.Base(a) == filepath.Base(b) && os.SameFile(folder, other)
}

// checkOutputs refuses, before any work, an output that cannot be written or that
// is an input or another output, by whatever path.
func (a *app) checkOutputs(inputs []string, outputs ...output) error {
	outputs = slices.DeleteFunc(outputs, func(o output) bool { return o.path == "" })
	for i, o := range outputs {
		for _, earlier := range outputs[:i] {
			if samePlace(earlier.path, o.path) {
				return fmt.Errorf("%s and %s both name %s", earlier.flag, o.flag, o.path)
			}
		}
		if err := o.checkExtension(); err != nil {
			return err
		}
		if o.path == "-" {
			continue
		}
		for _, input := range inputs {
			if os.SameFile(a.inputFile(input), regularFile(os.Stat(o.path))) {
				return fmt.Errorf("%s would overwrite %s, which is the input; choose another", o.flag, o.path)
			}
		}
		if a.streamAt(o.path) == nil {
			if err := atomicfile.Check(o.path); err != nil {
				return err
			}
		}
	}
	return nil
}

// streamAt returns standard output or error if that is where a path leads.
// Replacing that file would destroy what the shell is appending to.
func (a *app) streamAt(path string) io.Writer {
	if path == "-" {
		return a.stdout
	}
	target := regularFile(os.Stat(path))
	for _, stream := range []io.Writer{a.stdout.Writer, a.stderr} {
		if file, ok := stream.(*os.File); ok && os.SameFile(regularFile(file.Stat()), target) {
			return file
		}
	}
	return nil
}

// write writes a file whole or not at all, even if a signal comes.
func (a *app) write(path string, content func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if stream := a.streamAt(path); stream != nil {
		return content(stream)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return atomicfile.Write(path, content) // a pipe may block, and leaves nothing behind
	}
	ctx, release := holdSignals()
	defer release()
	return atomicfile.Write(path, func(w io.Writer) error { return content(halt.Writer(ctx, w)) })
}

// summaryWriter keeps a summary out of a file that goes to standard output.
func (a *app) summaryWriter(outputs ...string) io.Writer {
	if slices.Contains(outputs, "-") {
		return a.stderr
	}
	return a.stdout
}
