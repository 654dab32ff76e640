package site

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/demands"
	"github.com/closfab/closfab/internal/halt"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/traffic/callfile"
)

// Files are the paths of a site's files. Only Calls is needed.
type Files struct {
	Calls, Links, From string

	// Open, unless nil, is used in place of [os.Open]. It also gives a file its name in messages.
	Open func(path string) (name string, content io.ReadCloser, err error)
}

// Options say how to read the files. The zero value works that out.
type Options struct {
	Calls callfile.Options
	Links callfile.Options // its Unit and Capacity are those of Calls

	// Middle and Parallel describe a fabric that has no links file. What is left 0, the older routing
	// settles. Without one, there are as many middle switches as are wanted, and one cable to each.
	Middle, Parallel int

	// Pod, unless 0, gives that fabric three tiers, as [fabric.Pods] describe them. Where nothing
	// settles Middle or Top, it has enough of those for any routing that looks for the fewest.
	Pod, Top int

	// Fill, unless nil, is the share of its capacity that a cable may carry: see [fabric.Topology.WithFill].
	Fill *big.Rat

	// Routed says that the calls' file is a routing, which settles what an older one would.
	Routed bool

	// Note, unless nil, hears what was assumed, skipped or rounded.
	Note func(string)
}

// A Site is calls and the fabric that they are for. The file's Cabling is never nil.
type Site struct {
	*callfile.File

	// Previous says where the calls were among the OldCalls of the older routing. It is nil without one.
	Previous *fabric.Previous
	OldCalls int

	unfailed *fabric.Topology
	whole    *callfile.File // as it was read
	old      *callfile.File // or nil
	listener func(string)   // or nil
}

func (s *Site) note(remarks ...string) {
	for i := 0; s.listener != nil && i < len(remarks); i++ {
		s.listener(remarks[i])
	}
}

// ErrNoMiddle says that an older routing was to give the middle switches, and has none.
var ErrNoMiddle = errors.New("uses no middle switch")

// Read reads a site. It takes a routes file as calls too.
func Read(files Files, opts Options) (*Site, error) {
	s := &Site{listener: opts.Note}
	if opts.Pod > 0 && files.Links != "" {
		return nil, errors.New("a links file has its own pods")
	}
	if files.Links != "" {
		opts.Links.Unit, opts.Links.Capacity = opts.Calls.Unit, opts.Calls.Capacity
		links, err := read(files, files.Links, opts.Links, callfile.ReadLinks)
		if err != nil {
			return nil, err
		}
		s.note(links.WithoutHosts().Notes...) // the others are about timing flows
		opts.Calls.Links = links
	}
	old, err := s.readCalls(files, opts.Calls)
	if err != nil {
		return nil, err
	}
	if opts.Pod > 0 {
		if s.Cabling, err = s.pods(opts, old); err != nil {
			return nil, err
		}
	} else if s.Cabling == nil {
		if s.Cabling, err = opts.uniform(s.Calls.Capacity, old); errors.Is(err, ErrNoMiddle) {
			return nil, fmt.Errorf("%s %w", files.From, err)
		} else if err != nil {
			return nil, err
		}
	}
	if opts.Fill != nil {
		if s.Cabling, err = s.Cabling.WithFill(opts.Fill); err != nil {
			return nil, err
		}
	}
	s.unfailed, s.whole, s.old = s.Cabling, s.File, old
	if old == nil {
		return s, nil
	}
	if err := s.carry(old, files.From); err != nil {
		return nil, err
	}
	return s, nil
}

func read[Result callfile.File | callfile.Links](files Files, path string, opts callfile.Options,
	reader func(string, io.Reader, callfile.Options) (*Result, error)) (*Result, error) {
	name, content, err := files.open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	return reader(name, content, opts)
}

func (f Files) open(path string) (name string, content io.ReadCloser, err error) {
	if f.Open != nil {
		return f.Open(path)
	}
	content, err = os.Open(path)
	return path, content, err
}

// readCalls reads the calls and any older routes at the same time, and brings them to one unit.
func (s *Site) readCalls(files Files, opts callfile.Options) (old *callfile.File, err error) {
	var reading errgroup.Group
	if files.From != "" {
		reading.Go(halt.Guard(func() (err error) {
			old, err = read(files, files.From, opts, callfile.ReadRoutes)
			return err
		}))
	}
	s.File, err = read(files, files.Calls, opts, callfile.Read)
	if err == nil {
		s.note(s.Notes...)
	}
	if err := cmp.Or(err, reading.Wait()); err != nil || old == nil {
		return nil, err
	}
	s.File, err = s.InUnitsFor(old)
	return old, err
}

