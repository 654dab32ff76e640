package slurm

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A reserved option of sbatch would undo the job's structure, or queue nothing.
// sbatch takes any unambiguous start of a name, of which least is the shortest.
type reserved struct {
	name, least string
	letter      byte
}

var (
	refused = []reserved{
		{"--array", "--ar", 'a'}, {"--wait", "--wait", 'W'}, {"--wrap", "--wr", 0},
		{"--test-only", "--te", 0}, {"--help", "--he", 'h'}, {"--usage", "--usa", 0}, {"--version", "--vers", 'V'},
	}
	quiet    = reserved{"--quiet", "--qu", 'Q'} // hides the job's id
	clusters = reserved{"--clusters", "--cluster", 'M'}
)

// valueless are sbatch's letters that take no value, and so may have others after them.
const valueless = "hHOQsvVW"

// find returns where in a word the option's name ends, or 0 if the word is not this option.
func (r reserved) find(word string) int {
	if name, _, _ := strings.Cut(word, "="); strings.HasPrefix(name, "--") {
		if strings.HasPrefix(r.name, name) && strings.HasPrefix(name, r.least) {
			return len(name)
		}
		return 0
	}
	for i := 1; i < len(word) && word[0] == '-'; i++ {
		if word[i] == r.letter {
			return i + 1
		}
		if !strings.ContainsRune(valueless, rune(word[i])) {
			break
		}
	}
	return 0
}

// CheckOptions refuses the sbatch options that cannot be passed on, and drops --quiet.
func (j *Job) CheckOptions() error {
	var kept []string
	for _, word := range j.Options {
		for _, r := range refused {
			if r.find(word) > 0 {
				return fmt.Errorf("sbatch's %s cannot be passed on: submit sets up the array and the waiting itself, and needs the jobs queued", r.name)
			}
		}
		for end := quiet.find(word); end > 0; end = quiet.find(word) {
			word = word[:end-1] + word[end:]
			if word == "-" || strings.HasPrefix(word, "--") {
				word = "-"
			}
		}
		if word != "-" {
			kept = append(kept, word)
		}
	}
	j.Options = kept
	return nil
}

// namedClusters returns the clusters that sbatch will choose among, or nil for the local one.
func (j *Job) namedClusters() []string {
	list := os.Getenv("SBATCH_CLUSTERS")
	if list == "" {
		list = os.Getenv("SLURM_CLUSTERS")
	}
	for i, word := range j.Options {
		if end := clusters.find(word); end == len(word) && end > 0 && i+1 < len(j.Options) {
			list = j.Options[i+1]
		} else if end > 0 {
			list = strings.TrimPrefix(word[end:], "=")
		}
	}
	return slices.DeleteFunc(strings.Split(list, ","), func(name string) bool { return name == "" })
}

// environment leaves out the variables that would change what a program does for us.
// Those of squeue filter its answer, and those of sbatch outrank the script.
func environment(program string) []string {
	hidden := []string{"SQUEUE_", "SCONTROL_", "SLURM_CLUSTERS="}
	if program == "sbatch" {
		hidden = []string{"SBATCH_ARRAY_INX=", "SBATCH_WAIT="}
	}
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(hidden, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
}
