package experiments

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync"
)

// Version identifies the running program. Trials that another version recorded
// are never mixed with its own.
//
// A build from a commit goes by its module version, the same on every platform.
// Any other build goes by a digest of its executable, so every change is noticed.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") && !strings.HasSuffix(info.Main.Version, "+dirty") {
		return info.Main.Version
	}
	path, _ := os.Executable() // Open fails too if this does
	file, err := os.Open(path)
	if err != nil {
		return "devel"
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "devel"
	}
	return fmt.Sprintf("devel-%x", hash.Sum(nil)[:6])
})
