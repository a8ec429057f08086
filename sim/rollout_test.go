package sim_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
	"github.com/backreach/backreach/sim/internal/corridor"
)

func feedback(gain float64) corridor.Controller {
	return corridor.Controller{On: corridor.Sets(), Gain: gain}
}

// meddled passes each of a controller's answers through a function.
type meddled struct {
	corridor.Controller
	after func(k int, x, u []float64) error
}

func (m meddled) Input(k int, x, u []float64) error {
	return errors.Join(m.Controller.Input(k, x, u), m.after(k, x, u))
}

// atStep2 is a good controller, but for one answer.
func atStep2(input float64, err error) sim.Controller {
	return meddled{feedback(1), func(k int, _, u []float64) error {
		if k != 2 {
			return nil
		}
		u[1] = input
		return err
	}}
}

func wind(x, y float64) sim.Disturbance { return disturbance.Constant{Value: []float64{x, y}} }

func TestRolloutOutcomes(t *testing.T) {
	calm, inf := disturbance.None{}, math.Inf(1)
	margin := corridor.Sets().Path.Task.Margins()[1]
	for _, c := range []struct {
		name          string
		controller    sim.Controller
		from          []float64
		model         sim.Disturbance
		safe, reached bool
		steps         int
		failure       string
		score         float64
	}{
		{"on the path", feedback(0), nil, calm, true, true, 4, "", 0},
		{"short of the target", feedback(0), nil, wind(-0.5, 0), true, false, 4, "missed the target", 1},
		{"through the wall and on", feedback(0), nil, wind(0, 0.625), false, false, 4, `hit obstacle 1 ("the wall") at step 2`, 0.25 + 0.875 + 1.75 + 2*margin},
		{"over the edge", feedback(0), nil, wind(0, -1.25), false, false, 4, "left the domain at step 3", 0.75 + 2 + 2*margin + 4.25},
		{"from inside the wall", feedback(1), []float64{0, 1.5}, calm, false, true, 4, `started in obstacle 1 ("the wall")`, 0.5 + margin},
		{"inside the margin", feedback(1), []float64{0, 1 - margin/2}, calm, true, true, 4, "", margin / 2},
		{"no input", atStep2(0, fmt.Errorf("too far: %w", sim.ErrInfeasible)), nil, calm, false, false, 2, "had no feasible input at step 2", inf},
		{"NaN input", atStep2(math.NaN(), nil), nil, calm, false, false, 2, "stopped being a finite number at step 2", inf},
		{"overflow", feedback(0), nil, wind(math.MaxFloat64, 0), false, false, 1, "left the domain at step 1", inf},
	} {
		t.Run(c.name, func(t *testing.T) {
			run, err := sim.Rollout(t.Context(), c.controller, sim.RolloutOptions{From: c.from, Disturbance: c.model})
			if err != nil {
				t.Fatal(err)
			}
			failure := ""
			if run.Failure != nil {
				failure = run.Failure.String()
			}
			if run.Safe != c.safe || run.Reached != c.reached || run.Steps() != c.steps || failure != c.failure {
				t.Errorf("safe %v, reached %v, %d steps, %q; want %v, %v, %d, %q", run.Safe, run.Reached, run.Steps(), failure, c.safe, c.reached, c.steps, c.failure)
			}
			if run.Score != c.score && !(math.Abs(run.Score-c.score) < 1e-6) {
				t.Errorf("score %v, want %v", run.Score, c.score)
			}
			if len(run.States) != c.steps+1 || run.UnsafeStart != strings.HasPrefix(c.failure, "started") {
				t.Errorf("%d states, unsafe start %v", len(run.States), run.UnsafeStart)
			}
		})
	}
}

func TestTrajectoriesReplayThroughTheDynamics(t *testing.T) {
	c := feedback(9) // so strong that it saturates
	runs, err := sim.Rollouts(t.Context(), c, sim.RolloutOptions{Count: 21})
	if err != nil || len(runs) != 21 {
		t.Fatal(len(runs), err)
	}
	largest := 0.0
	for _, run := range runs {
		for k, u := range run.Inputs {
			largest = max(largest, math.Abs(u[0]), math.Abs(u[1]))
			for i, next := range c.On.Path.Task.System.Step(run.States[k], u) {
				if run.States[k+1][i] != next+run.Disturbances[k][i] {
					t.Fatalf("step %d does not replay", k)
				}
			}
		}
	}
	if largest != 2 {
		t.Errorf("the largest input is %v, want the limit 2", largest)
	}
}

func TestCollisionInsideTheTargetScores(t *testing.T) {
	c := feedback(0)
	c.On.Path.Task.Target.Hi[1] = 3
	run, err := sim.Rollout(t.Context(), c, sim.RolloutOptions{Disturbance: wind(0, 0.3)})
	if err != nil || !run.Reached || run.Safe || run.Failure.Step != 4 || run.Score < 0.2 {
		t.Errorf("got %+v, %v; want a scored collision at the last step", run, err)
	}
}

func TestPeriodicStartIsShiftedNextToThePath(t *testing.T) {
	c := feedback(1)
	c.On.Path.Task.System.Periods = []float64{360, 0}
	from := []float64{719.75, 0.25}
	run, err := sim.Rollout(t.Context(), c, sim.RolloutOptions{From: from})
	if err != nil || !slices.Equal(run.States[0], []float64{-0.25, 0.25}) || run.Failure != nil || from[0] != 719.75 {
		t.Errorf("got %+v, %v", run, err)
	}
}

func TestControllerCannotMoveTheState(t *testing.T) {
	vandal := meddled{feedback(1), func(_ int, x, _ []float64) error { clear(x); return nil }}
	got, err := sim.Rollouts(t.Context(), vandal, sim.RolloutOptions{})
	want, _ := sim.Rollouts(t.Context(), feedback(1), sim.RolloutOptions{})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the trajectories differ (error %v)", err)
	}
}

func TestControllersMeetTheSameDraws(t *testing.T) {
	options := sim.RolloutOptions{Count: 30, Seed: 4, Disturbance: disturbance.Gusts{Scale: 3}}
	a, errA := sim.Rollouts(t.Context(), feedback(0), options)
	options.Count = 70
	b, errB := sim.Rollouts(t.Context(), batched{feedback(1)}, options)
	if err := errors.Join(errA, errB); err != nil {
		t.Fatal(err)
	}
	for i := range a {
		if !slices.Equal(a[i].States[0], b[i].States[0]) || !reflect.DeepEqual(a[i].Disturbances, b[i].Disturbances) {
			t.Fatalf("rollout %d differs", i)
		}
	}
}

func TestRolloutRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		controller sim.Controller
		options    sim.RolloutOptions
	}{
		"3 numbers, but the system has 2 states": {feedback(1), sim.RolloutOptions{From: []float64{0, 0, 0}}},
		"start's y is NaN":                       {feedback(1), sim.RolloutOptions{From: []float64{0, math.NaN()}}},
		"enlarge is -1":                          {feedback(1), sim.RolloutOptions{Enlarge: -1}},
		"number of rollouts is -3":               {feedback(1), sim.RolloutOptions{Count: -3}},
		"controller at step 2: out of order":     {atStep2(0, errors.New("out of order")), sim.RolloutOptions{}},
		"none was given":                         {nil, sim.RolloutOptions{}},
	} {
		if _, err := sim.Rollouts(t.Context(), c.controller, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
