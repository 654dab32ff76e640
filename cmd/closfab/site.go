package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// A site is calls and the fabric that they are for. The file's Cabling is nil if that is the ideal one.
type site struct {
	*callfile.File
	unfailed *fabric.Cabling

	// With --from.
	previous *fabric.Previous
	oldCalls int
}

// readSite reads the calls and the cables. Without a links file, the fabric has so many middle switches, or any number for 0.
func (a *app) readSite(path string, calls *callFlags, f *cableFlags, middle int) (s site, err error) {
	switch {
	case f.parallel < 1 || f.parallel > fabric.MaxParallel:
		return s, fmt.Errorf("--parallel must be from 1 to %d, not %d", fabric.MaxParallel, f.parallel)
	case f.links != "" && f.parallel > 1:
		return s, errors.New("--links has a row for each parallel cable, so it does not go with --parallel")
	case len(slices.DeleteFunc(f.inputs(path), func(input string) bool { return input != "-" })) > 1:
		return s, errors.New("only one of the files can be standard input")
	case calls.General && (f.links != "" || f.needsCabling()):
		return s, errors.New("a --general graph has no cables to list, double, fail or keep")
	case f.links != "":
		if calls.Links, err = a.readLinks(f, calls); err != nil {
			return s, err
		}
	}
	var old *callfile.File
	if s.File, old, err = a.readBoth(path, f.from, calls); err != nil {
		return s, err
	}
	if s.Cabling == nil && f.needsCabling() {
		if s.Cabling, err = f.uniform(middle, s.Calls.Capacity, old); err != nil {
			return s, err
		}
	}
	s.unfailed = s.Cabling
	if old != nil {
		s.oldCalls = len(old.Calls.Calls)
		if s.previous, err = s.Carry(old); err != nil {
			return s, err
		}
		if s.previous.Kept() == 0 && s.oldCalls > 0 && len(s.Calls.Calls) > 0 {
			a.warnf("no call matches one of %s, by its id or else by its ends, so all count as new", f.from)
		} else if slices.Contains(s.previous.Middle, fabric.Gone) && slices.Max(s.previous.Middle) < 0 {
			a.warnf("no middle switch of %s is in the fabric, so every call moves", f.from)
		}
	}
	return s, a.fail(s, f)
}

func (f *cableFlags) needsCabling() bool {
	return f.parallel > 1 || f.hasFailures() || f.from != "" || f.always
}

// readBoth reads the calls and any older routes at the same time.
func (a *app) readBoth(path, from string, calls *callFlags) (file, old *callfile.File, err error) {
	if from == "" {
		file, err = a.read(path, calls, callfile.Read)
		return file, nil, err
	}
	var reading errgroup.Group
	oldFlags := &callFlags{Options: calls.Options}
	reading.Go(func() (err error) {
		old, err = readWith(a, from, oldFlags, callfile.ReadRoutes)
		return err
	})
	file, err = a.read(path, calls, callfile.Read)
	if err := cmp.Or(err, reading.Wait()); err != nil {
		return nil, nil, err
	}
	file, err = file.InUnitsFor(old)
	return file, old, err
}

// uniform returns the cabling of the flags. What they leave open, older routes settle.
func (f *cableFlags) uniform(middle int, capacity int64, old *callfile.File) (*fabric.Cabling, error) {
	if old == nil || middle > 0 && !old.HasColumn("uplink") {
		return fabric.Uniform(middle, f.parallel, capacity)
	}
	names, parallel, err := old.Fabric()
	if f.parallelFlag.Changed {
		parallel = f.parallel
	}
	if err != nil {
		return nil, err
	} else if middle == 0 && names == nil {
		return nil, fmt.Errorf("%s uses no middle switch, so give --middle M or --links FILE", f.from)
	}
	cabling, err := fabric.Uniform(cmp.Or(middle, len(names)), parallel, capacity)
	if err != nil || middle > 0 {
		return cabling, err
	}
	return cabling.Named(names)
}

// readProblem reads calls to route on a fabric of so many middle switches, or 0 for any number.
// Unless fixed or with failures, a uniform fabric has no end to them, and a routing may be found to need more.
func (a *app) readProblem(path string, calls *callFlags, f *cableFlags, middle int, fixed bool) (site, *rearrange.Problem, error) {
	if f.hasFailures() && f.links == "" && f.from == "" && middle == 0 {
		return site{}, nil, errors.New("a failure needs a fabric to fail in: give --middle M or --links FILE")
	}
	if !fixed && !f.hasFailures() && f.from == "" {
		middle = 0
	}
	s, err := a.readSite(path, calls, f, middle)
	if err != nil {
		return s, nil, err
	}
	problem, err := rearrange.NewProblemOn(s.Calls, s.Cabling)
	if err != nil || problem.CheckPaths() == nil {
		return s, problem, err
	}
	// A call that the whole fabric cannot carry is bad input. One that a failure cuts off is a "no".
	whole, err := rearrange.NewProblemOn(s.Calls, s.unfailed)
	if err == nil {
		err = whole.CheckPaths()
	}
	return s, problem, s.locate(err)
}

// locate gives an error about one call its line.
func (s site) locate(err error) error {
	if e, ok := errors.AsType[*rearrange.PathError](err); ok && e.Widest > 0 {
		return s.Locate(e.Call, fmt.Errorf("%w%s; --piece cuts it up", err, inGbps(s.gbps(e.Widest))))
	} else if ok {
		return s.Locate(e.Call, err)
	}
	if e, ok := errors.AsType[*fabric.CableError](err); ok {
		if _, ofProgram := errors.AsType[*rearrange.StrategyError](err); !ofProgram {
			return s.Locate(e.Call, err)
		}
	}
	return err
}

// cutOff words the error of a call that a failure has left with no path.
func (s site) cutOff(err error) error {
	if _, ok := errors.AsType[*rearrange.PathError](err); ok {
		return refusal{fmt.Errorf("with those failures, routing is proved impossible: %w", s.locate(err))}
	}
	return err
}

// A refusal is an error that answers "no".
type refusal struct{ error }

// describe returns the fabric in a few words.
func (s site) describe(regular bool) string {
	c := s.Cabling
	var words []string
	if c.Middle() > 0 {
		words = append(words, plural(c.Middle(), "middle switch", "middle switches"))
	}
	middle, cables := c.Failures()
	if middle != nil {
		words[0] += fmt.Sprintf(" (%d down)", len(middle))
	}
	if c.Parallel() > 1 {
		words = append(words, fmt.Sprintf("%s%d cables a pair", map[bool]string{false: "up to "}[regular], c.Parallel()))
	}
	physical := map[[3]string]bool{}
	for _, cable := range cables {
		physical[[3]string{s.Calls.Name(cable.Switch), c.MiddleName(cable.Middle), strconv.Itoa(int(cable.Number))}] = true
	}
	if cables != nil {
		words = append(words, plural(len(physical), "cable", "cables")+" down")
	}
	if !regular {
		words = append(words, "irregular")
	}
	return strings.Join(words, ", ")
}

// gbps returns an amount of units in Gb/s, or nil if the traffic has no speeds.
func (s site) gbps(units int64) *float64 {
	if s.LinkSpeed == nil {
		return nil
	}
	speed, _ := new(big.Rat).Mul(big.NewRat(units, s.Calls.Capacity), new(big.Rat).Quo(s.LinkSpeed, big.NewRat(1e9, 1))).Float64()
	return &speed
}
