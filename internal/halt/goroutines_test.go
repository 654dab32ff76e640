package halt

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestAPanicBecomesAnError(t *testing.T) {
	if err := Guard(func() error { panic("boom") })(); err == nil || err.Error() != "internal error: boom" {
		t.Error(err)
	}
	if _, err := Promptly(t.Context(), func() (int, error) { panic("boom") }); err == nil {
		t.Error("the panic is lost")
	}
}

func TestEveryGoroutineIsGuarded(t *testing.T) {
	starts, found := regexp.MustCompile(`(?m)(^\s*go |\.Go\()(\S*)`), 0
	guard := regexp.MustCompile(`^(halt\.)?(Guard|Quietly)\(`)
	err := filepath.WalkDir(filepath.Join("..", ".."), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		for _, start := range starts.FindAllSubmatch(source, -1) {
			found++
			if !guard.Match(start[2]) {
				t.Errorf("%s: a panic under %q would reach the user", path, start[0])
			}
		}
		return err
	})
	if err != nil || found == 0 {
		t.Errorf("found %d goroutines: %v", found, err)
	}
}
