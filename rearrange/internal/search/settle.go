package search

import (
	"math"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// firstTurn is the steps in each search's first turn. Every turn doubles it.
const firstTurn = 1 << 16

// Settle closes the gap between a proper, compact coloring and a lower bound
// from both sides, in turns: local search removes colors, and complete search
// either refutes the lowest open count or colors with it. It stops when the
// coloring is down to enough, or enough is refuted; with enough 0, when the two meet.
//
// Refutations run on proof, which is the graph itself unless its weights were
// rounded up. It returns the best coloring and the bound that it proved.
func (l *Local) Settle(best graph.Coloring, lower, enough int, proof *graph.Graph) (graph.Coloring, int) {
	var complete *Complete
	asked := l.Graph
	for turn := int64(firstTurn); l.Budget.spend(pollEvery + 1); turn = min(2*turn, math.MaxInt64/4) {
		palette := max(lower, enough)
		local := *l
		local.Budget, local.Seed = l.Budget.part(min(turn, l.Budget.left/2)), l.Seed+uint64(turn)
		best = local.FewerColors(best, palette)
		if best.Span() <= palette {
			break
		}
		if complete == nil {
			complete = NewComplete(asked, palette)
			if complete == nil {
				return l.FewerColors(best, palette), lower
			}
		}
		found, verdict := complete.Decide(l.Budget.part(turn))
		switch {
		case verdict == Undecided:
			continue
		case verdict == Colorable && asked == l.Graph:
			l.report(int64(found.Compact()))
			return found, lower
		case verdict == Colorable:
			// Only the rounding stands in the way, so this count can be neither met nor refuted.
			return l.FewerColors(best, palette+1), lower
		case asked != proof:
			asked = proof
		case enough > 0:
			return best, palette + 1
		default:
			asked, lower = l.Graph, palette+1
		}
		complete = nil
	}
	return best, lower
}
