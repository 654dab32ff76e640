package fabric

// FeigeSingh returns ⌈2.25·n⌉ for n = load/capacity: a number of middle
// switches that is proved enough for every call set of that load
// (Feige and Singh, Theorem 1). The load is at most [MaxLoad].
func FeigeSingh(load, capacity int64) int {
	return int((9*load + 4*capacity - 1) / (4 * capacity))
}

// ChungRoss returns 2n−1. That this many middle switches are enough for all
// multirate traffic on n ports is a conjecture.
func ChungRoss(ports int) int { return 2*ports - 1 }

// NgoVu returns 5n/4. Some traffic on n ports needs about that many middle switches, for n from 2.
func NgoVu(ports int) float64 { return 1.25 * float64(ports) }

// CorreaGoemans returns 2.557·n, the leading term of the proved bound
// 2.557n + o(n).
func CorreaGoemans(n float64) float64 { return 2.557 * n }
