//go:build unix

package program

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

func TestSplitAgreesWithSh(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 0)), []string{"a", "n", "t", " ", `\`, `"`, `"`, "'", `\\`, `\"`}
	for range testSize(60, 300) {
		line := "x "
		for range 8 {
			line += pieces[random.IntN(len(pieces))]
		}
		want, shErr := exec.CommandContext(t.Context(), "sh", "-c", `printf '[%s]' `+line).Output()
		words, err := Split(line)
		if (err == nil) != (shErr == nil) || err == nil && "["+strings.Join(words, "][")+"]" != string(want) {
			t.Errorf("%s: %q, %v; sh has %s", line, words, err, want)
		}
	}
}

func TestAScriptThatCannotStartIsExplained(t *testing.T) {
	for text, want := range map[string]string{"#!/bin/sh\r\n": "CRLF", "#!/usr/bin/env sh\r\n": "CRLF", "#!/no/such/sh\n": `interpreter "/no/such/sh"`} {
		path := filepath.Join(t.TempDir(), "mine")
		if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
		if _, err := route(t.Context(), Program{Command: []string{path}}, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestASilentProgramIsToldWhy(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"cat >/dev/null; " + header: "program for sizing", "cat >/dev/null; echo 0": "flush"} {
		p := script(text)
		p.Timeout = 200 * time.Millisecond
		if _, err := simulate(t.Context(), p.Live(), 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestTheListOfCablesHasAnEnd(t *testing.T) {
	for middle, want := range map[int]string{1_000_000: "past the limit", 9000: "time limit"} {
		cabling, _ := fabric.Uniform(middle, fabric.MaxParallel, 1)
		problem, err := rearrange.NewProblemOn(&fabric.CallSet{Capacity: 1, Calls: []fabric.Call{{Rate: 1}}}, cabling)
		if err != nil {
			t.Fatal(err)
		}
		p := script("cat")
		p.Timeout = time.Millisecond
		if _, err := problem.OverloadWith(t.Context(), p.Routing(), rearrange.Options{}); err == nil || !strings.Contains(err.Error(), "CLOSFAB_LINKS") || !strings.Contains(err.Error(), want) {
			t.Errorf("on %d: %v", middle, err)
		}
	}
}
