package paths

import (
	"context"
	"fmt"
	"math"

	"github.com/closfab/closfab/experiments/timing/internal/maxmin"
)

// A Spray is how the traffic between some pairs of edge switches spreads over every working route.
//
// Links of equal capacity that carry the same share of every pair's traffic always have the same load, so
// one stands for all. On a whole fat tree that leaves a pair four links, where its routes have thousands.
type Spray struct {
	Uses    [][]maxmin.Use // of each pair
	Latency []float64      // of each pair's slowest route
	Alike   []int32        // for each link, how many it stands for
}

// mostUses keeps a spray within about a gigabyte.
const mostUses = 1 << 25

// Spray spreads pairs that some route joins. Each cable has a latency.
func (r *Router) Spray(ctx context.Context, pairs [][2]int32, latency []float64) (*Spray, error) {
	s := &Spray{Uses: make([][]maxmin.Use, len(pairs)), Latency: make([]float64, len(pairs)), Alike: make([]int32, len(r.Units))}
	var uses []maxmin.Use
	prints := make([]uint64, len(r.Units)) // a fingerprint of all that each link carries
	for i, pair := range pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		uses = r.spread(uses[:0], pair[0], pair[1])
		salt := Mix(uint64(i))
		for _, use := range uses {
			prints[use.Link] += Mix(salt ^ math.Float64bits(use.Weight))
		}
	}
	firsts := map[[2]uint64]int{}
	for link, fingerprint := range prints {
		key := [2]uint64{fingerprint, uint64(r.Units[link])}
		if _, isKnown := firsts[key]; !isKnown {
			firsts[key] = link
		}
		s.Alike[firsts[key]]++
	}
	total := 0
	for i, pair := range pairs {
		uses = r.spread(uses[:0], pair[0], pair[1])
		for _, use := range uses {
			if s.Alike[use.Link] > 0 {
				s.Uses[i] = append(s.Uses[i], use)
			}
		}
		if total += len(s.Uses[i]); total > mostUses {
			return nil, fmt.Errorf("spraying %d pairs of edge switches over so uneven a fabric is past the limit of %d shares of cables", len(pairs), mostUses)
		}
		s.Latency[i] = r.slowest(pair[0], pair[1], latency)
	}
	return s, ctx.Err()
}

// slowest takes nil for no latency at all.
func (r *Router) slowest(from, to int32, latency []float64) (seconds float64) {
	if latency == nil {
		return 0
	}
	for _, link := range r.Cheapest(from, to, func(link int32) float64 { return -latency[link/2] }) {
		if link != None {
			seconds += latency[link/2]
		}
	}
	return seconds
}

// spread appends each link's share, when every switch splits what reaches it equally among its cables that lead on.
func (r *Router) spread(uses []maxmin.Use, from, to int32) []maxmin.Use {
	t := r.toward(to)
	ups, crosses := r.uplinks(from, to)
	clear(r.atMiddle)
	for _, p := range ups {
		share := 1 / float64(len(ups))
		uses = append(uses, maxmin.Use{Link: p.up(), Weight: share})
		r.atMiddle[p.far] += share
	}
	if crosses {
		uses = r.spreadOver(uses, t)
	}
	for _, p := range r.above[low][to] {
		if r.atMiddle[p.far] > 0 && r.works(p.down()) {
			uses = append(uses, maxmin.Use{Link: p.down(), Weight: r.atMiddle[p.far] / float64(t.descents[p.far])})
		}
	}
	return uses
}

// spreadOver carries what is at the near middle switches over the top ones, to the far middle switches.
func (r *Router) spreadOver(uses []maxmin.Use, t *toward) []maxmin.Use {
	clear(r.atTop)
	for middle, arrived := range r.atMiddle {
		if arrived == 0 {
			continue
		}
		ups := r.leading(r.above[high][middle], upward, t.fromTop)
		share := arrived / float64(len(ups))
		for _, p := range ups {
			uses = append(uses, maxmin.Use{Link: p.up(), Weight: share})
			r.atTop[p.far] += share
		}
	}
	clear(r.atMiddle)
	for middle, descents := range t.descents {
		if descents == 0 {
			continue
		}
		for _, p := range r.above[high][middle] {
			if r.atTop[p.far] > 0 && r.works(p.down()) {
				share := r.atTop[p.far] / float64(t.fromTop[p.far])
				uses = append(uses, maxmin.Use{Link: p.down(), Weight: share})
				r.atMiddle[middle] += share
			}
		}
	}
	return uses
}
