//go:build !linux

package program

import (
	"io"
	"os"
)

func eager(pipe *os.File) io.Reader { return pipe }
