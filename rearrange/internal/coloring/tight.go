package coloring

import (
	"context"

	"github.com/closfab/closfab/rearrange/internal/graph"
)

// FeigeSinghTight runs Figure 1 on the smallest palette, from lowest up, that
// it can make work. ⌈2.25n⌉ always works, so the guarantee stands. It returns nil if the context ends first.
func FeigeSinghTight(ctx context.Context, g *graph.Graph, lowest int) graph.Coloring {
	guarantee := Guarantee(g)
	return smallestPalette(ctx, g, lowest, paletteSize(g), func(palette int) (graph.Coloring, bool) {
		colors, ok := FeigeSinghOn(g, palette)
		return colors, ok && colors.Span() <= guarantee // in a general graph, a smaller F may take more
	})
}

// scanWork is how many edges may be colored while trying palettes one by one.
const scanWork = 1 << 21

// smallestPalette returns the coloring of the smallest palette on which try
// succeeds, given that it succeeds on certain. Success is not monotone, so it
// tries each palette in turn while that is cheap, and then gallops and bisects.
// Once the context is done it returns the best so far, which may be nil.
func smallestPalette(ctx context.Context, g *graph.Graph, lowest, certain int, try func(palette int) (graph.Coloring, bool)) graph.Coloring {
	oneByOne := scanWork / max(1, len(g.Edges))
	failed := min(lowest, certain) - 1
	var best graph.Coloring
	var works int
	for tries, step := 1, 1; ctx.Err() == nil; tries++ {
		palette := min(failed+step, certain)
		if colors, ok := try(palette); ok || palette == certain {
			best, works = colors, palette
			break
		}
		failed = palette
		if tries >= oneByOne {
			step *= 2
		}
	}
	for works-failed > 1 && ctx.Err() == nil {
		palette := (works + failed) / 2
		if colors, ok := try(palette); ok {
			best, works = colors, palette
		} else {
			failed = palette
		}
	}
	return best
}
