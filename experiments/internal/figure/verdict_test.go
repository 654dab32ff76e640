package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/closfab/closfab/experiments/internal/kind"
	"github.com/closfab/closfab/internal/table"
)

var (
	byAmounts = Contest{Column: "value", Trial: Column("value"), Wins: "won"}
	byLosses  = Contest{Column: "value", Trial: Column("value"), Wins: "won", Losses: Column("value")}

	// Every way to say that one strategy is better than another.
	saysBetter = regexp.MustCompile(`won|support its lead|behind|(better|worse) at 95%|×`)
)

// resultsOf takes the trials of each strategy at each point.
func resultsOf(names []string, points ...[][]float64) *kind.Results {
	text := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	summary := &table.Table{Columns: []string{"middle", "strategy", "trials", "value"}}
	trials := &table.Table{Columns: []string{"middle", "strategy", "value"}}
	for point, strategies := range points {
		for i, values := range strategies {
			summary.Rows = append(summary.Rows, []string{strconv.Itoa(point + 1), names[i], strconv.Itoa(len(values)), text(stat.Mean(values, nil))})
			for _, value := range values {
				trials.Rows = append(trials.Rows, []string{strconv.Itoa(point + 1), names[i], text(value)})
			}
		}
	}
	return &kind.Results{Summary: summary, All: trials.Each()}
}

// Student's factor is 4.303 for 3 trials, and 2.776 for 5.
func TestVerdicts(t *testing.T) {
	for want, trials := range map[string][][]float64{
		"3 paired trials support its lead over random at 95%: 1.8 to 2.2": {{11.9, 52, 92.1}, {10, 50, 90}},
		"5 paired trials support its lead over random at 95%: 3.1 to 4.9": {{4, 5, 5, 5, 6}, {1, 1, 1, 1, 1}},
		"6 paired trials support its lead over random at 95%: it was the": {{2, 2, 2, 2, 2, 2}, {1, 1, 1, 1, 1, 1}},
		"4 paired trials support its lead over random at 95%: it was the": {{9, 9, 9, 9}, {1, 1, 1, 1}},
		"a paired test takes about 6 trials, and this run has 5":          {{2, 2, 2, 2, 2}, {1, 1, 1, 1, 1}},
		"a paired test takes about 3 trials, and this run has 2":          {{900, 901}, {1, 1}},
		"too few to tell best from random":                                {{11, 52, 93}, {10, 50, 90}},
		"No strategy differed from another in 4 trials: too few to tell":  {{1, 2, 3, 4}, {1, 2, 3, 4}},
		"the 4 trials show no gap on average":                             {{1, 2, 3, 4}, {2, 1, 4, 3}},
	} {
		got := byAmounts.Verdict(resultsOf([]string{"random", "best"}, trials))
		if !strings.Contains(got, want) || saysBetter.MatchString(got) != strings.Contains(want, "support") {
			t.Errorf("%s\nwant %s", got, want)
		}
	}
}

func TestAHandfulOfLossesIsTooFew(t *testing.T) {
	for losses, isEnough := range map[float64]bool{1: false, 2: true} {
		trials := [][]float64{make([]float64, 12), make([]float64, 12)}
		for trial := range trials[0] {
			trials[0][trial] = losses
		}
		got := byLosses.Verdict(resultsOf([]string{"random", "best"}, trials))
		if saysBetter.MatchString(got) != isEnough || strings.Contains(got, "only 12 calls; it takes 20") == isEnough {
			t.Error(got)
		}
	}
}

// chances are the ways in which a trial's figure may vary.
func chances() map[string]func(*rand.Rand) float64 {
	return map[string]func(*rand.Rand) float64{
		"normal":    func(r *rand.Rand) float64 { return 10 + r.NormFloat64() },
		"skewed":    func(r *rand.Rand) float64 { return 100 * math.Exp(r.NormFloat64()) },
		"a coin":    func(r *rand.Rand) float64 { return float64(8 + r.IntN(2)) },
		"a die":     func(r *rand.Rand) float64 { return float64(8 + r.IntN(6)) },
		"in bursts": func(r *rand.Rand) float64 { return float64(r.IntN(2) * r.IntN(40)) },
	}
}

// shareCalledBetter draws many experiments, in which the last strategy's figure is raised by a gap.
func shareCalledBetter(c Contest, draw func(*rand.Rand) float64, strategies, points, trials int, gap float64) float64 {
	experiments := 100
	if os.Getenv("CLOSFAB_TEST_LONG") == "1" {
		experiments = 600
	}
	names, random, said := []string{"best", "mine", "random", "first-fit"}, rand.New(rand.NewPCG(1, uint64(trials))), 0
	for range experiments {
		sweep := make([][][]float64, points)
		for point := range sweep {
			sweep[point] = make([][]float64, strategies)
			for i := range strategies * trials {
				value := draw(random)
				if i%strategies == strategies-1 {
					value += gap
				}
				sweep[point][i%strategies] = append(sweep[point][i%strategies], value)
			}
		}
		if saysBetter.MatchString(c.Verdict(resultsOf(names, sweep...))) {
			said++
		}
	}
	// The least share that is within two standard errors of what was seen.
	share := float64(said) / float64(experiments)
	return share - 2*math.Sqrt(share*(1-share)/float64(experiments))
}

func TestChanceIsSeldomCalledALead(t *testing.T) {
	for name, draw := range chances() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, trials := range []int{2, 3, 5, 20} {
				for _, shape := range [][2]int{{2, 1}, {2, 3}, {4, 1}} {
					for _, c := range []Contest{byAmounts, byLosses} {
						if share := shareCalledBetter(c, draw, shape[0], shape[1], trials, 0); share > 0.05 {
							t.Errorf("%d strategies at %d points, %d trials, by ratios %t: over %.3f", shape[0], shape[1], trials, c.byRatios(), share)
						}
					}
				}
			}
		})
	}
}

// Student's test finds a gap of one standard deviation of the differences in 99% of experiments of 20 trials.
func TestATrueLeadIsFound(t *testing.T) {
	for name, gap := range map[string]float64{"normal": math.Sqrt2, "a coin": 1} {
		if share := shareCalledBetter(byAmounts, chances()[name], 2, 1, 20, gap); share < 0.9 {
			t.Errorf("%s: %.3f", name, share)
		}
	}
}

// One strategy loses three times as much as the other, on calls whose luck both share.
func TestARatiosIntervalHoldsTheTruth(t *testing.T) {
	const experiments, trials = 300, 8
	random, held := rand.New(rand.NewPCG(2, 2)), 0
	for range experiments {
		losses := make([][]float64, 2)
		for range trials {
			luck := 100 * math.Exp(0.3*random.NormFloat64())
			losses[0] = append(losses[0], 3*luck*math.Exp(0.2*random.NormFloat64()))
			losses[1] = append(losses[1], luck*math.Exp(0.2*random.NormFloat64()))
		}
		r := resultsOf([]string{"random", "best"}, losses)
		r.Summary.Columns = append(r.Summary.Columns, "value_low", "value_high")
		for row, cells := range r.Summary.Rows {
			r.Summary.Rows[row] = append(cells, "1", "2") // so both count as known
		}
		var ratio, low, high float64
		_, said, _ := strings.Cut(byLosses.Verdict(r), "×")
		if _, err := fmt.Sscanf(said, "%g (%g to %g)", &ratio, &low, &high); err != nil {
			t.Fatal(said, err)
		}
		if low <= 3 && 3 <= high {
			held++
		}
	}
	if share := float64(held) / experiments; share < 0.92 || share > 0.99 {
		t.Errorf("%.3f of the intervals hold it", share)
	}
}
