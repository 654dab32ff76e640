package folder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The shipped results have a chart of every name. Each must be known without a record, and a user's file under that name must not.
func TestOurFilesAreKnownByTheirContent(t *testing.T) {
	shipped, _ := filepath.Glob(filepath.Join("..", "..", "..", "results", "*", "*.[cps][snv][vg]"))
	if len(shipped) < 20 {
		t.Fatal(shipped)
	}
	users := Folder{Dir: t.TempDir()}
	for _, path := range shipped {
		dir, name := filepath.Split(path)
		if err := os.WriteFile(users.Path(name), []byte("<svg>name,value</svg>"), 0o600); err != nil {
			t.Fatal(err)
		}
		if markOf(name) != nil && users.looksOurs(name) || !(Folder{Dir: dir}).looksOurs(name) && !strings.HasPrefix(name, "calls-") {
			t.Error(path)
		}
	}
}
