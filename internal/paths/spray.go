package paths

import (
	"context"
	"fmt"
	"math"

	"github.com/closfab/closfab/fabric"
)

// A Spray is how the traffic between some pairs of ends spreads over every working route.
//
// Links of equal capacity that carry the same share of every pair's traffic always have the same load, so
// one stands for all. On a whole fat tree that leaves a pair four links, where its routes have thousands.
type Spray struct {
	Uses    [][]Use   // of each pair
	Latency []float64 // of each pair's slowest route
	Alike   []int32   // for each link, how many it stands for
}

// mostUses keeps a spray within about a gigabyte.
const mostUses = 1 << 25

// Spray spreads pairs that some route joins. Each cable has a latency.
func (r *Router) Spray(ctx context.Context, pairs [][2]End, latency []float64) (*Spray, error) {
	s := &Spray{Uses: make([][]Use, len(pairs)), Latency: make([]float64, len(pairs)), Alike: make([]int32, len(r.Units))}
	prints := make([]uint64, len(r.Units)) // a fingerprint of all that each link carries
	for i, pair := range pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		salt := Mix(uint64(i))
		for _, use := range r.shares(pair) {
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
		uses := r.shares(pair)
		for _, use := range uses {
			if s.Alike[use.Link] > 0 {
				s.Uses[i] = append(s.Uses[i], use)
			}
		}
		if total += len(s.Uses[i]); total > mostUses {
			return nil, fmt.Errorf("spraying %d pairs of edge switches over so uneven a fabric is past the limit of %d shares of cables", len(pairs), mostUses)
		}
		if latency != nil {
			s.Latency[i] = r.slowest(uses, latency)
		}
	}
	return s, ctx.Err()
}

func (r *Router) shares(pair [2]End) []Use {
	uses, _ := r.Spread([]Source{{pair[0], 1}}, pair[1])
	return uses
}

// slowest returns the time of the slowest route among the links that a pair uses. They come in the order of their legs.
func (r *Router) slowest(uses []Use, latency []float64) (seconds float64) {
	reached := map[fabric.Device]float64{}
	for _, use := range uses {
		hop := r.Hop(use.Link)
		from, to := hop.Lower, hop.UpperEnd()
		if hop.Direction == fabric.Down {
			from, to = to, from
		}
		reached[to] = max(reached[to], reached[from]+latency[use.Link/2])
		seconds = max(seconds, reached[to])
	}
	return seconds
}