// uniform returns the fabric that the options describe. Old may be nil.
func (o Options) uniform(capacity int64, old *callfile.File) (*fabric.Topology, error) {
	if old == nil && o.Middle == 0 && o.Parallel <= 1 {
		return fabric.Ideal(capacity), nil
	}
	if old == nil || o.Middle > 0 && !old.HasColumn("uplink") {
		return fabric.Uniform(o.Middle, cmp.Or(o.Parallel, 1), capacity)
	}
	names, parallel, err := old.Fabric()
	if err != nil {
		return nil, err
	} else if o.Middle == 0 && names == nil {
		return nil, ErrNoMiddle
	}
	t, err := fabric.Uniform(cmp.Or(o.Middle, len(names)), cmp.Or(o.Parallel, parallel), capacity)
	if err != nil || o.Middle > 0 {
		return t, err
	}
	return t.Named(names)
}

func (s *Site) carry(old *callfile.File, name string) (err error) {
	s.OldCalls = len(old.Calls.Calls)
	if s.Previous, err = s.Carry(old); err != nil {
		return err
	}
	middle := s.Previous.Middle
	switch {
	case s.Previous.Kept() == 0 && s.OldCalls > 0 && len(middle) > 0:
		s.note("no call matches one of " + name + ", by its id or else by its ends, so all count as new")
	case slices.Contains(middle, fabric.Gone) && slices.Max(middle) < 0:
		s.note("no middle switch of " + name + " is in the fabric, so every call moves")
	}
	return nil
}

// ErrFailed says that a call, once its demand is cut afresh over what the failures leave, is above one link.
var ErrFailed = errors.New("with those failures, routing is proved impossible")

// Problem prepares the calls for routing, on the fabric as its failures leave it. A call that not even
// the whole fabric could carry is bad input, and gives an error with its line.
func (s *Site) Problem() (*rearrange.Problem, error) {
	if whole := cmp.Or(s.whole, s.File); whole.TooLarge != nil {
		return nil, whole.TooLarge
	} else if s.TooLarge != nil {
		return nil, fmt.Errorf("%w: %w", ErrFailed, s.TooLarge)
	}
	problem, err := rearrange.NewProblemOn(s.Calls, s.Cabling)
	if err != nil || problem.CheckEachCall() == nil {
		return problem, err
	}
	read := &Site{File: cmp.Or(s.whole, s.File)}
	whole, err := rearrange.NewProblemOn(read.Calls, s.unfailed)
	if err != nil {
		return nil, err
	}
	if err := whole.CheckEachCall(); err != nil {
		return nil, read.Place(err)
	}
	return problem, nil
}

// A cutOffError names the ends of demands, where its call's ends are only some of their cables.
type cutOffError struct {
	call *rearrange.PathError
	ends []string
}

func (e cutOffError) Error() string {
	return "the demand has no path; cut off: " + strings.Join(e.ends, ", ")
}
func (e cutOffError) Unwrap() error { return e.call }

// Place gives an error about one of the calls that call's file and line. It leaves any other as it is.
func (s *Site) Place(err error) error {
	if e, ok := errors.AsType[*rearrange.PathError](err); ok {
		if e.Widest == 0 && s.IsCut() {
			err = cutOffError{e, demands.On(s.Demands(), s.Cabling).Cut().CutOff}
		}
		return s.Locate(e.Call, err)
	}
	_, isStrategys := errors.AsType[*rearrange.StrategyError](err)
	if e, ok := errors.AsType[*fabric.CableError](err); ok && !isStrategys {
		return s.Locate(e.Call, err)
	}
	return err
}

// WritePlan writes the steps of a [rearrange.Plan] as CSV. Calls go by their ids or their rows.
func (s *Site) WritePlan(w io.Writer, steps []fabric.Step) error {
	name, byRoutes, err := s.PlanNames(steps)
	if err != nil {
		return err
	}
	if byRoutes {
		s.note("several calls share an id or a row, so the plan names each by its row in the routes, from 1")
	}
	return s.WritePlanFrom(w, s.Previous, steps, name)
}
