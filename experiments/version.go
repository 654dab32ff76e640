package experiments

import (
	"os"
	"path"
	"reflect"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/closfab/closfab/experiments/internal/folder"
)

// Version identifies the closfab that is running. Trials that another version
// recorded are never mixed with its own.
//
// A build from a commit goes by closfab's module version, the same on every
// platform and in every program that imports it. Any other build goes by a digest
// of its executable, so every change is noticed.
func Version() string { return version() }

// moduleVersion returns "" unless closfab's own source is fixed by a version.
func moduleVersion(info *debug.BuildInfo) string {
	ours := path.Dir(reflect.TypeFor[Experiment]().PkgPath())
	for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if module.Path == ours && module.Replace == nil && strings.HasPrefix(module.Version, "v") && !strings.HasSuffix(module.Version, "+dirty") &&
			(module == &info.Main || module.Sum != "") { // a vendored copy has no sum, and may have been edited
			return module.Version
		}
	}
	return ""
}

var version = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && moduleVersion(info) != "" {
		return moduleVersion(info)
	}
	return strings.TrimSuffix("devel-"+executableDigest(), "-")
})

// executableDigest is "" where the running program cannot be read.
var executableDigest = sync.OnceValue(func() string {
	const digits = 12
	program, _ := os.Executable() // reading fails too if this does
	digest := folder.Digest(program)
	return digest[:min(len(digest), digits)]
})
