package blocking

import (
	"math/rand/v2"

	"github.com/closfab/closfab/traffic"
)

const batch = 256 // so that a uint8 counts through it

// draws makes random numbers a batch ahead. Every event branches on one, and a
// mispredicted branch is put right sooner when its number is already there.
type draws struct {
	source *traffic.Source
	timing rand.PCG

	arrivals        [batch]traffic.Arrival
	chances         [batch]float64
	arrival, chance uint8 // the next to use
}

func (d *draws) nextArrival() *traffic.Arrival {
	if d.arrival == 0 {
		d.drawArrivals()
	}
	d.arrival++
	return &d.arrivals[d.arrival-1]
}

func (d *draws) drawArrivals() {
	for i := range d.arrivals {
		d.source.Next(&d.arrivals[i])
	}
}

// nextChance is uniform from 0 to 1.
func (d *draws) nextChance() float64 {
	if d.chance == 0 {
		d.drawChances()
	}
	d.chance++
	return d.chances[d.chance-1]
}

func (d *draws) drawChances() {
	for i := range d.chances {
		d.chances[i] = float64(int64(d.timing.Uint64()>>11)) / (1 << 53)
	}
}
