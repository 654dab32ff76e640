package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
)

var heapOnce sync.Once

// prepareHeap readies memory for routing a file of so many bytes. So short a run
// would spend more on page faults and collections than on its work. This grows the
// heap once, asks for huge pages there, which many systems give only on request,
// and puts the first collection off until that block is used.
func prepareHeap(fileSize int64) {
	const worthIt, perByte, most, smallestGoal = 1 << 18, 32, 128 << 20, 4 << 20
	if fileSize < worthIt || os.Getenv("GOGC") != "" {
		return
	}
	heapOnce.Do(func() {
		size, usual := min(perByte*fileSize, most), debug.SetGCPercent(-1)
		_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // it is only advice
		runtime.GC()                                                   // hands the block back to the allocator
		debug.SetGCPercent(int(100 * size / smallestGoal))
		runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	})
}
