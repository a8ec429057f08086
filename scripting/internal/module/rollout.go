package module

import (
	"context"

	lua "github.com/yuin/gopher-lua"

	"github.com/backreach/backreach/scripting/internal/args"
	"github.com/backreach/backreach/sim"
)

type run struct {
	identity
	*sim.Trajectory
	driver *controller
}

func (*run) Kind() string { return "a rollout" }

func (r *run) failure() string {
	if r.Failure == nil {
		return ""
	}
	return r.Failure.String()
}

func (r *run) String() string {
	if r.Failure != nil {
		return "rollout: " + r.failure()
	}
	return "rollout: safe, and in the target after " + counted(r.Steps(), "step")
}

func (r *run) class() class {
	return class{fields{
		"safe": flag(r.Safe), "reached": flag(r.Reached), "steps": number(r.Steps()), "failure": word(r.failure()),
		"infeasible": flag(r.Failure != nil && r.Failure.Cause == sim.Infeasible), "score": number(r.Score),
	}, history(r.driver.task(), r.States, r.Inputs)}
}

func rollout(c call) []lua.LValue {
	r, given := &run{driver: c.controller()}, c.options(2, "from", "disturbance", "seed")
	t := r.driver.task()
	options := sim.RolloutOptions{Disturbance: c.model(given, t), Seed: c.seed(given)}
	if !given.Field("seed").Given() {
		options.Seed = c.stream().Uint64()
	}
	if from := given.Field("from"); from.Given() {
		options.From = args.Vector(from.Each("states", t.System.States), args.Value.Number)
	}
	c.outside(func(ctx context.Context) (err error) {
		r.Trajectory, err = sim.Rollout(ctx, r.driver.Controller, options)
		return err
	})
	return one(c.wrap(r))
}
