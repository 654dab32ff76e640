// Package memory says how much the process may take, so that work which cannot fit is refused before it starts.
// The Go runtime cannot recover once it has run out.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// A Limit is the bytes that the heap may grow to, and what sets that.
type Limit struct {
	Bytes float64
	SetBy string
}

// Available returns the least of the limits that the system tells of. It is infinite if there is none.
var Available = sync.OnceValue(func() Limit {
	least := Limit{Bytes: math.Inf(1)}
	lower := func(bytes uint64, err error, setBy string) {
		if err == nil && float64(bytes) < least.Bytes {
			least = Limit{float64(bytes), setBy}
		}
	}
	bytes, err := memlimit.FromSystem()
	lower(bytes, err, "this machine")
	bytes, err = memlimit.FromCgroup()
	lower(bytes, err, "the container or job")
	bytes, err = addressSpaceLeft()
	lower(bytes, err, "ulimit -v")
	return least
})

// Check refuses a need that is past the limit.
func (l Limit) Check(bytes float64) error {
	if bytes <= l.Bytes {
		return nil
	}
	return fmt.Errorf("takes about %.1f GB of memory, past the limit of %.1f GB that %s leaves", bytes/1e9, l.Bytes/1e9, l.SetBy)
}

// Heed has the collector work harder as the heap nears the limit, where it would otherwise let it double.
func (l Limit) Heed() {
	if os.Getenv("GOMEMLIMIT") == "" && !math.IsInf(l.Bytes, 1) {
		debug.SetMemoryLimit(int64(0.6 * l.Bytes))
	}
}
