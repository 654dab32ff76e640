package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/closfab/closfab/internal/halt"
)

// A process is a program at work. Once stopped, nothing that it started is left.
type process struct {
	stdin, stdout *os.File

	ctx    context.Context
	cancel context.CancelCauseFunc
	turns  atomic.Uint64 // odd while an answer is awaited

	wasReading atomic.Bool // it exited as soon as its input ended

	exited  chan struct{}
	exitErr error

	stderr  tail
	helpers sync.WaitGroup
}

// start runs the program with some variables, as in SEED=1, under the prefix CLOSFAB_.
func (p Program) start(ctx context.Context, variables ...string) (*process, error) {
	path, err := p.executable()
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{Path: path, Args: p.Command, Dir: p.Dir}
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(v string) bool {
		name, _, _ := strings.Cut(v, "=")
		return slices.Contains([]string{"CLOSFAB_MIDDLE", "CLOSFAB_GENERAL", "CLOSFAB_PARALLEL", "CLOSFAB_LINKS"}, name) // which only some tasks set
	})
	for _, variable := range variables {
		cmd.Env = append(cmd.Env, "CLOSFAB_"+variable)
	}
	var ours, theirs [3]*os.File
	defer closeAll(&theirs)
	for i := range ours {
		ours[i], theirs[i], err = os.Pipe()
		if err != nil {
			closeAll(&ours)
			return nil, err
		}
	}
	ours[0], theirs[0] = theirs[0], ours[0]
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirs[0], theirs[1], theirs[2]
	killFamily, err := startFamily(cmd)
	if err != nil {
		closeAll(&ours)
		return nil, fmt.Errorf("cannot run %q: %w", p.Command[0], err)
	}

	pr := &process{stdin: ours[0], stdout: ours[1], exited: make(chan struct{})}
	pr.ctx, pr.cancel = context.WithCancelCause(ctx)
	drained := make(chan struct{})
	pr.helpers.Go(halt.Quietly(func() {
		defer close(drained)
		_, _ = io.Copy(&pr.stderr, ours[2]) // until it ends or is closed
	}))
	pr.helpers.Go(halt.Quietly(func() {
		defer close(pr.exited)
		pr.exitErr = cmd.Wait()
		killFamily() // whose members would keep the pipes open
	}))
	pr.helpers.Go(halt.Quietly(func() {
		pr.watch(cmp.Or(p.Timeout, DefaultTimeout))
		if pr.neverAnswered() && slices.Contains(variables, blockingGoal) {
			pr.hearLastWords()
		}
		killFamily()
		_ = cmd.Process.Kill() // in case it has left its family
		select {
		case <-drained:
		case <-time.After(time.Second):
		}
		closeAll(&ours)
	}))
	return pr, nil
}

func closeAll(files *[3]*os.File) {
	for _, file := range files {
		_ = file.Close() // a pipe holds nothing that closing could lose, and a nil one is harmless
	}
}

// watch returns when the process is to stop, which it is once one answer has
// taken too long. Looking now and then costs less than a timer for every answer.
func (pr *process) watch(limit time.Duration) {
	const looks = 10
	ticker := time.NewTicker(max(limit/looks, time.Millisecond))
	defer ticker.Stop()
	for seen, since := uint64(0), time.Now(); ; {
		select {
		case <-pr.ctx.Done():
			return
		case <-ticker.C:
		}
		if turn := pr.turns.Load(); turn != seen || turn%2 == 0 {
			seen, since = turn, time.Now()
		} else if time.Since(since) >= limit {
			pr.cancel(&TimeoutError{limit})
		}
	}
}

// neverAnswered reports whether the time limit has passed over the first answer.
func (pr *process) neverAnswered() bool {
	_, late := errors.AsType[*TimeoutError](context.Cause(pr.ctx))
	return late && pr.turns.Load() == 1
}

// hearLastWords ends the program's input, and gives it a moment to show what it was waiting for.
func (pr *process) hearLastWords() {
	_ = pr.stdin.Close()
	select {
	case <-pr.exited:
		pr.wasReading.Store(true)
	case <-time.After(500 * time.Millisecond):
	}
}

// await starts the clock, and answered stops it.
func (pr *process) await()    { pr.turns.Store(pr.turns.Load() | 1) }
func (pr *process) answered() { pr.turns.Add(1) }

// exit waits for the program to end, and returns why that is a failure.
func (pr *process) exit() error {
	pr.await()
	<-pr.exited
	if pr.ctx.Err() != nil {
		return context.Cause(pr.ctx)
	}
	if pr.exitErr != nil {
		return fmt.Errorf("it failed, with %w", pr.exitErr)
	}
	return nil
}

var errStopped = errors.New("the program has been stopped")

// stop ends the process, and returns any failure with the end of its standard error.
func (pr *process) stop(failure error) error {
	pr.cancel(errStopped)
	pr.helpers.Wait()
	if failure == nil {
		return nil
	}
	return &Error{failure, pr.stderr.String()}
}

// A tail keeps the end of what is written to it.
type tail []byte

const tailBytes, tailLines = 4096, 15

func (t *tail) Write(text []byte) (int, error) {
	*t = append(*t, text...)
	if len(*t) > 2*tailBytes {
		*t = append((*t)[:0], (*t)[len(*t)-tailBytes:]...)
	}
	return len(text), nil
}

// String leaves out what could upset a terminal.
func (t *tail) String() string {
	text := strings.Map(func(c rune) rune {
		if unicode.IsControl(c) && c != '\n' && c != '\t' {
			return -1
		}
		return c
	}, string((*t)[max(0, len(*t)-tailBytes):]))
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}

func excerpt(text string) string {
	const longest = 80
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return text
}
