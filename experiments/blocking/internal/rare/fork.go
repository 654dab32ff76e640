package rare

import (
	"slices"

	"github.com/closfab/closfab/traffic"
)

// Some turns are too unlikely for any clone to take by chance: the arrival of a class with a tiny share or,
// at a light load, any arrival before the calls have left. So a clone forks there. A twin takes the unlikely
// turn with exactly its share of the weight, and the clone goes the usual way with the rest.

const (
	scarceInAStage = 0.03 // arrivals of a class, below which it gets forks
	forksInAStage  = 0.25
	unlikelyWait   = 0.2 // the chance that a call arrives before any leaves, below which that gets a fork
)

// findScarce picks the classes that get forks.
func (e *ensemble) findScarce() {
	e.isScarce = make([]bool, len(e.bands))
	for band, b := range e.bands {
		if e.shares[band]*float64(e.stride) < scarceInAStage && b.Min == b.Max {
			e.scarce = append(e.scarce, band)
		}
	}
	// Forks that take much of a clone's weight are not needed, and could take more than all.
	e.scarce = slices.DeleteFunc(e.scarce, func(band int) bool { return e.partOf(band) > 0.5 })
	for _, band := range e.scarce {
		e.isScarce[band] = true
	}
}

// partOf returns the share of a clone's weight that a fork for a class takes: the class's share ÷ the chance of that fork.
func (e *ensemble) partOf(band int) float64 {
	return e.shares[band] * float64(len(e.scarce)*e.stride) / forksInAStage
}

func (e *ensemble) twinOf(c *clone) (twin *clone) {
	if last := len(e.spare) - 1; last >= 0 {
		twin, e.spare = e.spare[last], e.spare[:last]
	} else {
		twin = &clone{}
	}
	twin.copyOf(c)
	return twin
}

func (e *ensemble) fork(c *clone, part float64) *clone {
	twin := e.twinOf(c)
	twin.weight = float64(c.weight * part)
	c.weight -= twin.weight
	return twin
}

// stage advances a clone by one stride, and sorts it and any twins into their bins.
func (e *ensemble) stage(c *clone) {
	if len(e.scarce) == 0 && !e.waits || c.weight < e.lightest {
		e.advance(c, e.stride)
		e.sort(c, 1)
		return
	}
	whole := c.weight
	var a traffic.Arrival
	for left := e.stride - 1; left >= 0; left-- {
		if len(e.scarce) > 0 && e.chance()*float64(e.stride) < forksInAStage {
			band := e.scarce[int(e.chance()*float64(len(e.scarce)))]
			twin := e.fork(c, e.partOf(band))
			e.Source.Next(&a)
			a.Rate = e.bands[band].Min
			e.arrive(twin, &a)
			e.await(twin, left, whole)
			e.advance(twin, left)
			e.sort(twin, twin.weight/whole)
		}
		for e.Source.Next(&a); e.isScarce[a.Band]; {
			e.Source.Next(&a)
		}
		e.arrive(c, &a)
		e.await(c, left, whole)
	}
	e.sort(c, c.weight/whole)
}

// await ends calls until the next arrival, of which so many are left in the stage.
func (e *ensemble) await(c *clone, left int, whole float64) {
	for e.waits && len(c.calls) > 0 {
		arrives := e.Rate / (e.Rate + float64(len(c.calls)))
		if arrives >= unlikelyWait {
			break
		}
		twin := e.fork(c, arrives)
		e.advance(twin, left)
		e.sort(twin, twin.weight/whole)
		e.end(c, int(e.chance()*float64(len(c.calls))))
	}
	e.depart(c)
}
