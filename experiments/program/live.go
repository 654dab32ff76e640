package program

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/closfab/closfab/rearrange/online"
)

// Live returns the program as a strategy for a live fabric. One process serves
// the fabric until that is closed. It reads these lines:
//
//	call ID INGRESS EGRESS RATE UP… DOWN…
//	end ID
//
// and answers each call with a middle switch, or -1, and then a pair ID TO for each call to move.
func (p Program) Live() online.Strategy {
	return online.Strategy{Name: p.Name, Summary: strings.Join(p.Command, " "), Start: p.startRule}
}

const (
	blockingGoal  = "GOAL=blocking"
	longestAnswer = 1 << 22
)

func (p Program) startRule(ctx context.Context, c online.Config) (online.Rule, error) {
	moves := "unlimited"
	if most, isCapped := c.MostMoves(); isCapped {
		moves = strconv.Itoa(most)
	}
	parallel := c.Cabling.OrIdeal(c.Capacity).Parallel()
	pr, err := p.start(ctx, blockingGoal, fmt.Sprint("PARALLEL=", parallel), fmt.Sprint("SEED=", c.Seed), fmt.Sprint("MIDDLE=", c.Middle),
		fmt.Sprint("SWITCHES=", c.Switches), fmt.Sprint("CAPACITY=", c.Capacity), "MAX_MOVES="+moves)
	if err != nil {
		return nil, err
	}
	r := &rule{process: pr, answers: bufio.NewScanner(eager(pr.stdout))}
	r.answers.Buffer(nil, longestAnswer)
	return r, nil
}

type rule struct {
	*process
	answers *bufio.Scanner
	pending []byte // the ends of calls, which go out with the next arrival
	calls   int
	over    error // why the process has stopped
}

func (r *rule) Released(id online.ID) {
	r.pending = append(strconv.AppendUint(append(r.pending, "end "...), uint64(id), 10), '\n')
}

func (r *rule) Choose(o *online.Offer) (int, error) {
	if r.over != nil {
		return 0, r.over
	}
	start := len(r.pending)
	lines := strconv.AppendUint(append(r.pending, "call "...), uint64(o.ID()), 10)
	for _, numbers := range [][]int64{{int64(o.Ingress), int64(o.Egress), o.Rate}, o.Up, o.Down} {
		for _, n := range numbers {
			lines = strconv.AppendInt(append(lines, ' '), n, 10)
		}
	}
	lines = append(lines, '\n')
	r.pending, r.calls = lines[:0], r.calls+1

	middle, err := r.ask(lines, o)
	if err != nil {
		r.over = r.stop(fmt.Errorf("at call %d, %q: %w", r.calls, excerpt(string(lines[start:len(lines)-1])), err))
	}
	return middle, r.over
}

func (r *rule) ask(lines []byte, o *online.Offer) (int, error) {
	r.await()
	_, _ = r.stdin.Write(lines) // a program that has gone gives no answer
	answered := r.answers.Scan()
	if r.calls == 1 && r.neverAnswered() {
		return 0, r.whyLate(answered, o)
	} else if !answered {
		return 0, r.whySilent()
	}
	r.answered()
	middle, err := parseAnswer(r.answers.Bytes(), o)
	if err != nil {
		return 0, fmt.Errorf("it answered %q, but %w"+printElsewhere, excerpt(r.answers.Text()), err)
	}
	if err := o.Check(middle); err != nil {
		return 0, fmt.Errorf("it answered %q, but %w; if that was meant for another call, write one line for each call and none for end", excerpt(r.answers.Text()), err)
	}
	return middle, nil
}

func (r *rule) whySilent() error {
	if errors.Is(r.answers.Err(), bufio.ErrTooLong) {
		return errors.New("its answer has no end")
	}
	return cmp.Or(r.exit(), errors.New("it ended with no answer"))
}

// whyLate judges a program that gave no first answer in time, by what it did once its input ended.
func (r *rule) whyLate(answered bool, o *online.Offer) error {
	late := context.Cause(r.ctx)
	r.helpers.Wait()
	_, nonsense := parseAnswer(r.answers.Bytes(), o)
	if r.wasReading.Load() && (!answered || nonsense != nil) {
		return fmt.Errorf("%w, and was waiting for the end of its input, as a program for sizing does. "+
			"A blocking run needs one that answers each line \"call …\" with a middle switch", late)
	}
	return fmt.Errorf("%w; does it flush its output after each answer?", late)
}

var errNotAnAnswer = errors.New("an answer is a middle switch or -1, and then a pair ID TO for each call to move")

func parseAnswer(line []byte, o *online.Offer) (int, error) {
	words := bytes.Fields(line)
	if len(words)%2 == 0 {
		return 0, errNotAnAnswer
	}
	middle, err := strconv.Atoi(string(words[0]))
	for i := 1; i < len(words) && err == nil; i += 2 {
		id, idErr := strconv.ParseUint(string(words[i]), 10, 64)
		to, toErr := strconv.Atoi(string(words[i+1]))
		o.Move(online.ID(id), to)
		err = cmp.Or(idErr, toErr)
	}
	if err != nil {
		return 0, errNotAnAnswer
	}
	return middle, nil
}

// Close ends the program's input. It must then exit, with nothing more to say:
// a line too many means that its answers were out of step.
func (r *rule) Close() error {
	if r.over != nil {
		return nil //nolint:nilerr // Choose has reported it
	}
	r.over = errStopped
	r.await()
	_ = r.stdin.Close()
	for r.answers.Scan() {
		if extra := strings.TrimSpace(r.answers.Text()); extra != "" {
			return r.stop(fmt.Errorf("it wrote more lines than the %d calls that it was asked about, such as %q", r.calls, excerpt(extra)))
		}
	}
	return r.stop(r.exit())
}

var _ io.Closer = (*rule)(nil)
