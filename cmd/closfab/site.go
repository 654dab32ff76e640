package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/closfab/closfab/experiments/site"
	"github.com/closfab/closfab/internal/summary"
	"github.com/closfab/closfab/rearrange"
)

// A loaded site can word what is found on it.
type loaded struct {
	*site.Site
	words *summary.Site
}

// readSite reads the calls and the cables. Without a links file, the fabric has so many middle switches, or any number for 0.
func (a *app) readSite(path string, calls *callFlags, f *cableFlags, middle int) (s loaded, err error) {
	if err := cmp.Or(f.check(path, calls), calls.parseLoad()); err != nil {
		return s, err
	}
	files := site.Files{Calls: path, Links: f.links, From: f.from, Open: a.open}
	opts := site.Options{Calls: calls.Options, Links: f.layout, Pod: f.pod, Top: f.top, Routed: f.routed, Note: a.warn}
	opts.Links.Spell = asLinksFlag
	if opts.Fill, err = f.parseFill(); err != nil {
		return s, err
	}
	if f.needsCabling() {
		opts.Middle = middle
	}
	if f.parallelFlag.Changed {
		opts.Parallel = f.parallel
	}
	s.Site, err = site.Read(files, opts)
	if errors.Is(err, site.ErrNoMiddle) {
		return s, fmt.Errorf("%w, so give --middle M or --links FILE", err)
	} else if err != nil {
		return s, err
	}
	if err := f.fail(s); err != nil {
		return s, err
	}
	isOpen := f.pod > 0 && f.from == ""
	s.words = summary.NewSite(s.Calls, s.Cabling, s.LinkSpeed, summary.Open{Middle: isOpen && middle == 0, Top: isOpen && f.top == 0})
	s.words.IsCut = s.IsCut()
	return s, nil
}

// readProblem is readToRoute, and prepares the calls for routing.
func (a *app) readProblem(path string, calls *callFlags, f *cableFlags, middle int, fixed bool) (loaded, *rearrange.Problem, error) {
	s, err := a.readToRoute(path, calls, f, middle, fixed)
	if err != nil {
		return s, nil, err
	}
	problem, err := s.problem()
	return s, problem, err
}

// readToRoute reads calls to route on a fabric of so many middle switches, or 0 for any number.
// Unless fixed or with failures, a uniform fabric has no end to them, and a routing may be found to need more.
func (a *app) readToRoute(path string, calls *callFlags, f *cableFlags, middle int, fixed bool) (loaded, error) {
	if f.hasFailures() && f.links == "" && f.from == "" && middle == 0 {
		return loaded{}, errors.New("a failure needs a fabric to fail in: give --middle M or --links FILE")
	}
	if f.pod > 0 && (fixed || f.hasFailures()) && f.from == "" && min(middle, f.top) == 0 {
		return loaded{}, errors.New("this needs the whole fabric: with --pod, give both --middle M and --top T")
	}
	if !fixed && !f.hasFailures() && f.from == "" && f.pod == 0 {
		middle = 0
	}
	return a.readSite(path, calls, f, middle)
}

func (s loaded) problem() (*rearrange.Problem, error) {
	problem, err := s.Problem()
	if errors.Is(err, site.ErrFailed) {
		return nil, refusal{s.assumingCut(err)}
	}
	return problem, s.adviseOnSize(err)
}

// assumingCut adds to a proof what it assumes.
func (s loaded) assumingCut(err error) error {
	if !s.IsCut() {
		return err
	}
	return fmt.Errorf("%w. %s", err, summary.CutCaveat)
}

// locate gives an error about one call its line.
func (s loaded) locate(err error) error { return s.adviseOnSize(s.Place(err)) }

func (s loaded) adviseOnSize(err error) error {
	if e, ok := errors.AsType[*rearrange.PathError](err); ok && e.Widest > 0 {
		return fmt.Errorf("%w%s; --piece cuts it up", err, s.words.InGbps(e.Widest))
	}
	return err
}

// A refusal is an error that answers "no".
type refusal struct{ error }
