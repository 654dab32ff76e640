package program

import (
	"io"
	"os"
	"syscall"
)

// An eagerReader tries a pipe for a moment before it sleeps on it. A rule answers
// within microseconds, and waking up would take as long again.
type eagerReader struct {
	*os.File
	raw syscall.RawConn
}

func eager(pipe *os.File) io.Reader {
	raw, err := pipe.SyscallConn()
	if err != nil {
		return pipe
	}
	return eagerReader{pipe, raw}
}

func (r eagerReader) Read(buffer []byte) (n int, err error) {
	const tries = 100
	_ = r.raw.Control(func(fd uintptr) { // any failure shows again below
		for try := 0; try < tries && n <= 0; try++ {
			_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) // the program may be waiting for this core
			n, _ = syscall.Read(int(fd), buffer)
		}
	})
	if n > 0 {
		return n, nil
	}
	return r.File.Read(buffer)
}
