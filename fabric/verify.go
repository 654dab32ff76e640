package fabric

import (
	"fmt"
	"math/big"
	"slices"
)

// A Link joins an edge switch to a middle switch.
type Link struct {
	Switch Switch
	Middle int32
	Load   int64 // in the call set's units

	// On a [Cabling], which of the pair's cables it is, and its capacity. Otherwise both are 0.
	Cable    int32
	Capacity int64
}

// Usage is what a routing asks of a fabric.
type Usage struct {
	MiddleUsed int  // middle switches that carry a call
	Fullest    Link // one of the fullest links
	Overloaded int  // links that carry more than their capacity
}

// An OverloadError says that a routing puts too much on some link.
type OverloadError struct {
	Calls   *CallSet
	Usage   Usage
	Cabling *Cabling // nil for the ideal fabric
}

func (e *OverloadError) Error() string {
	link := e.Usage.Fullest
	cable, share := Cable{Switch: link.Switch, Middle: link.Middle, Number: link.Cable}, e.Calls.Share(link)
	text := fmt.Sprintf("%s carries %s of its capacity", e.Cabling.Describe(e.Calls, cable), FormatRate(big.NewRat(share.Load, share.Capacity)))
	if e.Usage.Overloaded > 1 {
		text += fmt.Sprintf(" (%d links are overloaded)", e.Usage.Overloaded)
	}
	return text
}

// Verify checks that no link is overloaded when call i takes middle[i], and
// returns an [*OverloadError] if one is. It shares no logic with any strategy.
func Verify(calls *CallSet, middle []int32) (Usage, error) {
	usage, err := Measure(calls, middle, nil)
	if err == nil && usage.Overloaded > 0 {
		err = &OverloadError{Calls: calls, Usage: usage}
	}
	return usage, err
}

// Measure adds up the load on every link, overloaded or not, in memory that
// follows the number of calls. Unless visit is nil, it sees each link in use.
func Measure(calls *CallSet, middle []int32, visit func(Link)) (Usage, error) {
	if err := calls.Validate(); err != nil {
		return Usage{}, err
	}
	if len(middle) != len(calls.Calls) {
		return Usage{}, fmt.Errorf("%d calls but %d routes", len(calls.Calls), len(middle))
	}
	if i := slices.IndexFunc(middle, func(m int32) bool { return m < 0 }); i >= 0 {
		return Usage{}, fmt.Errorf("call %d has no middle switch", i)
	}
	ranks, inUse := rankMiddle(middle)
	usage := Usage{MiddleUsed: len(inUse)}
	tally := func(sw Switch, rank int32, load int64) {
		link := Link{Switch: sw, Middle: inUse[rank], Load: load}
		if load > usage.Fullest.Load {
			usage.Fullest = link
		}
		if load > calls.Capacity {
			usage.Overloaded++
		}
		if visit != nil {
			visit(link)
		}
	}
	if ingresses, egresses := calls.Switches(); (ingresses+egresses)*len(inUse) <= 2*len(middle) {
		sumInTable(calls, ranks, len(inUse), tally)
	} else {
		sumBySwitch(calls, ranks, len(inUse), tally)
	}
	return usage, nil
}

// rankMiddle numbers the middle switches in use densely, since a routes file
// may number them as it likes.
func rankMiddle(middle []int32) (ranks, inUse []int32) {
	ranks = make([]int32, len(middle))
	low := make([]int32, len(middle)) // rank + 1, for the usual small numbers
	high := map[int32]int32{}
	for i, m := range middle {
		small := int(m) < len(low)
		var seen int32
		if small {
			seen = low[m]
		} else {
			seen = high[m]
		}
		if seen == 0 {
			inUse = append(inUse, m)
			seen = int32(len(inUse))
			if small {
				low[m] = seen
			} else {
				high[m] = seen
			}
		}
		ranks[i] = seen - 1
	}
	return ranks, inUse
}
