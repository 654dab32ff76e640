package fabric

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
)

// MaxParallel limits the cables between one edge switch and one middle switch.
const MaxParallel = 1024

// A Cable joins an edge switch to a middle switch, in one direction.
type Cable struct {
	Switch   Switch
	Middle   int32
	Number   int32 // among the cables of that pair, from 0
	Capacity int64 // in the calls' units; 0 for a cable that is down
}

// A Cabling is the cables of a real fabric. A call takes one middle switch, and
// one cable at each end. A Cabling never changes, and is safe for concurrent use.
type Cabling struct {
	middle   int
	names    []string
	parallel int   // the most cables of any pair
	fastest  int64 // of any cable

	listed *[2][][]strand // by side and switch, in order; nil if all pairs are cabled alike

	failedMiddle map[int32]bool
	failed       map[Cable]bool // with Capacity 0
}

// A strand is a listed cable, within its switch's row.
type strand struct {
	middle, number int32
	capacity       int64
}

// Uniform returns the cabling in which so many equal cables join every edge switch
// to every middle switch. With middle 0, there are as many middle switches as are wanted.
func Uniform(middle, parallel int, capacity int64) (*Cabling, error) {
	switch {
	case middle < 0 || middle > MaxLinks:
		return nil, fmt.Errorf("%d middle switches are not between 0 and %d", middle, MaxLinks)
	case parallel < 1 || parallel > MaxParallel:
		return nil, fmt.Errorf("%d parallel cables are not between 1 and %d", parallel, MaxParallel)
	case capacity < 1 || capacity > MaxCapacity:
		return nil, fmt.Errorf("capacity %d is not between 1 and %d", capacity, int64(MaxCapacity))
	}
	return &Cabling{middle: middle, parallel: parallel, fastest: capacity}, nil
}

// NewCabling returns the cabling of a list of cables among the named middle
// switches. It numbers the cables of each pair in the order given.
func NewCabling(middleNames []string, cables iter.Seq[Cable]) (*Cabling, error) {
	if len(middleNames) == 0 || len(middleNames) > MaxLinks {
		return nil, fmt.Errorf("a cabling needs from 1 to %d middle switches", MaxLinks)
	}
	c := &Cabling{middle: len(middleNames), names: slices.Clone(middleNames), parallel: 1, listed: &[2][][]strand{}}
	for cable := range cables {
		side, index := cable.Switch.Side, int(cable.Switch.Index)
		if side != Ingress && side != Egress || index < 0 || index >= 2*MaxCalls || cable.Middle < 0 || int(cable.Middle) >= c.middle ||
			cable.Capacity < 0 || cable.Capacity > MaxCapacity {
			return nil, fmt.Errorf("cable %+v has a switch or a capacity out of range", cable)
		}
		for len(c.listed[side]) <= index {
			c.listed[side] = append(c.listed[side], nil)
		}
		c.listed[side][index] = append(c.listed[side][index], strand{middle: cable.Middle, capacity: cable.Capacity})
		c.fastest = max(c.fastest, cable.Capacity)
	}
	for _, row := range slices.Concat(c.listed[:]...) {
		slices.SortStableFunc(row, func(a, b strand) int { return cmp.Compare(a.middle, b.middle) })
		for i := 1; i < len(row); i++ {
			if row[i].middle == row[i-1].middle {
				row[i].number = row[i-1].number + 1
				c.parallel = max(c.parallel, int(row[i].number)+1)
			}
		}
	}
	if c.parallel > MaxParallel {
		return nil, fmt.Errorf("%d cables between one pair of switches are past the limit of %d", c.parallel, MaxParallel)
	}
	return c, nil
}

// Named returns the cabling with a name for each of its middle switches.
func (c *Cabling) Named(names []string) (*Cabling, error) {
	if len(names) != c.middle {
		return nil, fmt.Errorf("%d names for %d middle switches", len(names), c.middle)
	}
	named := *c
	named.names = slices.Clone(names)
	return &named, nil
}

// MiddleNames returns nil if the middle switches go by their numbers.
func (c *Cabling) MiddleNames() []string {
	if c == nil {
		return nil
	}
	return slices.Clone(c.names)
}

// Without returns the cabling with some middle switches and cables down. They keep their numbers.
func (c *Cabling) Without(middle []int32, cables []Cable) *Cabling {
	rest := *c
	rest.failedMiddle, rest.failed = map[int32]bool{}, map[Cable]bool{}
	maps.Copy(rest.failedMiddle, c.failedMiddle)
	maps.Copy(rest.failed, c.failed)
	for _, m := range middle {
		rest.failedMiddle[m] = true
	}
	for _, cable := range cables {
		cable.Capacity = 0
		rest.failed[cable] = true
	}
	return &rest
}

