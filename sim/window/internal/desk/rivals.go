package desk

import (
	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/baseline"
)

// baselines are the rivals that any sets have, under their own names. They are
// built only when they race.
var baselines = []struct {
	name  string
	build func(*reach.Sets) (sim.Controller, error)
}{
	{"linear", baseline.Linear},
	{"LQR", func(sets *reach.Sets) (sim.Controller, error) { return baseline.LQR(sets, baseline.Weights{}) }},
	{"open loop", baseline.OpenLoop},
	{"optimal", baseline.Optimal},
}
