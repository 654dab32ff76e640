package search

import "github.com/closfab/closfab/rearrange/internal/network"

// Near returns proper routes that keep most edges at home, or nil. An edge with no home may go anywhere.
func (c *Cabled) Near(home network.Routes) network.Routes {
	r := newRerouter(c.Graph, c.Net, home, c.Net.Capacity, c.Seed)
	if !r.placeRest(c.Budget) || !r.run(c.Budget) {
		return nil
	}
	for changed := true; changed; {
		changed = false
		for e, route := range home {
			if away := r.routes[e]; route != network.Unrouted && route != away {
				r.move(step{int32(e), route})
				if len(r.overloaded) > 0 {
					r.move(step{int32(e), away})
				} else {
					changed = true
				}
			}
		}
	}
	return r.routes
}
