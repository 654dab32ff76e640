package slurm

import (
	"strings"
	"testing"
)

func TestOptions(t *testing.T) {
	for given, want := range map[string]string{
		"--arr=1-2": "--array", "--ar 1": "--array", "-a1": "--array", "-Ha 1": "--array", "-QW": "--wait", "--wait": "--wait", "--wra=x": "--wrap", "--test": "--test-only",
		"--quiet --time=1": "--time=1", "--qui -Q -QH -HQ": "-H -H", "--wait-all-nodes=1 --qos=a -Jaway -pQ --account=x": "--wait-all-nodes=1 --qos=a -Jaway -pQ --account=x",
	} {
		j := Job{Options: strings.Fields(given)}
		if err := j.CheckOptions(); err != nil && !strings.Contains(err.Error(), "'s "+want+" ") || err == nil && strings.Join(j.Options, " ") != want {
			t.Errorf("%s: %q, %v", given, j.Options, err)
		}
	}
}