// Failures returns what [Cabling.Without] has taken down, in order.
func (c *Cabling) Failures() (middle []int32, cables []Cable) {
	return slices.Sorted(maps.Keys(c.failedMiddle)), slices.SortedFunc(maps.Keys(c.failed), func(a, b Cable) int {
		return cmp.Or(cmp.Compare(a.Switch.Side, b.Switch.Side), cmp.Compare(a.Switch.Index, b.Switch.Index), cmp.Compare(a.Middle, b.Middle), cmp.Compare(a.Number, b.Number))
	})
}

// Middle returns the number of middle switches, working or not, or 0 if there is no end to them.
func (c *Cabling) Middle() int { return c.middle }

// Parallel returns the most cables between any pair of switches.
func (c *Cabling) Parallel() int { return c.parallel }

// Listed reports whether the cabling came from [NewCabling].
func (c *Cabling) Listed() bool { return c.listed != nil }

// MiddleName returns the name of a middle switch, or its number if it has none. The cabling may be nil.
func (c *Cabling) MiddleName(middle int32) string {
	if c != nil && middle >= 0 && int(middle) < len(c.names) {
		return c.names[middle]
	}
	return strconv.Itoa(int(middle))
}

// MiddleFinder returns the inverse of [Cabling.MiddleName]. The cabling may be nil.
func (c *Cabling) MiddleFinder() func(name string) (middle int32, ok bool) {
	numbers := map[string]int32{}
	for i := 0; c != nil && i < len(c.names); i++ {
		numbers[c.names[i]] = int32(i)
	}
	return func(name string) (int32, bool) {
		if len(numbers) > 0 {
			middle, ok := numbers[name]
			return middle, ok
		}
		value, err := strconv.ParseFloat(name, 64) // a data frame may have written 3.0
		return int32(value), err == nil && value >= 0 && value <= math.MaxInt32 && value == math.Trunc(value)
	}
}

func (c *Cabling) row(sw Switch) []strand {
	if rows := c.listed[sw.Side]; int(sw.Index) < len(rows) {
		return rows[sw.Index]
	}
	return nil
}

func (c *Cabling) unlessDown(cable Cable, capacity int64) int64 {
	if len(c.failedMiddle) > 0 && c.failedMiddle[cable.Middle] || len(c.failed) > 0 && c.failed[cable] {
		return 0
	}
	return capacity
}

// Capacity returns the capacity of a cable, or 0 if it is down or there is none.
func (c *Cabling) Capacity(sw Switch, middle, number int32) int64 {
	cable := Cable{Switch: sw, Middle: middle, Number: number}
	if min(middle, number, sw.Index) < 0 || int(number) >= c.parallel || c.middle > 0 && int(middle) >= c.middle {
		return 0
	}
	if c.listed == nil {
		return c.unlessDown(cable, c.fastest)
	}
	row := c.row(sw)
	i, found := slices.BinarySearchFunc(row, cable, func(s strand, wanted Cable) int {
		return cmp.Or(int(s.middle-wanted.Middle), int(s.number-wanted.Number))
	})
	if !found {
		return 0
	}
	return c.unlessDown(cable, row[i].capacity)
}

// Cables yields the cables of one switch, working or not, in order of middle switch
// and number. It does not end if there is no end to the middle switches.
func (c *Cabling) Cables(sw Switch) iter.Seq[Cable] {
	return func(yield func(Cable) bool) {
		next := func(s strand) bool {
			cable := Cable{Switch: sw, Middle: s.middle, Number: s.number}
			cable.Capacity = c.unlessDown(cable, s.capacity)
			return yield(cable)
		}
		for i := 0; c.listed == nil && (c.middle == 0 || i < c.middle*c.parallel); i++ {
			if !next(strand{int32(i / c.parallel), int32(i % c.parallel), c.fastest}) {
				return
			}
		}
		for i := 0; c.listed != nil && i < len(c.row(sw)); i++ {
			if !next(c.row(sw)[i]) {
				return
			}
		}
	}
}

// Takes reports why the cabling cannot be asked to carry some calls: they are not
// valid, they form a general graph, or their link is not the fastest cable.
func (c *Cabling) Takes(calls *CallSet) error {
	switch err := calls.Validate(); {
	case err != nil:
		return err
	case calls.General:
		return errors.New("a general graph has no cabling")
	case c.parallel == 0:
		return errors.New("the cabling is empty; make one with Uniform or NewCabling")
	case c.fastest > calls.Capacity || c.listed == nil && c.fastest < calls.Capacity:
		return fmt.Errorf("the fastest cable has %d units, but the calls' link has %d", c.fastest, calls.Capacity)
	}
	return nil
}
