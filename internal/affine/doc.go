// Package affine bounds a network and an expression graph over a small box, in
// a way that is sound in floating point.
//
// The box is written as symbols ε ∈ [−1, 1]ᵖ. Every quantity is enclosed by an
// affine form: a centre, a coefficient for each symbol, and a remainder. A
// [Net] adds one more symbol for each ReLU whose sign is not known. A [Tape]
// keeps to the p symbols on its way forward, and notes how each node depends on
// its operands; substituting backward then gives a [Quadratic] bound on one
// weighted sum of outputs, in which an error that cancels is not counted twice.
//
// Enclosures hold both for exact real arithmetic and for a run in float64, with
// sums in any order and products fused or not. Nothing is rounded outward step
// by step. Each operation instead adds to its remainder a multiple of the
// magnitudes involved, several times the textbook bound on its own rounding
// plus that of the run. A NaN, or a magnitude above [huge], makes the forward
// pass fail. After construction nothing allocates, and each value is for one goroutine.
package affine

const (
	// ulp is twice the largest relative error of one float64 operation.
	ulp = 0x1p-52
	// library is the error allowed to a function f of package math, relative to
	// |f(x)| + |x·f′(x)|. They are good to about one ulp of that.
	library = 0x1p-44
	// huge keeps products of a few magnitudes from overflowing, and tiny covers
	// any underflow that such a product magnifies.
	huge = 1e60
	tiny = 1e-100
)

// gamma is four times the bound on the relative error of a sum of so many products.
func gamma(terms int) float64 { return float64(terms+8) * 2 * ulp }
