package shell

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestShellSplitsTheLineIntoTheSameWords(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	words := []string{"", "two words", "it's", "''", `"a"`, `a\b`, "$0", "~", "*", "#a", "a\n", "a\tb", "é"}
	command := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s|' `+Join(words...))
	out, err := command.Output()
	got := strings.Split(strings.TrimSuffix(string(out), "|"), "|")
	if err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPlainWordsStayBare(t *testing.T) {
	if got := Join("run", "--set", "seed=2", "a/b.yaml"); got != "run --set seed=2 a/b.yaml" {
		t.Errorf("got %s", got)
	}
}
