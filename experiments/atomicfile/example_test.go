package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/closfab/closfab/experiments/atomicfile"
)

// A write that fails halfway leaves the old content in place.
func Example() {
	dir, err := os.MkdirTemp("", "atomicfile")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "routes.csv")

	fmt.Println(atomicfile.WriteBytes(path, []byte("the old routes")))
	err = atomicfile.Write(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "half of the new")
		return errors.New("interrupted")
	})
	fmt.Println(errors.Unwrap(err))
	content, err := os.ReadFile(path)
	fmt.Println(string(content), err)
	// Output:
	// <nil>
	// interrupted
	// the old routes <nil>
}
