package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/closfab/closfab/experiments/internal/folder"
	"github.com/closfab/closfab/internal/meter"
)

func TestTheMeterMovesWithinOneTrial(t *testing.T) {
	for _, text := range []string{
		"{kind: blocking, arrivals: 200000, fabric: {ports: 3, switches: 3}, strategies: [first-fit]}",
		"{kind: congestion, steps: 500000, traffic: {pattern: planted}, strategies: [best]}",
		"{kind: worst, steps: 2000000, fabric: {ports: 3, switches: 4}, strategies: [first-fit]}",
	} {
		var within []float64
		ctx := meter.With(t.Context(), func(share float64) {
			if share > 0 && share < 1 {
				within = append(within, share)
			}
		})
		must(load(text, "trials=1").Run(ctx, Options{Dir: t.TempDir()}))
		if len(within) < 6 || !slices.IsSorted(within[:5]) {
			t.Errorf("%s: %v", text, within)
		}
	}
}

func TestACanceledMergeOrPlotWritesNothing(t *testing.T) {
	dir, elsewhere := fresh(t, load(smallBlocking)), filepath.Join(t.TempDir(), "charts")
	write(t, filepath.Join(dir, folder.ReportFile), "<footer>Made by closfab ")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, mergeErr := MergeContext(ctx, Options{Dir: dir})
	_, plotErr := PlotContext(ctx, dir, Charts{}, Options{Dir: elsewhere})
	_, absent := os.Stat(elsewhere)
	if !errors.Is(mergeErr, context.Canceled) || !errors.Is(plotErr, context.Canceled) || absent == nil || len(content(t, dir, folder.ReportFile)) > 100 {
		t.Error(mergeErr, plotErr, absent)
	}
}

func TestAGridIsAFewHeatMaps(t *testing.T) {
	const text = "{kind: blocking, trials: 2, arrivals: 200, fabric: {ports: 4, switches: 2, middle: {from: 1, to: 13}}, " +
		"traffic: {load: {from: 0.1, to: 1.3, step: 0.1}, rates: ethernet}, strategies: [first-fit, random]}"
	dir := fresh(t, load(text))
	charts, _ := filepath.Glob(filepath.Join(dir, "*.svg"))
	if len(charts) > 4 || !strings.Contains(content(t, dir, "fabric-blocking.svg"), ">1.3<") {
		t.Error(charts)
	}
}
