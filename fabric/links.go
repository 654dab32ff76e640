package fabric

// sumInTable tells tally the load of each link in use, when call i takes middle
// switch ranks[i] of so many.
func sumInTable(calls *CallSet, ranks []int32, middle int, tally func(Switch, int32, int64)) {
	ingresses, egresses := calls.Switches()
	sides := [][]int64{Ingress: make([]int64, ingresses*middle), Egress: make([]int64, egresses*middle)}
	in, out := sides[Ingress], sides[Egress]
	if calls.General {
		out = in
	}
	for i, c := range calls.Calls {
		in[int(c.Ingress)*middle+int(ranks[i])] += c.Rate
		out[int(c.Egress)*middle+int(ranks[i])] += c.Rate
	}
	for side, loads := range sides {
		for link, load := range loads {
			if load > 0 {
				tally(Switch{Side(side), int32(link / middle)}, int32(link%middle), load)
			}
		}
	}
}

// A leg is one end of a routed call.
type leg struct {
	rate int64
	rank int32
}

// sumBySwitch is sumInTable for a fabric with far more links than calls.
func sumBySwitch(calls *CallSet, ranks []int32, middle int, tally func(Switch, int32, int64)) {
	loads := make([]int64, middle)
	forEachSwitch(calls, ranks, func(sw Switch, legs []leg) {
		for _, l := range legs {
			loads[l.rank] += l.rate
		}
		for _, l := range legs {
			if loads[l.rank] > 0 {
				tally(sw, l.rank, loads[l.rank])
				loads[l.rank] = 0
			}
		}
	})
}

// forEachSwitch groups the legs by switch with a counting sort, a side at a time.
func forEachSwitch(calls *CallSet, ranks []int32, visit func(Switch, []leg)) {
	ingresses, egresses := calls.Switches()
	legs := make([]leg, len(ranks))
	if calls.General {
		legs = make([]leg, 2*len(ranks))
	}
	for side, switches := range []int{Ingress: ingresses, Egress: egresses} {
		if switches == 0 {
			continue
		}
		atIngress, atEgress := Side(side) == Ingress, Side(side) == Egress || calls.General
		next := make([]int32, switches+1)
		for _, c := range calls.Calls {
			if atIngress {
				next[c.Ingress+1]++
			}
			if atEgress {
				next[c.Egress+1]++
			}
		}
		for i := range switches {
			next[i+1] += next[i]
		}
		for i, c := range calls.Calls {
			if atIngress {
				legs[next[c.Ingress]] = leg{c.Rate, ranks[i]}
				next[c.Ingress]++
			}
			if atEgress {
				legs[next[c.Egress]] = leg{c.Rate, ranks[i]}
				next[c.Egress]++
			}
		}
		start := int32(0)
		for i, end := range next[:switches] {
			visit(Switch{Side(side), int32(i)}, legs[start:end])
			start = end
		}
	}
}
