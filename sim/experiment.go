package sim

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/backreach/backreach/internal/parallel"
	"github.com/backreach/backreach/reach"
)

// Rollouts that share a batch. A Batcher gains from wide batches; any other
// controller may be slow, and narrow ones share its work among the cores.
const (
	wideBatch   = 64
	narrowBatch = 8
)

// An experiment is what all the rollouts of one call share.
type experiment struct {
	controller Controller
	task       *reach.Task
	path       *reach.Path
	boxes      []safeBox
	model      Disturbance
	draw       Draw
	seed       uint64
	// starter makes, for one goroutine, the function that picks a start.
	starter func() func(random *rand.Rand, x []float64)

	// Either is filled in, by rollout number, if it is not nil.
	scores       []float64
	trajectories []*Trajectory
}

func checkController(c Controller) error {
	if c == nil || c.Sets() == nil || c.Sets().Path == nil {
		return errors.New("a controller with sets is needed, and none was given")
	}
	return nil
}

func newExperiment(ctx context.Context, c Controller, model Disturbance, seed uint64) (*experiment, error) {
	if err := checkController(c); err != nil {
		return nil, err
	}
	if model == nil {
		model = Uniform{Scale: 1}
	}
	sets := c.Sets()
	draw, err := model.Prepare(sets)
	if err != nil {
		return nil, err
	}
	boxes, err := checkedBoxes(ctx, sets)
	if err != nil {
		return nil, err
	}
	return &experiment{controller: c, task: sets.Path.Task, path: sets.Path, boxes: boxes, model: model, draw: draw, seed: seed}, nil
}

// startAt makes every rollout start from one state.
func (e *experiment) startAt(from []float64) error {
	start, err := nextToPath(e.path, from)
	e.starter = func() func(*rand.Rand, []float64) {
		return func(_ *rand.Rand, x []float64) { copy(x, start) }
	}
	return err
}

// startIn draws starts uniformly over the volume of the first of the sets.
func (e *experiment) startIn(sets *reach.Sets, enlarge float64) error {
	if !(enlarge > -1) || !finite(enlarge) {
		return fmt.Errorf("enlarge is %v; it must be a finite number above -1 (0.3 makes the first set 30%% wider)", enlarge)
	}
	first := sets.At(0)
	sampler := first.Sampler()
	e.starter = func() func(*rand.Rand, []float64) {
		return func(random *rand.Rand, x []float64) {
			sampler.Draw(random, x)
			for i, centre := range first.Center {
				x[i] += enlarge * (x[i] - centre)
			}
		}
	}
	return nil
}

// run performs rollouts 0 to count-1.
func (e *experiment) run(ctx context.Context, count int, report reach.Report) (tally, error) {
	serial := isSerial(e.controller) || isSerial(e.model)
	width := narrowBatch
	if _, ok := e.controller.(Batcher); ok {
		width = wideBatch
	}
	if serial {
		width = 1
	}
	width = min(width, count)

	runners := make([]*runner, parallel.Workers())
	var done atomic.Int64
	batch := func(worker, b int) error {
		if runners[worker] == nil {
			runners[worker] = newRunner(e, width)
		}
		size := min(width, count-b*width)
		if err := runners[worker].run(ctx, b*width, size); err != nil {
			return err
		}
		report.Send("verify", int(done.Add(int64(size))), count)
		return nil
	}

	report.Send("verify", 0, count)
	var err error
	if serial {
		for b := 0; b < count && err == nil; b++ {
			err = batch(0, b)
		}
	} else {
		err = parallel.For(ctx, (count+width-1)/width, batch)
	}
	var total tally
	for _, r := range runners {
		if r != nil {
			total.merge(r.tally)
		}
	}
	return total, err
}

// A tally holds only counts and a maximum, so the order of merging is immaterial.
type tally struct {
	failures     [causes]int
	unsafeStarts int
	outsideBox   int
	peak         float64
}

func (t *tally) merge(other tally) {
	for cause, n := range other.failures {
		t.failures[cause] += n
	}
	t.unsafeStarts += other.unsafeStarts
	t.outsideBox += other.outsideBox
	t.peak = max(t.peak, other.peak)
}

// Each rollout has one random stream for each of these.
const (
	startStream = iota
	disturbanceStream
)

// seedStream scrambles its seeds so that these streams have nothing to do with
// the ones that trained the controller under the same seed.
func seedStream(source *rand.PCG, seed uint64, rollout, stream int) {
	source.Seed(scramble(seed), scramble(2*uint64(rollout)+uint64(stream)))
}

// scramble is the output function of SplitMix64, a bijection.
func scramble(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
