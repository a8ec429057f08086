package learn

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/backreach/backreach/internal/parallel"
	"github.com/backreach/backreach/learn/internal/fit"
	"github.com/backreach/backreach/learn/internal/kernel"
	"github.com/backreach/backreach/reach"
)

// The recipes of [Train].
const (
	// Certified starts from the witness, trains for the worst case and proves each
	// network as it goes. It is the default.
	Certified = "certified"
	// Paper is the architecture, samples, loss, optimiser and stopping rule of Xu et al.
	Paper = "paper"
)

// TrainOptions are the choices of [Train]. The zero value is the default.
type TrainOptions struct {
	Recipe string
	Seed   uint64
	// Epochs is the most that the paper's recipe gives one network; 0 means 10,000.
	Epochs int
	// Previous is the controller for an earlier version of the task, or nil. The
	// certified recipe keeps its networks where a step is unchanged, and starts
	// from them elsewhere.
	Previous *Controller
	Report   reach.Report
}

// InstructionSet names the vector instructions that networks are trained and run
// with on this processor.
func InstructionSet() string { return kernel.Name() }

// trained is the outcome of one step.
type trained struct {
	network Network
	lesson  Lesson
	epochs  int
	proof   stepProof
	learnt  fit.Learnt
	// plainer holds stand-ins that are ever easier to prove, for a network that
	// is neither proved nor known to fail.
	plainer []Network
}

// trainer trains one step after another, on one goroutine.
type trainer func(ctx context.Context, k int, rng *rand.Rand) (trained, error)

// Train trains a network for each step of the sets, on all cores. A network that
// could not be proved is no error: [Prove] reports it.
func Train(ctx context.Context, sets *reach.Sets, options TrainOptions) (*Controller, error) {
	if err := checkSets(sets); err != nil {
		return nil, err
	}
	if err := checkAids(sets); err != nil {
		return nil, err
	}
	recipe := cmp.Or(options.Recipe, Certified)
	newTrainer, ok := map[string]func(*reach.Sets, TrainOptions) trainer{Certified: certifiedTrainer, Paper: paperTrainer}[recipe]
	if !ok {
		return nil, fmt.Errorf("there is no recipe %q: choose %q or %q", recipe, Certified, Paper)
	}
	if options.Epochs < 0 {
		return nil, fmt.Errorf("the number of epochs is %d: give a positive one, or 0 for the default", options.Epochs)
	}
	steps := make([]trained, sets.Steps())
	trainers := make([]trainer, parallel.Workers())
	var done atomic.Int64
	options.Report.Send("train", 0, len(steps))
	err := parallel.For(ctx, len(steps), func(worker, k int) (err error) {
		if trainers[worker] == nil {
			trainers[worker] = newTrainer(sets, options)
		}
		if steps[k], err = trainers[worker](ctx, k, rand.New(rand.NewPCG(options.Seed, uint64(k)))); err == nil {
			options.Report.Send("train", int(done.Add(1)), len(steps))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if recipe == Certified {
		if err := settle(ctx, sets, steps); err != nil {
			return nil, err
		}
	}
	return assemble(sets, recipe, steps)
}

// checkAids checks the parts of the sets that only training reads. Either may be missing.
func checkAids(sets *reach.Sets) error {
	system := sets.Path.Task.System
	for k, witness := range sets.Witness[:min(len(sets.Witness), sets.Steps())] {
		if err := checkMatrix(witness.Input, len(sets.Generators[k]), len(system.Inputs)); err != nil {
			return fmt.Errorf("the witness of step %d: %w", k, err)
		}
	}
	for k, generators := range sets.Deflated {
		if err := checkMatrix(generators, len(generators), len(system.States)); err != nil {
			return fmt.Errorf("the generators of deflated set %d: %w", k, err)
		}
	}
	return nil
}

func assemble(sets *reach.Sets, recipe string, steps []trained) (*Controller, error) {
	networks := make([]Network, len(steps))
	for k, step := range steps {
		networks[k] = step.network
	}
	c, err := NewController(sets, networks)
	if err != nil {
		return nil, fmt.Errorf("training failed: %w", err)
	}
	c.Recipe = recipe
	for _, step := range steps {
		c.Epochs += step.epochs
		c.Lessons, c.proofs, c.learnt = append(c.Lessons, step.lesson), append(c.proofs, step.proof), append(c.learnt, step.learnt)
	}
	return c, nil
}

func paperTrainer(sets *reach.Sets, options TrainOptions) trainer {
	t := fit.NewPaper(sets)
	return func(ctx context.Context, k int, rng *rand.Rand) (trained, error) {
		weights, err := t.Train(ctx, k, rng, cmp.Or(options.Epochs, fit.PaperEpochs))
		if err != nil {
			return trained{}, err
		}
		network := networkOf(weights)
		return trained{network: network, lesson: newLesson(sets.Path, k, t.Record, network), epochs: t.Epochs}, nil
	}
}
