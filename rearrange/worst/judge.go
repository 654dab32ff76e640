package worst

import (
	"context"
	"math"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/internal/complete"
	"github.com/closfab/closfab/rearrange/internal/graph"
	"github.com/closfab/closfab/rearrange/internal/search"
)

// What a routing counts for in a budget. Steps must not depend on the clock, so these are typical figures.
const (
	stepsForACall  = 32
	glanceSteps    = 200_000 // that a search gets, before its full budget is spent on a likely record
	provedSteps    = 1_000_000
	outsideSteps   = 2_000_000
	strategiesSeed = 1 // the default of the command route, so that it repeats the count
)

// A verdict is what a strategy made of some calls.
type verdict struct {
	count  int     // of middle switches: those used, or for exact those proved necessary
	middle []int32 // of each call; nil after a glance for exact
	effort float64 // that such a glance took
	steps  int

	unsettled bool // exact could not prove its count
}

// A judge puts calls to the strategy.
type judge struct {
	strategy rearrange.Strategy
	own      bool
}

func exactJudge() judge {
	exact, _ := rearrange.Lookup(rearrange.Sizing, rearrange.Exact) // it is built in
	return judge{strategy: exact}
}

func (j judge) isExact() bool  { return !j.own && j.strategy.Name == rearrange.Exact }
func (j judge) searches() bool { return j.isExact() || !j.own && j.strategy.Name == rearrange.Best }

// decide gives the count that a user would get from the strategy, once the verifier has passed it.
func (j judge) decide(ctx context.Context, calls *fabric.CallSet) (verdict, error) {
	if !j.own && !j.searches() {
		return j.assign(ctx, calls, 0)
	}
	r, err := route(ctx, j.strategy, calls, rearrange.DefaultSteps)
	if err != nil {
		return verdict{}, err
	}
	v := verdict{count: r.MiddleUsed, middle: r.Middle, steps: provedSteps + stepsForACall*len(r.Middle)}
	switch {
	case j.own:
		v.steps = outsideSteps
	case !r.Optimal:
		v.steps = rearrange.DefaultSteps
	}
	if j.isExact() {
		v.count, v.unsettled = r.LowerBound, !r.Optimal
	}
	return v, nil
}

func route(ctx context.Context, s rearrange.Strategy, calls *fabric.CallSet, steps int64) (*rearrange.Routing, error) {
	problem, err := rearrange.NewProblem(calls)
	if err != nil {
		return nil, err
	}
	return problem.RouteWith(ctx, s, rearrange.Options{Steps: steps, Seed: strategiesSeed})
}

// assign spares a built-in strategy the lower bound, which would take longer than it does.
func (j judge) assign(ctx context.Context, calls *fabric.CallSet, steps int64) (verdict, error) {
	task := rearrange.Task{Calls: calls, Options: rearrange.Options{Steps: steps, Seed: strategiesSeed}}
	middle, err := j.strategy.Assign(ctx, &task)
	if err != nil {
		return verdict{}, err
	}
	usage, err := task.Check(middle)
	v := verdict{count: usage.MiddleUsed, middle: middle, steps: int(steps) + stepsForACall*(16+len(middle))}
	if name := j.strategy.Name; name == rearrange.FeigeSinghTight || name == rearrange.MelenTurner {
		v.steps *= v.count // they try one palette after another
	}
	return v, err
}

// glance is a quick, unsure [judge.decide] for the strategies that search. For exact it asks only
// whether the record's middle switches are enough, and how many dead ends it takes to find out.
func (j judge) glance(ctx context.Context, calls *fabric.CallSet, record int) (verdict, error) {
	if !j.isExact() {
		return j.assign(ctx, calls, glanceSteps)
	}
	v := verdict{count: record, steps: stepsForACall * (16 + len(calls.Calls))}
	colors := complete.NewColors(graph.FromCalls(calls), record)
	if colors == nil {
		return v, nil
	}
	budget := search.NewBudget(ctx, glanceSteps)
	switch _, answer := colors.Decide(budget); answer {
	case search.Impossible:
		v.count++
	case search.Found:
		v.effort = math.Sqrt(math.Sqrt(float64(colors.DeadEnds())))
	case search.Undecided: // too large to learn from
	}
	v.steps += glanceSteps - int(budget.Left())
	return v, nil
}
