package program

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// Routing returns the program as a strategy for sizing and congestion. It is run
// once for each call set, which it reads as a call file and writes back with a
// column "middle", in any order.
func (p Program) Routing() rearrange.Strategy {
	return rearrange.Strategy{Name: p.Name, Summary: strings.Join(p.Command, " "), Assign: p.assign}
}

func (p Program) assign(ctx context.Context, task *rearrange.Task) ([]int32, error) {
	var input bytes.Buffer
	if err := callfile.WriteCalls(&input, task.Calls); err != nil {
		return nil, err
	}
	variables := []string{"GOAL=sizing", fmt.Sprint("SEED=", task.Seed)}
	if task.Goal == rearrange.Congestion {
		variables[0] = "GOAL=congestion"
	}
	if task.Middle > 0 {
		variables = append(variables, fmt.Sprint("MIDDLE=", task.Middle))
	}
	if task.Calls.General {
		variables = append(variables, "GENERAL=1")
	}
	pr, err := p.start(ctx, variables...)
	if err != nil {
		return nil, err
	}
	output, err := pr.exchange(input.Bytes())
	if err != nil {
		return nil, pr.stop(err)
	}
	middle, err := match(input.Bytes(), output)
	if err == nil {
		_, err = task.Check(middle) // here, while its standard error is at hand
	}
	return middle, pr.stop(err)
}

// exchange gives the program its input, and returns its whole output.
func (pr *process) exchange(input []byte) ([]byte, error) {
	pr.await()
	pr.helpers.Go(func() {
		_, _ = pr.stdin.Write(input) // a program that stops reading is judged by its answer
		_ = pr.stdin.Close()
	})
	most := int64(20*len(input) + 1<<20)
	output, err := io.ReadAll(io.LimitReader(pr.stdout, most))
	if int64(len(output)) == most {
		return nil, fmt.Errorf("it wrote far more than its rows, starting with %q", excerpt(string(output[:100])))
	}
	return output, cmp.Or(pr.exit(), err)
}

// A row is a call as the program sees it. Its rate is a fraction in lowest terms.
type row struct{ ingress, egress, rate string }

// rates remembers what each spelling of a rate comes to.
type rates map[string]string

func (r rates) row(ingress, egress, rate string) row {
	if _, known := r[rate]; !known {
		if exact, err := callfile.ParseNumber(rate); err == nil {
			r[rate] = exact.RatString()
		}
	}
	return row{strings.TrimSpace(ingress), strings.TrimSpace(egress), r[rate]}
}

// match gives each call of the input the middle switch of an equal row in the output.
func match(input, output []byte) ([]int32, error) {
	calls, err := csv.NewReader(bytes.NewReader(input)).ReadAll()
	if err != nil {
		return nil, err
	}
	calls = calls[1:]
	waiting, known := map[row][]int{}, rates{}
	for call, cells := range calls {
		key := known.row(cells[0], cells[1], cells[2])
		waiting[key] = append(waiting[key], call)
	}
	middle := slices.Repeat([]int32{-1}, len(calls))
	err = eachAnswer(output, func(cells [4]string) error {
		key := known.row(cells[0], cells[1], cells[2])
		queue, asked := waiting[key]
		m, err := strconv.ParseFloat(strings.TrimSpace(cells[3]), 64)
		switch shown := excerpt(strings.Join(cells[:3], ",")); {
		case !asked:
			return fmt.Errorf("%q is not one of the calls; write each back with its exact rate", shown)
		case len(queue) == 0:
			return fmt.Errorf("%q comes more often than it was given", shown)
		case err != nil || m < 0 || m > math.MaxInt32 || m != math.Trunc(m):
			return fmt.Errorf("middle %q is not a whole number from 0", excerpt(cells[3]))
		}
		middle[queue[0]], waiting[key] = int32(m), queue[1:]
		return nil
	})
	if call := slices.Index(middle, -1); err == nil && call >= 0 {
		err = fmt.Errorf("its output lacks the row for %q, on line %d of its input", excerpt(strings.Join(calls[call], ",")), call+2)
	}
	return middle, err
}

// eachAnswer shows visit the ingress, egress, rate and middle of each row.
func eachAnswer(output []byte, visit func([4]string) error) error {
	output = bytes.TrimPrefix(output, []byte("\ufeff"))
	reader := csv.NewReader(bytes.NewReader(output))
	header, _ := reader.Read() // a bad one lacks the names
	var columns [4]int
	for i, name := range []string{"ingress", "egress", "rate", "middle"} {
		columns[i] = slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
		if columns[i] < 0 {
			first, _, _ := strings.Cut(string(output), "\n")
			return fmt.Errorf("its output starts with %q, and not with a header such as ingress,egress,rate,middle", excerpt(first))
		}
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("its output is not CSV: %w", err)
		}
		if err := visit([4]string{cells[columns[0]], cells[columns[1]], cells[columns[2]], cells[columns[3]]}); err != nil {
			line, _ := reader.FieldPos(0)
			return fmt.Errorf("line %d of its output: %w", line, err)
		}
	}
}
