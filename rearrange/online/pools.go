package online

// PoolsNeed returns the middle switches on which [Pools] never refuses a call that n ports accept: about 5.75n
// (Gao and Hwang, "Wide-sense nonblocking for multirate 3-stage Clos networks").
func PoolsNeed(ports int) int { return 2*ports + (3*ports+3)/4 + 3*ports }

// pools give rates above 1/2 the first 2n middle switches, rates above 1/3 the next 3n/4 and then the rest, and smaller
// ones the rest, 3n or more. The other calls at a call's two ends weigh under 2n, which cannot close all that it may take:
// a port has one large call at most, and closing a link takes over 2/3, or over 1/2 for a medium call in the last pool.
type pools struct {
	capacity      int64
	medium, small int // where those pools start
}

// newPools lays them out for the most ports that the middle switches serve.
func newPools(c Config) Rule {
	ports := 0
	for PoolsNeed(ports+1) <= c.Middle {
		ports++
	}
	return &pools{c.Capacity, 2 * ports, PoolsNeed(ports) - 3*ports}
}

// Choose goes round from the start of the call's pool, so on too few middle switches it takes any that fits.
func (p *pools) Choose(o *Offer) (int, error) {
	first := p.small
	if 2*o.Rate > p.capacity {
		first = 0
	} else if 3*o.Rate > p.capacity {
		first = p.medium
	}
	for i := range o.Up {
		if middle := (first + i) % len(o.Up); o.Fits(middle) {
			return middle, nil
		}
	}
	return Refuse, nil
}
