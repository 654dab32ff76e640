package memory

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft allows for what the runtime has reserved already, which is over a gigabyte.
func addressSpaceLeft() (uint64, error) {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit); err != nil || limit.Cur > math.MaxInt64 {
		return math.MaxUint64, err
	}
	sizes, err := os.ReadFile("/proc/self/statm")
	var pages uint64
	if err == nil {
		_, err = fmt.Sscan(string(sizes), &pages)
	}
	return limit.Cur - min(limit.Cur, pages*uint64(os.Getpagesize())), err
}
