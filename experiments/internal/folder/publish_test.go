package folder

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/closfab/closfab/experiments/internal/journal"
)

func TestPublishingLosesNothingThatItCannotMakeAgain(t *testing.T) {
	const older, newer, users = "strategy,n\na,1\n", "strategy,n\na,2\n", "my own words"
	for name, c := range map[string]struct {
		userWrites     string
		loses          []string
		force, refused bool
		kept, aside    map[string]string
	}{
		"its own files are replaced":  {kept: map[string]string{SummaryFile: newer}},
		"another name is kept":        {userWrites: "notes.csv", kept: map[string]string{SummaryFile: newer, "notes.csv": users}},
		"an edited file is set aside": {userWrites: SummaryFile, kept: map[string]string{SummaryFile: newer}, aside: map[string]string{SummaryFile: users}},
		"a user's file is refused":    {userWrites: TrialsFile, refused: true, kept: map[string]string{SummaryFile: older, TrialsFile: users}},
		"force sets that file aside":  {userWrites: TrialsFile, force: true, kept: map[string]string{TrialsFile: newer}, aside: map[string]string{TrialsFile: users}},
		"a loss is refused":           {loses: []string{"a point"}, refused: true, kept: map[string]string{SummaryFile: older}},
		"force sets the lost aside":   {loses: []string{"a point"}, force: true, kept: map[string]string{SummaryFile: newer}, aside: map[string]string{SummaryFile: older}},
	} {
		f := Folder{t.TempDir(), func(string) {}}
		claim := Claim{Force: c.force, Against: func(journal.File) (Succession, error) { return Succession{Loses: c.loses}, nil }}
		publish := func(files ...File) error {
			_, err := f.Publish(claim, journal.Header{Format: journal.Format}, Timings{}, func(staging Folder) ([]string, error) { return staging.Write(files) })
			return err
		}
		err := publish(File{SummaryFile, []byte(older)})
		if err == nil && c.userWrites != "" {
			err = os.WriteFile(f.Path(c.userWrites), []byte(users), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
		err = publish(File{SummaryFile, []byte(newer)}, File{TrialsFile, []byte(newer)})
		if _, refused := errors.AsType[*ConflictError](err); refused != c.refused || !refused && err != nil {
			t.Errorf("%s: got the error %v", name, err)
		}
		previous, _ := filepath.Glob(f.Path(PreviousDir, "*"))
		if len(previous) != len(c.aside) {
			t.Fatalf("%s: set aside in %v", name, previous)
		}
		checkFiles(t, name, f.Dir, c.kept)
		for _, dir := range previous {
			checkFiles(t, name, dir, c.aside)
		}
	}
}

func checkFiles(t *testing.T, rule, dir string, files map[string]string) {
	t.Helper()
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s: %s holds %q, %v, want %q", rule, name, got, err, want)
		}
	}
}
