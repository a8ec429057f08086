package disturbance_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
	"github.com/backreach/backreach/sim/internal/corridor"
)

func rollouts(t *testing.T, model sim.Disturbance) ([]*sim.Trajectory, error) {
	return sim.Rollouts(t.Context(), corridor.Controller{On: corridor.Sets(), Gain: 0.5}, sim.RolloutOptions{Disturbance: model, Count: 2000})
}

// The corridor's box has a half-width of 0.25 in y.
func TestDistributions(t *testing.T) {
	for _, c := range []struct {
		model              sim.Disturbance
		name               string
		mean, spread, peak float64
	}{
		{disturbance.None{}, "none", 0, 0, 0},
		{disturbance.Uniform{Scale: 2}, "uniform ×2", 0, 0.5 / math.Sqrt(3), 0.5},
		{disturbance.Uniform{}, "uniform ×0", 0, 0, 0},
		{disturbance.Corners{Scale: 2}, "corners ×2", 0, 0.5, 0.5},
		{disturbance.Constant{Scale: 2}, "constant ×2", 0.5, 0, 0.5},
		{disturbance.Constant{Value: []float64{0, -0.3}}, "constant [0, -0.3]", -0.3, 0, 0.3},
		{disturbance.Gaussian{Scale: 2}, "gaussian ×2", 0, 0.5, math.NaN()},
		{disturbance.Gaussian{Sigma: []float64{0, 0.1}}, "gaussian [0, 0.1]", 0, 0.1, math.NaN()},
		{disturbance.Gusts{Size: []float64{0, 0.4}, Chance: 0.25, Length: 1}, "gusts [0, 0.4]", 0, 0.2, 0.4},
	} {
		runs, err := rollouts(t, c.model)
		if err != nil {
			t.Fatal(err)
		}
		var y []float64
		for _, run := range runs {
			for _, w := range run.Disturbances {
				y = append(y, w[1])
			}
		}
		mean, spread := stat.MeanStdDev(y, nil)
		peak := floats.Norm(y, math.Inf(1))
		if c.model.Name() != c.name || math.Abs(mean-c.mean) > 0.02 || math.Abs(spread-c.spread) > 0.015 || peak > c.peak || peak < 0.99*c.peak {
			t.Errorf("%s: mean %v, spread %v, peak %v; want %+v", c.model.Name(), mean, spread, peak, c)
		}
	}
}

func TestGustsLastAndEndWithTheirRollout(t *testing.T) {
	runs, err := rollouts(t, disturbance.Gusts{Scale: 1, Chance: 0.3, Length: 100})
	if err != nil {
		t.Fatal(err)
	}
	atFirst := 0.0
	for _, run := range runs {
		w := run.Disturbances
		if w[0][0] != 0 {
			atFirst++
		}
		for k := range len(w) - 1 {
			if w[k][0] != 0 && !floats.Equal(w[k], w[k+1]) {
				t.Fatalf("a gust changed: %v", w)
			}
		}
	}
	if share := atFirst / 2000; math.Abs(share-0.3) > 0.04 {
		t.Errorf("%v of the rollouts begin in a gust, want 0.3", share)
	}
}

func TestAdversaryPicksTheWorstCorner(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		sets := corridor.Sets()
		sets.Generators[1] = [][]float64{{random.NormFloat64(), random.NormFloat64()}, {random.NormFloat64(), random.NormFloat64()}}
		draw, err := disturbance.Adversary{Scale: 2}.Prepare(sets)
		if err != nil {
			t.Fatal(err)
		}
		next, w := []float64{1 + random.NormFloat64(), random.NormFloat64()}, make([]float64, 2)
		if err := draw(&sim.Moment{Next: next, Memory: make([]float64, 3)}, w); err != nil {
			t.Fatal(err)
		}
		gauge := func(x, y float64) float64 { return sets.At(1).Gauge([]float64{next[0] + x, next[1] + y}) }
		worst := max(gauge(0.25, 0.5), gauge(-0.25, 0.5), gauge(0.25, -0.5), gauge(-0.25, -0.5))
		if got := gauge(w[0], w[1]); math.Abs(got-worst) > 1e-9*worst {
			t.Fatalf("it chose %v with gauge %v, but a corner has %v", w, got, worst)
		}
	}
}

func TestAdversaryPushesOutwardFromAnySet(t *testing.T) {
	for name, generators := range map[string][][]float64{
		"hexagon": {{0.2, 0}, {0, 0.2}, {0.1, 0.1}},
		"flat":    {{0, 0.2}},
		"twice":   {{0.1, 0.1}, {0.1, 0.1}},
	} {
		sets := corridor.Sets()
		sets.Generators[1] = generators
		draw, err := disturbance.Adversary{Scale: 1}.Prepare(sets)
		w := make([]float64, 2)
		if err != nil || draw(&sim.Moment{Next: []float64{1, -0.2}, Memory: make([]float64, 3)}, w) != nil || w[1] != -0.25 {
			t.Errorf("%s: got %v, %v", name, w, err)
		}
	}
}

func TestCustomIsTheSameSerialOrConcurrent(t *testing.T) {
	walk := func(m *sim.Moment, w []float64) error {
		m.Memory[0] += 0.1 * m.Random.NormFloat64()
		w[1] = m.Memory[0] + 0.01*m.State[0]
		return nil
	}
	one, errOne := rollouts(t, disturbance.Custom{Draw: walk})
	all, errAll := rollouts(t, disturbance.Custom{Draw: walk, Concurrent: true})
	if errOne != nil || errAll != nil || !reflect.DeepEqual(one, all) {
		t.Fatalf("the rollouts differ (errors %v, %v)", errOne, errAll)
	}
	var this, following []float64
	for i := range len(one) - 1 {
		this, following = append(this, one[i].Disturbances[3][1]), append(following, one[i+1].Disturbances[0][1])
	}
	if r := stat.Correlation(this, following, nil); math.Abs(r) > 0.1 {
		t.Errorf("one rollout's end and the next one's beginning have correlation %v", r)
	}
}

func TestRefusals(t *testing.T) {
	for want, model := range map[string]sim.Disturbance{
		"scale is -1":                 disturbance.Uniform{Scale: -1},
		"scale is NaN":                disturbance.Corners{Scale: math.NaN()},
		"scale is +Inf":               disturbance.Adversary{Scale: math.Inf(1)},
		"system has 2 states (x, y)":  disturbance.Constant{Value: []float64{1}},
		"for x is NaN":                disturbance.Constant{Value: []float64{math.NaN(), 0}},
		"deviation for y is -1":       disturbance.Gaussian{Sigma: []float64{0, -1}},
		"chance of a gust is 2":       disturbance.Gusts{Chance: 2},
		"length of a gust is -1":      disturbance.Gusts{Length: -1},
		"has no function":             disturbance.Custom{},
		"(custom) at step 0: no wind": disturbance.Custom{Draw: func(*sim.Moment, []float64) error { return errors.New("no wind") }},
	} {
		if _, err := rollouts(t, model); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
