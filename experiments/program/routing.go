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
	"strconv"
	"strings"

	"github.com/closfab/closfab/internal/halt"

	"github.com/closfab/closfab/fabric"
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

// An answer is a row of the output. A cell is "" if it has no such column.
type answer struct {
	ingress, egress, rate string
	fabric.PathNames
	cables [4]string // uplink, downlink, top_uplink and top_downlink
}

// A pathReader reads the paths that answers give.
type pathReader struct {
	cabling *fabric.Topology
	find    func(ingress, egress string, names fabric.PathNames) (fabric.Path, error)
}

func (r pathReader) read(a answer) (fabric.Path, error) {
	finite := r.cabling.Middle() > 0
	if r.cabling.Tiers() == 2 {
		a.Top, a.FarMiddle = "", ""
	}
	path, err := r.find(strings.TrimSpace(a.ingress), strings.TrimSpace(a.egress), a.PathNames)
	switch unknown, isUnknown := errors.AsType[*fabric.UnknownSwitchError](err); {
	case !isUnknown:
	case finite && (a.Middle == "" || a.Middle == "-1"):
		return path, rearrange.ErrNoRoom
	case finite && r.cabling.MiddleNames() != nil:
		column := strings.TrimSuffix(unknown.Tier.String(), " switch")
		return path, fmt.Errorf("%s %q is not the name of one in CLOSFAB_LINKS", column, excerpt(unknown.Name))
	default:
		return path, fmt.Errorf("middle %q is not a whole number from 0", excerpt(a.Middle))
	}
	if path.Uplink, path.Downlink, err = cableNumbers(a.cables[0], a.cables[1]); err == nil && path.Over.Taken {
		path.Over.Uplink, path.Over.Downlink, err = cableNumbers(a.cables[2], a.cables[3])
	}
	return path, err
}

func cableNumbers(uplink, downlink string) (int32, int32, error) {
	up, upErr := strconv.ParseUint(cmp.Or(uplink, "0"), 10, 16)
	down, downErr := strconv.ParseUint(cmp.Or(downlink, "0"), 10, 16)
	if upErr != nil || downErr != nil {
		return 0, 0, fmt.Errorf("uplink %q and downlink %q are not both cables' numbers", excerpt(uplink), excerpt(downlink))
	}
	return int32(up), int32(down), nil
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
	reader := pathReader{cabling, cabling.PathFinder()}
	err = eachAnswer(output, func(a answer) error {
		key := known.row(a.ingress, a.egress, a.rate)
		queue, asked := waiting[key]
		path, err := reader.read(a)
		switch shown := excerpt(a.ingress + "," + a.egress + "," + a.rate); {
		case !asked:
			return fmt.Errorf("%q is not one of the calls; write each back with its exact rate", shown)
		case len(queue) == 0:
			return fmt.Errorf("%q comes more often than it was given", shown)
		case err != nil:
			return err
		case a.cables[0] != "" && paths.Uplink == nil:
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

func eachAnswer(output []byte, visit func(answer) error) error {
	output = bytes.TrimPrefix(output, []byte("\ufeff"))
	reader := csv.NewReader(bytes.NewReader(output))
	header, _ := reader.Read() // a bad one lacks the names
	var columns []int
	for _, name := range []string{"ingress", "egress", "rate", "middle", "top", "far_middle", "uplink", "downlink", "top_uplink", "top_downlink"} {
		columns = append(columns, slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) }))
	}
	if slices.Contains(columns[:4], -1) {
		first, _, _ := strings.Cut(string(output), "\n")
		return fmt.Errorf("its output starts with %q, and not with a header such as ingress,egress,rate,middle"+printElsewhere, excerpt(first))
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("its output is not CSV, at %q: %w"+printElsewhere, excerpt(strings.Join(cells, ",")), err)
		}
		cell := func(i int) string {
			if columns[i] < 0 {
				return ""
			}
			return strings.TrimSpace(cells[columns[i]])
		}
		names := fabric.PathNames{Middle: cell(3), Top: cell(4), FarMiddle: cell(5)}
		if err := visit(answer{cell(0), cell(1), cell(2), names, [...]string{cell(6), cell(7), cell(8), cell(9)}}); err != nil {
			line, _ := reader.FieldPos(0)
			return fmt.Errorf("line %d of its output: %w", line, err)
		}
	}
}
