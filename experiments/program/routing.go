package program

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/internal/pathcells"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// Routing returns the program as a strategy for sizing and congestion. It is run
// once for each call set, which it reads as a call file and writes back with a
// column "middle", in any order.
func (p Program) Routing() rearrange.Strategy {
	return rearrange.Strategy{Name: p.Name, Summary: strings.Join(p.Command, " "), AssignPaths: p.assign, Assign: func(ctx context.Context, task *rearrange.Task) ([]int32, error) {
		paths, err := p.assign(ctx, task)
		return paths.Middle, err
	}}
}

func (p Program) assign(ctx context.Context, task *rearrange.Task) (paths fabric.Paths, err error) {
	var input bytes.Buffer
	topology := task.Cabling.OrIdeal(task.Calls.Capacity)
	variables, remove, err := p.describeCables(ctx, task.Calls, topology)
	defer remove()
	if err := cmp.Or(err, callfile.WriteCalls(&input, task.Calls)); err != nil {
		return paths, err
	}
	goal, middle := "sizing", cmp.Or(topology.Middle(), task.Middle)
	if task.Goal == rearrange.Congestion {
		goal = "congestion"
	}
	if middle > 0 {
		variables = append(variables, fmt.Sprint("MIDDLE=", middle))
	}
	if task.Calls.General {
		variables = append(variables, "GENERAL=1")
	}
	pr, err := p.start(ctx, append(variables, "GOAL="+goal, fmt.Sprint("SEED=", task.Seed))...)
	if err != nil {
		return paths, err
	}
	output, err := pr.exchange(input.Bytes())
	if err == nil {
		paths, err = match(input.Bytes(), output, topology)
	}
	if err == nil {
		_, err = task.CheckPaths(paths) // here, while its standard error is at hand
	}
	return paths, pr.stop(err)
}

// exchange gives the program its input, and returns its whole output.
func (pr *process) exchange(input []byte) ([]byte, error) {
	pr.await()
	pr.helpers.Go(halt.Quietly(func() {
		_, _ = pr.stdin.Write(input) // a program that stops reading is judged by its answer
		_ = pr.stdin.Close()
	}))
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

// An answer is a row of the output.
type answer struct {
	ingress, egress, rate string
	cells                 []string
	*pathcells.Reader[string]
}

func (a answer) path(cabling *fabric.Topology) (fabric.Path, error) {
	finite, middle := cabling.Middle() > 0, a.Middle(a.cells)
	path, err := a.Switches(a.cells, func() (string, string) { return a.ingress, a.egress })
	switch unknown, isUnknown := errors.AsType[*fabric.UnknownSwitchError](err); {
	case !isUnknown:
		return a.WithCables(path, a.cells)
	case finite && (middle == "" || middle == "-1"):
		return path, rearrange.ErrNoRoom
	case finite && cabling.MiddleNames() != nil:
		column := strings.TrimSuffix(unknown.Tier.String(), " switch")
		return path, fmt.Errorf("%s %q is not the name of one in CLOSFAB_LINKS", column, excerpt(unknown.Name))
	}
	return path, fmt.Errorf("middle %q is not a whole number from 0", excerpt(middle))
}

// match gives each call of the input the path of an equal row in the output.
func match(input, output []byte, cabling *fabric.Topology) (paths fabric.Paths, err error) {
	calls, err := csv.NewReader(bytes.NewReader(input)).ReadAll()
	if err != nil {
		return paths, err
	}
	calls = calls[1:]
	waiting, known := map[row][]int{}, rates{}
	for call, cells := range calls {
		key := known.row(cells[0], cells[1], cells[2])
		waiting[key] = append(waiting[key], call)
	}
	paths.Middle = slices.Repeat([]int32{-1}, len(calls))
	paths.Over = cabling.NewPaths(len(calls)).Over
	err = eachAnswer(output, cabling, func(a answer) error {
		key := known.row(a.ingress, a.egress, a.rate)
		queue, asked := waiting[key]
		path, err := a.path(cabling)
		switch shown := excerpt(a.ingress + "," + a.egress + "," + a.rate); {
		case !asked:
			return fmt.Errorf("%q is not one of the calls; write each back with its exact rate", shown)
		case len(queue) == 0:
			return fmt.Errorf("%q comes more often than it was given", shown)
		case err != nil:
			return err
		case a.NamesCables(a.cells) && paths.Uplink == nil:
			paths.Uplink, paths.Downlink = make([]int32, len(calls)), make([]int32, len(calls))
		}
		paths.Set(queue[0], path)
		waiting[key] = queue[1:]
		return nil
	})
	if call := slices.Index(paths.Middle, -1); err == nil && call >= 0 {
		err = fmt.Errorf("its output lacks the row for %q, on line %d of its input", excerpt(strings.Join(calls[call], ",")), call+2)
	}
	return paths, err
}

const printElsewhere = "; print anything else to standard error"

func eachAnswer(output []byte, cabling *fabric.Topology, visit func(answer) error) error {
	output = bytes.TrimPrefix(output, []byte("\ufeff"))
	reader := csv.NewReader(bytes.NewReader(output))
	header, _ := reader.Read() // a bad one lacks the names
	var columns []int
	for _, name := range []string{"ingress", "egress", "rate", "middle"} {
		columns = append(columns, slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) }))
	}
	if slices.Contains(columns, -1) {
		first, _, _ := strings.Cut(string(output), "\n")
		return fmt.Errorf("its output starts with %q, and not with a header such as ingress,egress,rate,middle"+printElsewhere, excerpt(first))
	}
	paths := pathcells.NewReader[string](header, cabling)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("its output is not CSV, at %q: %w"+printElsewhere, excerpt(strings.Join(cells, ",")), err)
		}
		cell := func(i int) string { return strings.TrimSpace(cells[columns[i]]) }
		if err := visit(answer{cell(0), cell(1), cell(2), cells, paths}); err != nil {
			line, _ := reader.FieldPos(0)
			return fmt.Errorf("line %d of its output: %w", line, err)
		}
	}
}
