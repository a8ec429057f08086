package kernel

import "math"

const (
	meanDecay   = 0.9
	squareDecay = 0.999
	epsilon     = 1e-8

	// Weight decay drives the weights and moments of an idle unit towards the
	// denormal numbers, on which some processors are a hundred times slower.
	// They are cut off well before, where they no longer have any effect.
	leastWeight = 1e-8
	leastMean   = 1e-16
	leastSquare = 1e-30
)

// Adam is the optimiser of Kingma and Ba with its usual constants, and with
// weight decay added to the gradient, as PyTorch does.
type Adam struct {
	mean, square         []float32
	meanLeft, squareLeft float64 // the share of each moment that is still its initial zero
	constants            adamConstants
}

// adamConstants is read by the assembly in this order.
type adamConstants struct {
	decay, meanGain, squareGain, rate, epsilon, leastMean, leastSquare, leastWeight float32
}

// NewAdam returns an optimiser for a padded number of weights.
func NewAdam(count int) *Adam {
	a := &Adam{mean: Make[float32](count), square: Make[float32](count)}
	a.Reset()
	return a
}

// Reset forgets all earlier steps.
func (a *Adam) Reset() {
	clear(a.mean)
	clear(a.square)
	a.meanLeft, a.squareLeft = 1, 1
}

// Step applies the weight decay, updates both moments and moves the weights, in one pass.
func (a *Adam) Step(weights, gradient []float32, rate, decay float64) {
	a.meanLeft, a.squareLeft = max(a.meanLeft*meanDecay, 1e-30), max(a.squareLeft*squareDecay, 1e-30)
	root := math.Sqrt(1 - a.squareLeft)
	k := &a.constants
	*k = adamConstants{
		float32(decay), 1 - meanDecay, 1 - squareDecay, float32(rate * root / (1 - a.meanLeft)), float32(epsilon * root),
		leastMean, leastSquare, leastWeight,
	}
	count := len(a.mean)
	if active != nil {
		active.adam(first(weights, count), first(gradient, count), &a.mean[0], &a.square[0], &k.decay, active.vectors(count))
		return
	}
	for i, w := range weights[:count] {
		g := flush(gradient[i]+k.decay*w, k.leastMean)
		mean := flush(a.mean[i]+k.meanGain*(g-a.mean[i]), k.leastMean)
		square := max(a.square[i]+k.squareGain*(g*g-a.square[i]), k.leastSquare)
		a.mean[i], a.square[i] = mean, square
		weights[i] = flush(w-k.rate*mean/(float32(math.Sqrt(float64(square)))+k.epsilon), k.leastWeight)
	}
}

func flush(v, least float32) float32 {
	if abs(v) > least {
		return v
	}
	return 0
}
