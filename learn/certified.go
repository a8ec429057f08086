package learn

import (
	"context"
	"math/rand/v2"

	"github.com/backreach/backreach/learn/internal/fit"
	"github.com/backreach/backreach/reach"
)

func certifiedTrainer(sets *reach.Sets, options TrainOptions) trainer {
	t := fit.NewCertified(sets)
	return func(ctx context.Context, k int, rng *rand.Rand) (trained, error) {
		t.Start(k, rng)
		t.Descend(400, 1)
		network := networkOf(t.Weights())
		return trained{network: network, lesson: newLesson(sets.Path, k, t.Record, network), epochs: t.Epochs}, ctx.Err()
	}
}
