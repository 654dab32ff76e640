package rare

// targetWeight is what each clone of a bin should weigh. Until risks are known, a few clones share each rank's
// weight, however many bins it has, so the ensemble grows only with the depth. Risk then asks for lighter ones.
func (e *ensemble) targetWeight(b *bin) float64 {
	target := max(e.past[b.rank], b.weight) / exploring
	if e.risk > 0 && b.visits > newVisits && b.risk > 0 {
		target = max(min(target, e.risk/(population*b.risk)), b.weight/population)
	}
	return target
}

// resample brings a bin's clones near to one weight. A heavy clone is split
// evenly. Light ones are merged, and each survives with a chance in proportion to its weight.
// One that is still too light then gets the full weight, or is dropped, at odds that keep its mean.
func (e *ensemble) resample(b *bin) {
	target := e.targetWeight(b)
	var merged *clone
	for _, c := range b.clones {
		switch {
		case c.weight >= 2*target:
			e.split(c, int(c.weight/target+0.5))
		case c.weight > target/2:
			e.clones = append(e.clones, c)
		case merged == nil:
			merged = c
		default:
			sum := merged.weight + c.weight
			if e.chance()*sum < c.weight {
				merged, c = c, merged
			}
			merged.weight, e.spare = sum, append(e.spare, c)
			if sum > target*0.75 {
				e.clones, merged = append(e.clones, merged), nil
			}
		}
	}
	if merged != nil && merged.weight < target/2 && target < tooHeavy {
		if e.chance()*target < merged.weight {
			merged.weight = target
		} else {
			e.spare, merged = append(e.spare, merged), nil
		}
	}
	if merged != nil {
		e.clones = append(e.clones, merged)
	}
	b.stay, b.clones, b.weight = b.stay+b.weight, b.clones[:0], 0
}

func (e *ensemble) split(c *clone, parts int) {
	if c.weight < e.lightest {
		parts = 1
	}
	c.weight /= float64(parts)
	e.clones = append(e.clones, c)
	for range parts - 1 {
		e.clones = append(e.clones, e.twinOf(c))
	}
}
