package sim_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
	"github.com/backreach/backreach/sim/internal/corridor"
)

// batched is the same controller as a sim.Batcher.
type batched struct{ corridor.Controller }

func (b batched) Batch() func(k int, x, u []float64, count int) {
	point, input := make([]float64, 2), make([]float64, 2)
	return func(k int, x, u []float64, count int) {
		for j := range count {
			point[0], point[1] = x[j], x[count+j]
			b.Input(k, point, input)
			u[j], u[count+j] = input[0], input[1]
		}
	}
}

type serial struct{ sim.Controller }

func (serial) Serial() bool { return true }

func verify(t *testing.T, c sim.Controller, o sim.VerifyOptions) *sim.Verdict {
	t.Helper()
	v, err := sim.Verify(t.Context(), c, o)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestVerifyCertifiesAGoodController(t *testing.T) {
	v := verify(t, feedback(1), sim.VerifyOptions{})
	if !v.Certified || v.Rank != 1000 || v.Rollouts != 1000 || v.Quantile != 0 || v.Failures != 0 || v.OutsideBox != 0 {
		t.Errorf("got %v", v)
	}
}

// Without feedback or noise, a drift of 0.125 a step misses the target from
// the starts with y > 0.25: a quarter of the first set.
func TestVerifyCountsFailures(t *testing.T) {
	v := verify(t, feedback(0), sim.VerifyOptions{Rollouts: 10000, Disturbance: wind(0, 0.125)})
	if v.Certified || math.Abs(float64(v.Failures)-2500) > 150 || v.Causes[sim.MissedTarget] != v.Failures {
		t.Errorf("got %v", v)
	}
	if rate := float64(v.Failures) / 10000; v.FailureBound <= rate || v.FailureBound > rate+0.01 {
		t.Errorf("bound %v for a rate of %v", v.FailureBound, rate)
	}
	if math.Abs(v.Quantile-0.25) > 0.005 {
		t.Errorf("quantile %v, want nearly the worst miss, 0.25", v.Quantile)
	}
	if lenient := verify(t, feedback(0), sim.VerifyOptions{Delta: 0.3, Disturbance: wind(0, 0.125)}); !lenient.Certified || lenient.Failures == 0 {
		t.Errorf("at δ = 0.3 a quarter may fail, and must still be reported: got %v", lenient)
	}
}

// The set, three times as wide, has a sixth of its area in the wall.
func TestUnsafeStartsAreCountedApart(t *testing.T) {
	v := verify(t, feedback(1), sim.VerifyOptions{Rollouts: 6000, Enlarge: 2, Disturbance: disturbance.None{}})
	if math.Abs(float64(v.UnsafeStarts)-1000) > 100 || v.Failures != 0 || v.Certified || !strings.Contains(v.String(), "Unsafe to begin with") {
		t.Errorf("got %v", v)
	}
}

func TestVerdictSaysWhenTheModelLeftTheBox(t *testing.T) {
	if v := verify(t, feedback(1), sim.VerifyOptions{Disturbance: disturbance.Corners{Scale: 1}}); v.OutsideBox != 0 || strings.Contains(v.String(), "outside") {
		t.Errorf("the corners belong to the box: got %v", v)
	}
	if v := verify(t, feedback(1), sim.VerifyOptions{Disturbance: disturbance.Corners{Scale: 2}}); v.OutsideBox != 1000 || v.Peak != 2 || !strings.Contains(v.String(), "up to 2 times") {
		t.Errorf("got %v", v)
	}
	c := feedback(1)
	c.On.Path.Task.Disturbance[0] = 0
	if v := verify(t, c, sim.VerifyOptions{Disturbance: wind(1e-9, 0)}); v.OutsideBox != 1000 || !strings.Contains(v.String(), "leaves undisturbed") {
		t.Errorf("got %v", v)
	}
}

func TestUnsafeSetsAreNeverCertified(t *testing.T) {
	c := feedback(1)
	c.On.Generators[2] = [][]float64{{0.5, 0}, {0, 2.5}} // across the wall
	c.On.Path.Inputs[1][1], c.On.Path.States[2][1], c.On.Path.Inputs[2][1] = 1.5, 1.5, -1.5
	if v := verify(t, c, sim.VerifyOptions{}); v.Certified || v.Causes[sim.Collided] != 1000 {
		t.Errorf("got %v", v)
	}
}

func TestNaNIsNeverCertified(t *testing.T) {
	broken := disturbance.Custom{Draw: func(_ *sim.Moment, w []float64) error { w[0] = math.NaN(); return nil }}
	v := verify(t, batched{feedback(1)}, sim.VerifyOptions{Disturbance: broken})
	if v.Certified || v.Causes[sim.Diverged] != 1000 || !math.IsInf(v.Quantile, 1) {
		t.Errorf("got %v", v)
	}
}

func TestVerdictDoesNotDependOnHowItIsRun(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	options := sim.VerifyOptions{Seed: 7, Enlarge: 1.5, Disturbance: disturbance.Gusts{Scale: 4}}
	c := feedback(0.3)
	want := verify(t, c, options)
	if want.Failures == 0 || want.UnsafeStarts == 0 {
		t.Fatalf("the test needs mixed outcomes: %v", want)
	}
	runtime.GOMAXPROCS(3)
	for name, other := range map[string]sim.Controller{"more cores": c, "batched": batched{c}, "serial": serial{c}} {
		if got := verify(t, other, options); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}

	runs, err := sim.Rollouts(t.Context(), c, sim.RolloutOptions{Count: 1000, Seed: 7, Enlarge: 1.5, Disturbance: options.Disturbance})
	var scores []float64
	for _, run := range runs {
		scores = append(scores, run.Score)
	}
	if slices.Sort(scores); err != nil || !slices.Equal(scores, want.Scores) {
		t.Errorf("Rollouts draws other rollouts than Verify (error %v)", err)
	}
	options.Seed++
	if slices.Equal(verify(t, c, options).Scores, want.Scores) {
		t.Error("another seed gives the same scores")
	}
}

func TestSerialRolloutsDoNotInterleave(t *testing.T) {
	calls := 0
	verify(t, serial{meddled{feedback(1), func(k int, _, _ []float64) error {
		if k != calls%4 {
			t.Fatalf("call %d is for step %d", calls, k)
		}
		calls++
		return nil
	}}}, sim.VerifyOptions{})
	if calls != 4000 {
		t.Errorf("%d calls, want 4000", calls)
	}
}

func TestVerifyAllocatesNothingPerRollout(t *testing.T) {
	for _, model := range []sim.Disturbance{nil, disturbance.Adversary{Scale: 5}} {
		allocations := func(rollouts int) float64 {
			return testing.AllocsPerRun(2, func() {
				verify(t, batched{feedback(0.2)}, sim.VerifyOptions{Rollouts: rollouts, Disturbance: model})
			})
		}
		if few, many := allocations(1000), allocations(30000); many > few+10 {
			t.Errorf("%v: %v allocations for 1,000 rollouts, %v for 30,000", model, few, many)
		}
	}
}

func TestVerifyStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	c := meddled{feedback(1), func(int, []float64, []float64) error { calls.Add(1); cancel(); return nil }}
	if _, err := sim.Verify(ctx, c, sim.VerifyOptions{}); !errors.Is(err, context.Canceled) || calls.Load() > int64(runtime.GOMAXPROCS(0)) {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}

func TestVerifySaysHowManyRolloutsAreNeeded(t *testing.T) {
	if _, err := sim.Verify(t.Context(), feedback(1), sim.VerifyOptions{Rollouts: 100}); err == nil || !strings.Contains(err.Error(), "999 are needed") {
		t.Errorf("got %v", err)
	}
}

func TestCompareUsesTheFirstControllersStarts(t *testing.T) {
	narrow := feedback(0)
	narrow.On.Generators[0] = [][]float64{{0.01, 0}, {0, 0.01}}
	var done atomic.Int64
	options := sim.VerifyOptions{Disturbance: sim.Uniform{Scale: 2}, Report: func(p reach.Progress) {
		if p.Done == p.Total {
			done.Store(int64(p.Done))
		}
	}}
	got, err := sim.Compare(t.Context(), []sim.Controller{feedback(1), narrow}, options)
	if err != nil || done.Load() != 2000 {
		t.Fatal(done.Load(), err)
	}
	if want := verify(t, feedback(0), options); !reflect.DeepEqual(got.Verdicts[1], want) {
		t.Errorf("got %v, want %v", got.Verdicts[1], want)
	}
	rows := strings.Split(got.String(), "\n")
	if !slices.Equal(strings.Fields(rows[2]), []string{"feedback", "0", "0.3%", "0", "yes", "-"}) || !strings.Contains(rows[3], "hit an obstacle") {
		t.Errorf("got\n%v", got)
	}

	narrow.On.Path.Task.System.States[0] = "z"
	if _, err := sim.Compare(t.Context(), []sim.Controller{feedback(1), narrow}, options); err == nil {
		t.Error("controllers of different systems were compared")
	}
}
