package cablings

// groups are disjoint sets of numbers: each points to another of its set, or to itself.
type groups []int32

func newGroups(n int) groups {
	g := make(groups, n)
	for i := range g {
		g[i] = int32(i)
	}
	return g
}

func (g groups) find(i int32) int32 {
	for g[i] != i {
		g[i] = g[g[i]]
		i = g[i]
	}
	return i
}

func (g groups) join(a, b int32) { g[g.find(a)] = g.find(b) }

// numbers returns, for each member, one that stands for its set.
func (g groups) numbers() []int32 {
	for i := range int32(len(g)) {
		g[i] = g.find(i)
	}
	return g
}
